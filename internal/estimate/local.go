package estimate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/follow"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/model"
)

// The kinds of warning about local angles.
const (
	RoundModel   diag.Code = "round-model"   // they have no anisotropy to turn
	SplitParents diag.Code = "split-parents" // the rows of a parent block have different ones
	CrossedAxes  diag.Code = "crossed-axes"
)

// angleColumns hold the angles that a surface gave.
var angleColumns = []string{"local_azimuth", "local_dip", "local_rake"}

// Local gives each target its own angles, in place of those of the searches and of every structure.
// Set one of its parts, or none for fixed angles.
type Local struct {
	// Angles name the azimuth, dip and rake, or in 2-D the azimuth: among the Values of the targets' Blocks or, in a
	// validation, in the Angles of the samples that are estimated.
	Angles []string
	Follow *follow.Surface
}

func (l *Local) hasLocalAngles() bool { return l.Angles != nil || l.Follow != nil }

// turning is a job's state under local angles.
type turning struct {
	frames map[int]*follow.Frame // by domain; -1 has that of the first with a model
	finder func(thread int) *follow.Finder
}

// setLocal checks the options against the samples.
func (j *job) setLocal() error {
	switch dim, s := j.data.Dim, j.Follow; {
	case !j.hasLocalAngles():
		return nil
	case j.ChooseErrors:
		return ErrorsNotChosen.Invalidf("an error variance cannot be chosen under local angles")
	case s == nil && (dim == 1 || len(j.Angles) != 2*dim-3):
		return diag.Invalidf("local angles are an azimuth, a dip and a rake in 3-D, and an azimuth alone in 2-D; "+
			"the samples are %d-D", dim)
	case s == nil:
	case j.Angles != nil || dim < 3:
		return diag.Invalidf("following a surface needs 3-D samples, and no other local angles")
	default:
		j.finder = perThread(j.Threads, s.NewFinder)
		lo, hi := geom.Bounds(j.data.Points)
		var gap geom.Vec
		for k := range gap {
			gap[k] = max(0, s.Lo[k]-hi[k], lo[k]-s.Hi[k])
		}
		if gap.Norm() > max(hi.Sub(lo).Norm(), s.Smoothing) {
			j.log.Warnf(Misplaced, "%s is at least %s from the samples; are both in the same coordinates?",
				s.Name, output.Readable(gap.Norm()))
		}
	}
	j.frames = map[int]*follow.Frame{}
	return nil
}

// checkTurn takes a domain's frame from its first model, and warns of the ellipsoids that local angles would not
// turn as a whole.
func (j *job) checkTurn(plan *krige.Plan, domain int, source, title string) {
	isRound := func(e geom.Ellipsoid) bool { return slices.Min(e.Radii[:plan.Dim]) == slices.Max(e.Radii[:plan.Dim]) }
	structures := slices.Clone(plan.Models[0][0].Structures)
	slices.SortStableFunc(structures, func(a, b model.Structure) int { return cmp.Compare(b.Sill, a.Sill) })
	var shapes []geom.Ellipsoid
	for _, s := range structures {
		if !isRound(s.Scale) {
			shapes = append(shapes, s.Scale)
		}
	}
	if slices.ContainsFunc(shapes, func(e geom.Ellipsoid) bool { return !sameAxes(e, shapes[0]) }) {
		j.warnOnce(CrossedAxes, "%s: the structures of %s have different angles, and the local ones replace them all",
			title, source)
	}
	for _, s := range plan.Searches {
		for _, radii := range []geom.Vec{s.Ellipsoid.Radii, s.Restrict.Radii} {
			if e := (geom.Ellipsoid{Radii: radii, Angles: s.Ellipsoid.Angles}); !isRound(e) {
				shapes = append(shapes, e)
			}
		}
	}
	if shapes == nil {
		j.warnOnce(RoundModel, "%s: %s and the search are the same in every direction, so local angles have "+
			"nothing to turn", title, source)
		shapes = append(shapes, geom.Sphere(1))
	}
	frame := cmp.Or(j.frames[domain], follow.NewFrame(shapes[0]))
	j.frames[domain], j.frames[-1] = frame, cmp.Or(j.frames[-1], frame)
	crossed := func(e geom.Ellipsoid) bool { return e.Radii[frame.Across] > slices.Min(e.Radii[:]) }
	if j.Follow != nil && slices.ContainsFunc(shapes, crossed) {
		j.warnOnce(CrossedAxes, "%s: the %s axis goes across %s, and it is not the shortest of every structure and "+
			"of the search", title, []string{"major", "semi-major", "minor"}[frame.Across], j.Follow.Name)
	}
}

// sameAxes reports whether two ellipsoids have their axes within about 10° of each other.
func sameAxes(a, b geom.Ellipsoid) bool {
	p, q := a.Angles.Axes(), b.Angles.Axes()
	return min(math.Abs(p[0].Dot(q[0])), math.Abs(p[1].Dot(q[1])), math.Abs(p[2].Dot(q[2]))) > 0.985
}

// followed returns the angles that the surface gives at a place, in a domain that may be -1.
func (j *job) followed(thread int, place geom.Vec, domain int) geom.Angles {
	frame := cmp.Or(j.frames[domain], j.frames[-1])
	if frame == nil { // there is no model, and so no estimate
		return geom.Angles{}
	}
	return frame.Angles(j.finder(thread).Normal(place))
}

// setTargetAngles gives the targets their angles.
func (j *job) setTargetAngles() error {
	l := &j.targets
	for _, name := range j.Angles {
		if len(l.Blocks.Values[name]) != l.held() {
			return diag.Invalidf("the targets have no %s for their angles", name)
		}
		if place, lacks := l.survey.lacking[name]; lacks {
			return fmt.Errorf("the target at %s has no %s", l.place(place), name)
		}
	}
	l.angles = j.Angles
	l.hold(l.Blocks)
	if j.Follow != nil {
		l.followed = j.followed
	}
	return nil
}

// turned returns the angles of a target in a domain. Those from a surface are its parent's, if it has one.
func (l *layout) turned(thread int, t krige.Target, domain int) geom.Angles {
	switch {
	case l.followed == nil:
		return t.Angles
	case l.Parents != nil:
		return l.followed(thread, l.parentOf(t.Centre), domain)
	}
	return l.followed(thread, t.Centre, domain)
}

// sampleAngles returns the angles of some samples of a set, as targets in a domain. They are nil if angles are fixed.
func (j *job) sampleAngles(d *domains, samples []int, domain int) (angles []geom.Angles, err error) {
	if j.Angles != nil && len(d.Angles) != d.Len() {
		return nil, diag.Invalidf("%s has no angles", d.Source)
	}
	for _, i := range samples {
		if j.Follow != nil {
			angles = append(angles, j.followed(0, d.Points[i], domain))
		} else if j.Angles != nil {
			angles = append(angles, d.Angles[i])
		}
	}
	return angles, nil
}
