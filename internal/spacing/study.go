package spacing

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/numeric/parallel"
	"geostat/internal/spacing/pattern"
)

// StudyOptions describe the meshes of a study, and their field.
type StudyOptions struct {
	// Plan is what the meshes share. Its Layout is by default centred, or floating in an outline. Its Spacing counts
	// only where there are no Meshes: it is 1, the aspect ratio and the spacing along the holes, for the target.
	Plan   pattern.Plan
	Meshes []geom.Vec // the spacings of each mesh
	Cells  geom.Vec   // in place of Plan.Field: the field has this many cells a side, whatever the mesh
	pattern.Precision
	Target  float64 // the relative error for which to find the widest mesh; 0 or NaN for none
	Threads int
}

// The meshes that a target adds to a study.
const (
	Widest     = "widest"      // of the proportions of the first mesh
	BestAspect = "best-aspect" // of any proportions, if that saves 2% of the holes
)

// StudyRow is one mesh of a study.
type StudyRow struct {
	pattern.Plan
	pattern.Result
	Choice string // Widest or BestAspect; empty for a mesh that was asked for
}

// ErrorVariance returns the variance that errors are taken from: that of the holes' mean, where it is known.
func (r StudyRow) ErrorVariance() float64 {
	if math.IsNaN(r.OfMean) {
		return r.Variance
	}
	return max(r.OfMean, 0)
}

// StudyResult has a row for each mesh, and then those that the target found.
type StudyResult struct {
	Rows    []StudyRow
	options StudyOptions
}

// Study returns the estimation variance of a field's mean grade for each mesh, and finds meshes that meet the target.
func Study(m *model.Model, o StudyOptions) (*StudyResult, diag.Log, error) {
	if o.Target > 0 && !(o.Mean > 0) || !(o.Target > 0) && len(o.Meshes) == 0 {
		return nil, nil, diag.Invalidf("a study needs meshes or a target, and a target needs a mean grade")
	}
	var log diag.Log
	if o.Plan.Outline != nil {
		o.Plan.Layout = cmp.Or(o.Plan.Layout, pattern.Floating)
		if o.Target > 0 && o.Plan.Layout == pattern.Floating && !o.Plan.UnknownOutline {
			o.Plan.UnknownOutline = true
			log.Hintf(BorderIncluded, "a target in an outline counts the border term, as the number of holes varies")
		}
	}
	plans, err := o.plans()
	if err != nil {
		return nil, nil, err
	}
	s, engine := &StudyResult{options: o}, pattern.New(m)
	for _, p := range plans[:len(o.Meshes)] {
		s.Rows = append(s.Rows, StudyRow{Plan: p})
	}
	if o.Target > 0 {
		if err := s.search(engine, plans[0], &log); err != nil {
			return nil, log, err
		}
	}
	err = eachMesh(o.Threads, len(s.Rows), func(i int) (p pattern.Plan, err error) {
		s.Rows[i].Result, err = engine.Variance(s.Rows[i].Plan)
		return s.Rows[i].Plan, err
	})
	if err != nil {
		return nil, log, err
	}
	s.review(m, &log)
	return s, log, nil
}

// eachMesh computes n meshes in parallel, and names the first that fails.
func eachMesh(threads, n int, compute func(i int) (pattern.Plan, error)) error {
	failures := make([]error, n)
	parallel.For(threads, n, func(_, i int) {
		if p, err := compute(i); err != nil {
			failures[i] = fmt.Errorf("mesh %s: %w", output.Place(p.Spacing, p.Dim), err)
		}
	})
	return cmp.Or(failures...)
}

// plans returns a plan for each mesh or, with no meshes, one from which to search.
func (o StudyOptions) plans() (plans []pattern.Plan, err error) {
	p, meshes := o.Plan, o.Meshes
	if len(meshes) == 0 {
		first := cmp.Or(p.Field[0], 1)
		if p.Outline != nil {
			first = math.Sqrt(p.Outline.Area()) / 4
		}
		meshes = []geom.Vec{{first * p.Spacing[0], first * p.Spacing[1], p.Spacing[2]}}
	}
	p.Layout = cmp.Or(p.Layout, pattern.Centred)
	for _, p.Spacing = range meshes {
		if o.Cells != (geom.Vec{}) {
			p.Field = geom.Vec{o.Cells[0] * p.Spacing[0], o.Cells[1] * p.Spacing[1], o.Cells[2] * p.Spacing[2]}
		}
		if err := p.Check(); err != nil {
			return nil, diag.Invalidf("mesh %s: %w", output.Place(p.Spacing, min(max(p.Dim, 1), 3)), err)
		}
		plans = append(plans, p)
	}
	return plans, nil
}

// search adds the widest mesh that meets the target, and the one of the best aspect ratio if it is better.
func (s *StudyResult) search(engine *pattern.Engine, start pattern.Plan, log *diag.Log) error {
	const worthwhile = 1.02
	o := s.options
	allowed := o.Target * o.Mean / numeric.ConfidenceFactor(o.Level())
	search := engine.NewSearch(allowed*allowed, o.Cells != geom.Vec{})
	widest, err := search.Widest(start)
	if errors.Is(err, pattern.ErrAnyMesh) && len(s.Rows) > 0 {
		log.Notef("%v", err)
		return nil
	} else if err != nil {
		return fmt.Errorf("searching for a target of %s: %w", output.Percent(o.Target), err)
	}
	s.Rows = append(s.Rows, StudyRow{Plan: widest, Choice: Widest})
	if widest.Dim == 1 || widest.Layout == pattern.Random {
		return nil
	}
	best, err := search.BestAspect(widest)
	if widest.Holes() > worthwhile*best.Holes() ||
		best.Spacing[0]*best.Spacing[1] > worthwhile*widest.Spacing[0]*widest.Spacing[1] {
		s.Rows = append(s.Rows, StudyRow{Plan: best, Choice: BestAspect})
	}
	return err
}

// review logs what the variances depend on and what the target found. It blanks the variances that are negative.
func (s *StudyResult) review(m *model.Model, log *diag.Log) {
	o := s.options
	if o.Plan.Core > 0 && m.Nugget > 0 {
		log.Warnf(pattern.NuggetOnCores, "the nugget belongs to points and vanishes on cores")
	}
	if o.Plan.Shift != 0 && o.Plan.Outline == nil {
		log.Notef("the field leans with the rows of the mesh, as a parallelogram")
	}
	// where logs one message for all the rows that meet a condition.
	where := func(logf func(diag.Code, string, ...any), code diag.Code, text string, meets func(StudyRow) bool) {
		rows := slices.DeleteFunc(slices.Clone(s.Rows), func(r StudyRow) bool { return !meets(r) })
		if len(rows) > 1 {
			text = "and " + diag.Count(len(rows)-1, "other") + ", " + text
		}
		if len(rows) > 0 {
			logf(code, "at mesh %s, %s", output.Place(rows[0].Spacing, rows[0].Dim), text)
		}
	}
	negative := func(r StudyRow) bool { return r.Layout == pattern.Floating && r.Variance < -r.Rounding }
	where(log.Hintf, "", "the field is not a whole number of cells: the outer samples are weighted by what remains",
		func(r StudyRow) bool { return r.Fixed() && !r.Whole() })
	where(log.Warnf, MeshTooWide, "the field holds less than one hole", func(r StudyRow) bool { return r.Holes() < 1 })
	where(log.Warnf, RoughVariance, "the variance is so small that rounding may affect its first five digits",
		func(r StudyRow) bool { return r.Rounding > 1e-5*math.Abs(r.Variance) })
	where(log.Warnf, RoughVariance,
		"the floating formula is over 10% off the variance of the holes' mean; the errors come from variance_of_mean",
		func(r StudyRow) bool { return math.Abs(r.Variance-r.OfMean) > 0.1*r.OfMean })
	where(log.Warnf, BorderLeftOut, "the border term is over 10% of the variance and is left out",
		func(r StudyRow) bool { return r.Outline != nil && !r.UnknownOutline && r.Border > 0.1*r.Variance })
	where(log.Warnf, RoughVariance, "the floating formula is negative, as can happen where the field's sides follow "+
		"the rows; variance is left empty", negative)
	for i, r := range s.Rows {
		if s.Rows[i].Variance = max(r.Variance, 0); negative(r) {
			s.Rows[i].Variance = math.NaN()
		}
		found := fmt.Sprintf("%s: %.6g holes in the field, for ±%.3g%%",
			sides(r.Spacing[:min(r.Dim, 2)]), r.Holes(), 100*o.RelativeError(s.Rows[i].ErrorVariance()))
		switch r.Choice {
		case Widest:
			log.Notef("to be within ±%s at %s confidence, the spacing may be %s",
				output.Percent(o.Target), output.Percent(o.Level()), found)
		case BestAspect:
			log.Notef("with the best aspect ratio, B/A = %.3g, it may be %s", r.Spacing[1]/r.Spacing[0], found)
		}
	}
}

// sides writes lengths as in "50 by 100".
func sides(lengths []float64) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprintf("%.6g", lengths), "[]"), " ", " by ")
}

func (s *StudyResult) Table() *output.Table {
	rows, o := make([]output.Row, len(s.Rows)), s.options
	for i, r := range s.Rows {
		row := &rows[i]
		row.ByAxis("mesh", r.Spacing[:r.Dim])
		if row.Number("holes", r.Holes()); r.Dim == 3 {
			row.Number("samples", r.Samples())
		}
		row.Numbers("variance approximation", r.Variance, r.Approximation)
		row.Numbers("line_term section_term slice_term", r.Line, r.Section, r.Slice)
		if r.Layout == pattern.Floating {
			row.Numbers("border_term variance_of_mean", r.Border, r.OfMean)
		}
		o.AddErrors(row, r.ErrorVariance())
		if o.Target > 0 {
			meets := "no"
			if o.RelativeError(r.ErrorVariance()) <= o.Target*(1+1e-9) {
				meets = "yes"
			}
			row.Add("meets_target", output.Text(meets))
			row.Add("choice", output.Text(r.Choice))
		}
	}
	return output.TableOf(rows...)
}
