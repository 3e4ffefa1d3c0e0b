// Package follow gives the orientation of a layer at any place, from the nearest part of a surface or a wireframe.
//
// The triangles are gathered in patches, a quarter of the smoothing distance wide, so neither their sizes nor the way
// they face matters. Each patch takes the plane that best fits the surface within a third of that distance, which
// evens out roughness. It then takes the direction on which most of the planes within the whole distance agree. By
// default that is at least three times the thickness of a closed body, so that its walls outvote its ends. A place
// blends the nearest patches.
package follow

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/krige/search"
	"geostat/internal/numeric/parallel"
)

// The kinds of message.
const (
	Smoothed     diag.Code = "follow-smoothed"
	BadSmoothing diag.Code = "follow-smoothing"
	NoLayer      diag.Code = "follow-no-layer" // the body is too thick for its walls to tell a plane
)

// Lengths as shares of the square root of the area.
const (
	leastSmoothing            = 1.0 / 200 // which makes some 600,000 patches
	leastDefault, mostDefault = 1.0 / 20, 1.0 / 10
	thickest                  = 0.11 // a square slab a third as thick as it is wide; a cube has 0.14
)

// Surface holds smoothed normals. It is safe for concurrent use, each thread with its own Finder.
type Surface struct {
	Name      string
	Smoothing float64
	Lo, Hi    geom.Vec // the box around it

	centres, normals []geom.Vec // by patch, from Lo
	index            *search.Index
}

// New smooths triangles over a distance, which it chooses if that is 0. They may be open or closed, and face any way.
func New(name string, triangles []geom.Triangle, smoothing float64, threads int) (*Surface, diag.Log, error) {
	s := &Surface{Name: name, Smoothing: smoothing}
	s.Lo, s.Hi = geom.TriangleBounds(triangles)
	var area, thickness float64
	var edges []float64 // the shortest of each triangle
	for _, t := range triangles {
		if own := t.Normal().Norm(); own > 0 {
			area += own
			edges = append(edges, min(t[0].Sub(t[1]).Norm(), t[1].Sub(t[2]).Norm(), t[2].Sub(t[0]).Norm()))
		}
	}
	width := math.Sqrt(area)
	if !(width > 1e-3*s.Hi.Sub(s.Lo).Norm()) {
		return nil, nil, errors.New(name + " has next to no area for its extent; is a vertex far from the rest?")
	}
	var log diag.Log
	if solid, _, err := geom.NewSolid(slices.Clone(triangles)); err == nil {
		thickness = 2 * solid.Volume() / area
	}
	if thickness > thickest*width {
		log.Warnf(NoLayer, "%s is nearly as thick as it is wide, so its walls may say little of the grades' axes", name)
	}
	if smoothing == 0 {
		slices.Sort(edges)
		wanted := max(3*thickness, leastDefault*width, min(3*edges[len(edges)/2], mostDefault*width))
		s.Smoothing = twoDigits(wanted)
		log.Hintf(Smoothed, "%s: smoothed the normals over %s", name, output.Readable(s.Smoothing))
	} else if least := twoDigits(leastSmoothing * width); !(smoothing >= least) {
		return nil, log, BadSmoothing.Wrap(fmt.Errorf("%s is too large to smooth over less than %s",
			name, output.Readable(least)))
	}
	s.smooth(gather(triangles, s.Lo, min(s.Smoothing, width)/4), max(threads, 1))
	return s, log, nil
}

// twoDigits rounds up to a number that can be typed again.
func twoDigits(x float64) float64 {
	power := int(math.Floor(math.Log10(x))) - 1
	if power < 0 {
		return math.Ceil(x*math.Pow10(-power)) / math.Pow10(-power)
	}
	return math.Ceil(x/math.Pow10(power)) * math.Pow10(power)
}

// smooth sets the patches' normals.
func (s *Surface) smooth(patches []patch, threads int) {
	for _, p := range patches {
		s.centres = append(s.centres, p.centre)
	}
	around := func(radius float64, do func(i int, near []int32, weights []float64)) {
		index := search.NewIndex(s.centres, nil, search.Options{Ellipsoid: geom.Sphere(radius)})
		searchers := make([]*search.Searcher, threads)
		parallel.Runs(threads, len(patches), 256, func(thread, first, end int) {
			if searchers[thread] == nil {
				searchers[thread] = index.NewSearcher()
			}
			var weights []float64
			for i := first; i < end; i++ {
				near := searchers[thread].Find(s.centres[i], nil).Samples
				weights = weights[:0]
				for _, j := range near {
					h := s.centres[j].Sub(s.centres[i])
					weights = append(weights, patches[j].area*max(0, 1-h.Dot(h)/(radius*radius)))
				}
				do(i, near, weights)
			}
		})
	}
	planes := make([]plane, len(patches))
	around(s.Smoothing/3, func(i int, near []int32, weights []float64) { planes[i] = fit(patches, near, weights) })
	s.normals = make([]geom.Vec, len(patches))
	around(s.Smoothing, func(i int, near []int32, weights []float64) { s.normals[i] = vote(planes, near, weights) })
	s.index = search.NewIndex(s.centres, nil, search.Options{Max: 4})
}

// Finder is one thread's view of a surface.
type Finder struct {
	surface  *Surface
	searcher *search.Searcher
}

// NewFinder returns a finder, whose results do not depend on what it did before.
func (s *Surface) NewFinder() *Finder { return &Finder{s, s.index.NewSearcher()} }

// Normal returns the unit normal, facing either way, of the part of the surface that is nearest to a place.
func (f *Finder) Normal(place geom.Vec) (normal geom.Vec) {
	s, place := f.surface, place.Sub(f.surface.Lo)
	near := f.searcher.Find(place, nil).Samples
	var squares [4]float64
	best := 0
	for n, i := range near {
		h := s.centres[i].Sub(place)
		if squares[n] = h.Dot(h); squares[n] < squares[best] {
			best = n
		}
	}
	softening := s.Smoothing * s.Smoothing / 64 // half a patch, squared
	for n, i := range near {                    // the cosine sets the sign, and mutes another limb
		weight := s.normals[i].Dot(s.normals[near[best]]) / (squares[n] - squares[best] + softening)
		normal = normal.Add(s.normals[i].Scale(weight))
	}
	return unit(normal)
}

func unit(v geom.Vec) geom.Vec { return v.Scale(1 / v.Norm()) }
