package implicit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/numeric"
	"geostat/internal/numeric/parallel"
	"geostat/internal/spacing/geometric"
)

// Check is how a wireframe agrees with its holes. A composite goes by its middle and by its condition, whatever side a
// short run was given, and those beyond the region do not count. Shares are from 0 to 1, and NaN where there is none.
type Check struct {
	Shells
	WasteRuns, ShortIntercepts int // that changed sides

	Volume       float64
	Extrapolated float64 // the share of the area that the distance of extrapolation sets
	Composites   int
	WrongSide    float64 // of the composites, by count
	Dilution     float64 // of the length within the wireframe, the share that fails the condition
	LeftOutside  float64 // of the length that meets the condition, the share beyond the wireframe
	MetalOutside float64 // the same, of its metal
	Grade        float64 // the mean within the wireframe, by length

	LeftOutWrongSide float64 // WrongSide, each composite against the wireframe made without its group of holes
	VolumeError      float64 // a standard deviation over the volume, from leaving holes out
	GeometricError   float64 // the same, of this wireframe drilled on a regular mesh of the holes' spacings
}

// The shares beyond which a warning is due.
const (
	mostUnhonoured   = 0.05 // the length on the wrong side, over that which is to be inside
	mostExtrapolated = 0.25 // of the surface
)

// judge calls visit for each piece in the region, and says whether a solid holds it.
func (r *Result) judge(solid *geom.Solid, holes []hole, visit func(p piece, held bool)) {
	tree := geom.NewTriangleTree(solid.Triangles)
	for _, h := range holes {
		for _, p := range h {
			if r.Options.allows(p.Middle) {
				visit(p, tree.Winding(p.Middle) > 0)
			}
		}
	}
}

// measure fills in all of the check but the errors.
func (r *Result) measure(s shape, chosenExtrapolation bool, log *diag.Log) {
	type sums struct{ count, length, assayed, metal float64 }
	var hit, missed, waste, rest sums
	var modelled, unhonoured float64
	r.judge(r.Solid, r.holes, func(p piece, held bool) {
		to := &rest
		switch {
		case p.Inside && held:
			to = &hit
		case p.Inside:
			to = &missed
		case held:
			to = &waste
		}
		if to.count, to.length = to.count+1, to.length+p.length(); !math.IsNaN(p.Grade) {
			to.assayed, to.metal = to.assayed+p.length(), to.metal+p.length()*p.Grade
		}
		if p.inside {
			modelled += p.length()
		}
		if p.inside != held {
			unhonoured += p.length()
		}
	})
	r.Volume, r.Composites = r.Solid.Volume(), int(hit.count+missed.count+waste.count+rest.count)
	r.WrongSide = (missed.count + waste.count) / float64(r.Composites)
	r.Dilution, r.LeftOutside = waste.length/(hit.length+waste.length), missed.length/(hit.length+missed.length)
	r.MetalOutside = missed.metal / (hit.metal + missed.metal)
	r.Grade = (hit.metal + waste.metal) / (hit.assayed + waste.assayed)
	r.reportRegion(log)
	r.measureExtrapolation(s, chosenExtrapolation, log)
	log.Notef("the volume is %s, in %s with %s; %s", output.Readable(r.Volume), diag.Plural(r.Bodies, "body", "bodies"),
		diag.Count(r.Voids, "void"), diag.Count(len(r.Solid.Triangles), "triangle"))
	log.Notef("on the wrong side: %d of %s, of which %d meet the condition", int(missed.count+waste.count),
		diag.Count(r.Composites, "composite"), int(missed.count))
	if unhonoured > mostUnhonoured*modelled {
		log.Warnf(NotHonoured, "the wireframe fails to honour a length of %s of the holes, %.2g%% of the %s that is "+
			"to be inside", output.Readable(unhonoured), 100*unhonoured/modelled, output.Readable(modelled))
	}
	r.warnOfAir(log)
}

// warnOfAir tells of a wireframe that rises above every collar. No collar is higher than its first composite plus that
// composite's depth.
func (r *Result) warnOfAir(log *diag.Log) {
	collars := math.Inf(-1)
	for _, h := range r.holes {
		collars = max(collars, h[0].segment[0][2]+h[0].From)
	}
	_, top := r.Solid.Bounds()
	if top[2] > collars+r.Options.Resolution/2 && !r.Options.Within.HasSurface() {
		log.Warnf(InAir, "the wireframe rises at least %s above the highest collar, and may hold air",
			output.Readable(top[2]-collars))
	}
}

// reportRegion tells of the composites inside that the region cuts off.
func (r *Result) reportRegion(log *diag.Log) {
	cut, uncovered := 0, 0
	for _, s := range side(r.holes, true) {
		if !r.Options.allows(s.at(0.5)) {
			if cut++; !r.Options.Within.Covers(s.at(0.5), geom.Vec{}) {
				uncovered++
			}
		}
	}
	if cut > 0 {
		log.Notef("the boundaries cut off %s inside; they shape the wireframe, and its check leaves them out",
			diag.Plural(cut, "composite that is", "composites that are"))
		log.Add(r.Options.Within.Uncovered(uncovered, "composite")...)
	}
}

// measureExtrapolation finds how much of the surface no hole sets. Of a vein it can only be the rim.
func (r *Result) measureExtrapolation(s shape, chosen bool, log *diag.Log) {
	o := &r.Options
	var whole, atLimit float64
	for i := 0; i < len(r.Solid.Triangles); i += len(r.Solid.Triangles)/50_000 + 1 {
		t := &r.Solid.Triangles[i]
		n := t.Normal()
		if o.Vein && math.Abs(unit(n).Dot(o.Anisotropy.Angles.Axes()[2])) > 0.05 {
			continue
		}
		size := n.Norm()
		if o.Vein { // its rim may have next to no height
			size = max(t[0].Sub(t[1]).Norm(), t[0].Sub(t[2]).Norm())
		}
		if whole += size; s.reach(t[0]) > o.Extrapolation-min(o.Resolution, o.Extrapolation)/10 {
			atLimit += size
		}
	}
	r.Extrapolated = atLimit / max(whole, geom.MinLength)
	say, part := log.Hintf, "surface"
	if chosen && r.Extrapolated > mostExtrapolated {
		say = log.Warnf
	}
	if o.Vein {
		part = "rim"
	}
	say(Extrapolated, "the wireframe reaches at most %g from an intercept; that limit, and no hole, sets %.0f%% "+
		"of its %s", o.Extrapolation, 100*r.Extrapolated, part)
}

// findErrors gives the volume's error in two ways.
func (r *Result) findErrors(log *diag.Log) {
	r.LeftOutWrongSide, r.VolumeError, r.GeometricError = math.NaN(), math.NaN(), math.NaN()
	if r.Options.Folds == 0 {
		return
	}
	if err := r.jackknife(); err != nil {
		log.Notef("the volume has no error from leaving holes out: %v", err)
	} else {
		log.Notef("the volume's standard error is %.2g%%, from leaving holes out; %.2g%% of their composites "+
			"then fall on the wrong side", 100*r.VolumeError, 100*r.LeftOutWrongSide)
	}
	if r.GeometricError = r.geometricError(); !math.IsNaN(r.GeometricError) {
		log.Notef("its geometric error is %.2g%%, for parallel holes on a mesh of %.3g by %.3g", 100*r.GeometricError,
			r.drilling.along, r.drilling.across)
	}
}

// jackknife models the wireframe again without each group of holes, more coarsely if it is large.
func (r *Result) jackknife() error {
	const triangles = 100_000
	resolution := r.Options.Resolution * math.Sqrt(max(1, float64(len(r.Solid.Triangles))/triangles))
	groups := deal(r.holes, min(r.Options.Folds, len(r.holes)))
	volumes, wrong, errs := make([]float64, len(groups)), make([]float64, len(groups)), make([]error, len(groups))
	// Much of a model's work is for one thread. Two models at once fill that time, and more would take much memory.
	parallel.For(min(r.Options.Threads, 2), len(groups), func(_, k int) {
		var solid *geom.Solid
		kept := slices.Concat(slices.Delete(slices.Clone(groups), k, k+1)...)
		if solid, errs[k] = r.remodel(kept, resolution); errs[k] != nil {
			return
		}
		volumes[k] = solid.Volume()
		r.judge(solid, groups[k], func(p piece, held bool) {
			if held != p.Inside {
				wrong[k]++
			}
		})
	})
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	mean, variance := stat.PopMeanVariance(volumes, nil)
	r.VolumeError = math.Sqrt(float64(len(groups)-1)*variance) / mean
	r.LeftOutWrongSide = floats.Sum(wrong) / float64(r.Composites)
	return nil
}

// remodel makes the wireframe of some of the holes.
func (r *Result) remodel(holes []hole, resolution float64) (*geom.Solid, error) {
	if side(holes, true) == nil || side(holes, false) == nil && !r.Options.Vein {
		return nil, OneSide.Errorf("they are too few")
	}
	s, err := r.fit(holes)
	if err != nil {
		return nil, err
	}
	solid, _, err := r.solid(s, holes, resolution)
	return solid, err
}

// deal shares the holes among groups, like cards, in the order of a tree of their places. So a group is spread out,
// and its holes leave no wide gap.
func deal(holes []hole, count int) [][]hole {
	entries := make([]geom.Entry, len(holes))
	for i, h := range holes {
		if run, _ := h.intercept(); run != nil {
			h = run
		}
		entries[i] = geom.Entry{At: h[len(h)/2].Middle, Index: int32(i)}
	}
	geom.NewTree(entries, geom.Halve(1, false))
	groups := make([][]hole, count)
	for i, e := range entries {
		groups[i%count] = append(groups[i%count], holes[e.Index])
	}
	return groups
}

// geometricError turns the wireframe so that the holes are vertical, and drills it on their mesh.
func (r *Result) geometricError() float64 {
	d := r.drilling
	turned := geom.MapTriangles(r.Solid.Triangles, func(v geom.Vec) geom.Vec { return d.axes.Apply(v.Sub(r.origin)) })
	mesh := geometric.Mesh{Spacing: geom.Vec{numeric.Significant(d.along, 3), numeric.Significant(d.across, 3)}}
	solid, err := geometric.NewSolid(&geom.Solid{Triangles: turned}, r.Options.Threads)
	if err != nil || d.along == 0 || mesh.Check(solid) != nil {
		return math.NaN()
	}
	variance, err := geometric.Variance(solid, mesh, geometric.Effort{Sketch: true, Threads: r.Options.Threads})
	if err != nil {
		return math.NaN()
	}
	return math.Sqrt(max(variance.Value, 0)) / r.Volume
}

// Table returns the check, in one row.
func (r *Result) Table() *output.Table {
	var row output.Row
	row.Numbers("volume bodies voids triangles composites", r.Volume, float64(r.Bodies), float64(r.Voids),
		float64(len(r.Solid.Triangles)), float64(r.Composites))
	row.Numbers("wrong_side_percent dilution_percent length_outside_percent metal_outside_percent grade",
		100*r.WrongSide, 100*r.Dilution, 100*r.LeftOutside, 100*r.MetalOutside, r.Grade)
	row.Numbers("left_out_wrong_side_percent volume_error_percent geometric_error_percent",
		100*r.LeftOutWrongSide, 100*r.VolumeError, 100*r.GeometricError)
	row.Numbers("extrapolation extrapolated_percent waste_runs short_intercepts tiny_bodies", r.Options.Extrapolation,
		100*r.Extrapolated, float64(r.WasteRuns), float64(r.ShortIntercepts), float64(r.Tiny))
	return output.TableOf(row)
}
