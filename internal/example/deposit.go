package example

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"

	"geostat/internal/geom"
)

// The lens of ore strikes 030 and dips 30 degrees to the south-east.
const (
	strike  = 30
	lensDip = 30
)

// lensCentre is in metres, on a grid like UTM's.
var lensCentre = geom.Vec{512400, 7145300, 290}

// lensAxes point along strike, down dip, and across the lens into its hanging wall.
var lensAxes = geom.Mat{
	geom.Direction(strike, 0), geom.Direction(strike+90, -lensDip), geom.Direction(strike+90, 90-lensDip),
}

// lensRadii are half the lens's length, width and thickness.
var lensRadii = geom.Vec{290, 190, 28}

// toLens returns a point's coordinates along the axes of the lens.
func toLens(p geom.Vec) geom.Vec { return lensAxes.Apply(p.Sub(lensCentre)) }

func fromLens(q geom.Vec) geom.Vec {
	back := lensAxes.Transpose()
	return lensCentre.Add(back.Apply(q))
}

// lensRadius is under 1 inside the lens, which is an ellipsoid, and 1 on its surface.
func lensRadius(p geom.Vec) float64 {
	q := toLens(p)
	return geom.Vec{q[0] / lensRadii[0], q[1] / lensRadii[1], q[2] / lensRadii[2]}.Norm()
}

// topography returns the height of the rolling ground above a point.
func topography(p geom.Vec) float64 {
	x, y := p[0]-lensCentre[0], p[1]-lensCentre[1]
	return 432 + 0.012*y + 9*math.Sin(x/130+0.6)*math.Cos(y/170) + 4*math.Sin((x+2*y)/150)
}

// The rock types, as logged.
const (
	till   = "TILL"
	gabbro = "GABBRO" // the hanging wall
	ore    = "ORE"
	gneiss = "GNEISS" // the footwall
)

func rockAt(p geom.Vec) string {
	switch {
	case p[2] > topography(p)-8-3*math.Sin(p[0]/70)*math.Sin(p[1]/90):
		return till
	case lensRadius(p) < 1:
		return ore
	case toLens(p)[2] > 0:
		return gabbro
	}
	return gneiss
}

// The wireframe has rings of vertices across the strike of the lens, as if drawn on sections.
const (
	rings           = 24
	verticesPerRing = 32
)

// haloRadii are those of the weak grades that are worth a domain, around the lens and within the assayed core.
var haloRadii = geom.Vec{330, 215, 36}

// lensVertex returns a point of the surface of a lens with these radii. Rings 0 and rings are its two tips.
func lensVertex(radii geom.Vec, ring, k int) geom.Vec {
	girth, along := math.Sincos(math.Pi * float64(ring) / rings)
	if ring == rings {
		girth = 0
	}
	across, down := math.Sincos(2 * math.Pi * float64(k%verticesPerRing) / verticesPerRing)
	return fromLens(geom.Vec{along * radii[0], girth * down * radii[1], girth * across * radii[2]})
}

// lensFacets returns the closed surface of a lens, with the triangles anticlockwise from outside.
func lensFacets(radii geom.Vec) (facets []geom.Triangle) {
	vertex := func(ring, k int) geom.Vec { return lensVertex(radii, ring, k) }
	for ring := range rings {
		for k := range verticesPerRing {
			a, b, c, d := vertex(ring, k), vertex(ring, k+1), vertex(ring+1, k+1), vertex(ring+1, k)
			if ring > 0 {
				facets = append(facets, geom.Triangle{a, b, c})
			}
			if ring < rings-1 {
				facets = append(facets, geom.Triangle{a, c, d})
			}
		}
	}
	return facets
}

// wireframe returns a lens as an STL file in text, since the binary kind has too few digits for these northings.
func wireframe(radii geom.Vec) []byte {
	var stl bytes.Buffer
	stl.WriteString("solid lens\n")
	for _, t := range lensFacets(radii) {
		n := t[1].Sub(t[0]).Cross(t[2].Sub(t[0]))
		n = n.Scale(1 / n.Norm())
		fmt.Fprintf(&stl, "facet normal %.4f %.4f %.4f\nouter loop\n", n[0], n[1], n[2])
		for _, v := range t {
			fmt.Fprintf(&stl, "vertex %.2f %.2f %.2f\n", v[0], v[1], v[2])
		}
		stl.WriteString("endloop\nendfacet\n")
	}
	stl.WriteString("endsolid lens\n")
	return stl.Bytes()
}

// ranges are those of the logarithms of the grades, along the axes of the lens.
var ranges = geom.Vec{200, 110, 30}

const (
	nuggetShare = 0.25 // of the variance of the logarithm of an assay
	correlation = 0.8  // between the logarithms of copper and nickel
)

// field is a random function of unit variance with an exponential covariance, nearly Gaussian: a sum of cosines whose
// frequencies are drawn from the covariance's spectrum, which is a Cauchy distribution in three dimensions.
type field []wave

type wave struct {
	frequency geom.Vec
	phase     float64
}

func newField(random *rand.Rand) field {
	f := make(field, 400)
	for i := range f {
		spread := 3 / math.Abs(random.NormFloat64()) // the range is three times the scale
		for axis, length := range ranges {
			f[i].frequency[axis] = spread * random.NormFloat64() / length
		}
		f[i].phase = 2 * math.Pi * random.Float64()
	}
	return f
}

func (f field) at(p geom.Vec) float64 {
	q, sum := toLens(p), 0.0
	for _, w := range f {
		sum += math.Cos(w.frequency.Dot(q) + w.phase)
	}
	return sum * math.Sqrt(2/float64(len(f)))
}

// deposit draws assays. Both metals follow one field; nickel has a second of its own.
type deposit struct {
	shared, nickel field
	random         *rand.Rand
}

// assay returns lognormal grades in percent for a piece of core. Outside the ore they fade away from the lens.
func (d *deposit) assay(p geom.Vec, rock string) (cu, ni float64) {
	draw := func(f field) float64 {
		return math.Sqrt(1-nuggetShare)*f.at(p) + math.Sqrt(nuggetShare)*d.random.NormFloat64()
	}
	lognormal := func(mean, sigma, score float64) float64 { return mean * math.Exp(sigma*score-sigma*sigma/2) }
	strength := 1.0
	if rock != ore {
		strength = 0.04 + 0.11*math.Exp(-4*math.Abs(lensRadius(p)-1))
	}
	copper := draw(d.shared)
	nickel := correlation*copper + math.Sqrt(1-correlation*correlation)*draw(d.nickel)
	return strength * lognormal(0.8, 0.6, copper), strength * lognormal(0.35, 0.5, nickel)
}
