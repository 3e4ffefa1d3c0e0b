package varcalc

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
)

// The lag between two solids is a linear function on a cube of six dimensions. That cube is a fan of pyramids, from
// an apex at which the lag is zero to its facets. The lag grows in proportion along each ray, so the mean over a
// pyramid is the mean over its facet of a tabulated moment. Each facet is a fan in its turn, down to the faces of three
// edges, which the kernel takes. A face that is nearly flat has no apex near it, and is left to a nest.

const (
	obliqueTolerance = 1e-7
	maxObliqueGain   = 200 // how many times its own size an apex may be from a face
)

// hyperface is a face of that cube, with its share of the mean.
type hyperface struct {
	weight float64
	centre geom.Vec
	axes   []axis
}

// betweenSolids returns the mean over the uniform axes of a solid, and of another or a parallelogram.
func (g *radial) betweenSolids(c geom.Vec, axes []axis) Value {
	faces := fan(c, axes)
	var sharing [2]float64 // the faces of three edges share one tolerance, and the few costly ones another
	for _, f := range faces {
		sharing[min(1, len(f.axes)-3)] += math.Sqrt(math.Abs(f.weight))
	}
	over := func(tolerance float64) (sum Value) {
		for _, f := range faces {
			shape := g
			for d := len(axes); d > len(f.axes); d-- {
				shape = shape.cones[d]()
			}
			share := tolerance / math.Sqrt(math.Abs(f.weight)) / sharing[min(1, len(f.axes)-3)]
			sum = sum.Plus(f.weight, shape.overFace(f.centre, f.axes, min(1e-4, max(1e-13, share))))
		}
		return sum
	}
	v := over(obliqueTolerance)
	if excess := v.Error / (obliqueTolerance * (math.Abs(v.Gamma) + g.least)); excess > 3 { // the faces cancel
		v = over(obliqueTolerance / excess)
	}
	return v
}

// fan returns the faces at which the fans end.
func fan(c geom.Vec, axes []axis) (faces []hyperface) {
	var weights [64][64]float64 // by the set of axes along a face, and the set of others at whose upper end it is
	all := uint(1)<<len(axes) - 1
	weights[all][0] = 1
	for free := all; free > 0; free-- {
		var along []axis
		for i := range axes {
			if free>>i&1 == 1 {
				along = append(along, axes[i])
			}
		}
		for upper, weight := range &weights[free] {
			if math.Abs(weight) < roundoff {
				continue
			}
			centre := c
			for i := range axes {
				if free>>i&1 == 0 {
					centre = centre.Add(axes[i].unit.Scale(axes[i].at[upper>>i&1]))
				}
			}
			apex, ok := apexOf(centre, along)
			if len(along) == 3 || !ok {
				faces = append(faces, hyperface{weight, centre, slices.Clone(along)})
				continue
			}
			for j, rest := 0, free; rest != 0; j, rest = j+1, rest&(rest-1) {
				i := bits.TrailingZeros(rest)
				weights[free&^(1<<i)][upper] += weight * (0.5 + apex[j]) / float64(len(along))
				weights[free&^(1<<i)][upper|1<<i] += weight * (0.5 - apex[j]) / float64(len(along))
			}
		}
	}
	return faces
}

// apexOf returns the least steps along the axes, in their lengths, that lead from c to the origin, if they are short
// enough. It solves by Gram and Schmidt's method, the longest row first, since the axes may lie in a plane or a line.
func apexOf(c geom.Vec, axes []axis) (apex [6]float64, ok bool) {
	var rows [3][6]float64
	span := 0.0
	for i := range axes {
		span += axes[i].length()
		for k := range rows {
			rows[k][i] = axes[i].unit[k] * axes[i].length()
		}
	}
	dot := func(j, k int) float64 { return floats.Dot(rows[j][:], rows[k][:]) }
	for range rows {
		k := floats.MaxIdx([]float64{dot(0, 0), dot(1, 1), dot(2, 2)})
		row, norm2, lag := rows[k], dot(k, k), c[k]
		if norm2 <= parallelSine*parallelSine*span*span {
			break
		}
		floats.AddScaled(apex[:], -lag/norm2, row[:])
		for j := range rows {
			share := floats.Dot(rows[j][:], row[:]) / norm2
			floats.AddScaled(rows[j][:], -share, row[:])
			c[j] -= share * lag
		}
	}
	return apex, c.Norm() <= 1e-11*span && floats.Norm(apex[:], 1) < maxObliqueGain
}

// overFace returns the mean over uniform axes, which it reorders, to a relative tolerance.
func (g *radial) overFace(c geom.Vec, axes []axis, tolerance float64) Value {
	bits := safetyBits + 1 - math.Floor(math.Log2(tolerance))
	if len(axes) == 3 {
		k := g.kernel(axes, bits)
		if v, ok := k.mean(c); ok && v.Error <= tolerance*(math.Abs(v.Gamma)+g.least) {
			return v
		}
	}
	if v, ok := g.product(c, axes, bits, maxNodes[len(axes)]); ok {
		return v
	}
	// The two axes that span most go to the kernel, and the shortest is the outermost.
	slices.SortFunc(axes, func(a, b axis) int { return cmp.Compare(b.length(), a.length()) })
	across := func(a axis) float64 { return a.unit.Cross(axes[0].unit).Norm() * a.length() }
	for i := len(axes) - 1; i > 1; i-- {
		if across(axes[i]) > across(axes[i-1]) {
			axes[i], axes[i-1] = axes[i-1], axes[i]
		}
	}
	slices.SortFunc(axes[2:], func(a, b axis) int { return cmp.Compare(b.length(), a.length()) })
	k := g.kernel(axes[:2], bits)
	n := nest{shape: g, f: g.gamma, bits: bits, tolerance: tolerance, kernel: &k, clearance: clearance(c, axes)}
	return n.mean(c, axes)
}

// clearance returns a distance that no lag is under, if the axes lie near the line of the first, or near the plane of
// the first two.
func clearance(c geom.Vec, axes []axis) (least float64) {
	u := axes[0].unit
	for _, normal := range [2]geom.Vec{c.Sub(u.Scale(c.Dot(u))), u.Cross(axes[1].unit)} {
		gap := math.Abs(c.Dot(normal))
		for i := range axes {
			gap -= math.Abs(axes[i].unit.Dot(normal)) * axes[i].length() / 2
		}
		if gap > 0 {
			least = max(least, gap/normal.Norm())
		}
	}
	return least
}
