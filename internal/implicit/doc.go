// Package implicit models a closed wireframe around the composites that meet a condition.
//
// # A body
//
// Each place in a hole has a signed distance, positive inside and 0 at a contact: to the other side in its own hole,
// or halfway to it in another, whichever is less in the metric of the anisotropy. That is kriged in the dual form with
// a linear variogram (Matheron 1980), and the body is where the estimate is positive, within the distance of
// extrapolation and the region.
//
// Its surface is followed from cube to cube of a lattice, starting at the holes. In each cube it joins the places where
// it cuts the edges, by way of the contact if the cube holds one. So it is closed and manifold by construction, and
// misses what passes between the nodes.
//
// # A vein
//
// The middle and the thickness are kriged over the vein's mean plane, and the walls lie half a thickness to either
// side, so they cannot cross. The contacts are vertices of the mesh, however thin the vein. A vein that turns over on
// itself is not such a function of its plane.
//
// # The error of the volume
//
// It is the jackknife's, over groups of whole holes, with the anisotropy and the extrapolation held. A hole that is
// left out leaves a gap wider than the drilling does, so it exceeds the scatter of repeated campaigns.
package implicit
