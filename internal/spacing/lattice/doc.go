// Package lattice finds the mesh on which samples lie, in one to three dimensions. The mesh may be rotated or
// staggered, the samples a little off their nodes, and some nodes empty. The commonest short steps between samples
// give a rough basis, which least squares refine from the middle of the data outward.
package lattice
