package region

import (
	"math"
	"slices"

	"geostat/internal/geom"
)

// The domains of one geological model share the triangles of their contacts, and those of the ground. This file spares
// such blocks the cutting into pieces.

// face is a triangle with its vertices in order.
type face struct {
	vertices geom.Triangle
	reversed bool
}

func compareVecs(a, b geom.Vec) int { return slices.Compare(a[:], b[:]) }

// faces returns, in order, the triangles that enter a block.
func (b *body) faces(k block) (faces []face) {
	k = k.core()
	lo, hi := k.bounds()
	var clipped facet
	b.tree.Near(lo, hi, func(t *geom.Triangle) bool {
		if clipped.enters(t, &k) {
			f := face{vertices: *t}
			slices.SortFunc(f.vertices[:], compareVecs)
			f.reversed = t[(slices.Index(t[:], f.vertices[0])+1)%3] != f.vertices[1]
			faces = append(faces, f)
		}
		return true
	})
	slices.SortFunc(faces, func(a, b face) int { return slices.CompareFunc(a.vertices[:], b.vertices[:], compareVecs) })
	return faces
}

// withoutContacts drops the layers that have, in a block, the very boundary of one before them. Such a layer claims
// either all that the first one leaves, or none of it.
func (s stack) withoutContacts(k block) stack {
	if len(s.layers) < 2 {
		return s
	}
	kept := stack{rest: s.rest}
	var boundaries [][]face // of the kept layers
	for _, l := range s.layers {
		var own []face
		if !l.upright && !l.overlaps {
			own = l.faces(k)
		}
		opposed := false
		twin := slices.IndexFunc(boundaries, func(other []face) bool {
			if len(own) == 0 || len(own) != len(other) {
				return false
			}
			opposed = own[0].reversed != other[0].reversed
			return slices.EqualFunc(own, other, func(a, b face) bool {
				return a == face{b.vertices, b.reversed != opposed}
			})
		})
		// Faces that enclose nothing, as where a layer pinches out, do not tell its inside from its outside.
		if twin < 0 || math.Mod(l.fraction(k), 1) == 0 {
			kept.layers, boundaries = append(kept.layers, l), append(boundaries, own)
		} else if l.claims(true) == kept.layers[twin].claims(opposed) {
			kept.rest = l.owner
			break
		}
	}
	return kept
}
