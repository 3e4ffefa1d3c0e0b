package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/format/output"
	"geostat/internal/model"
	"geostat/internal/numeric/parallel"
	"geostat/internal/spacing/pattern"
)

// What the column choice says of the meshes that a target finds.
const (
	meshWidest     = "widest"
	meshBestAspect = "best-aspect"
)

// meshRow is one mesh of a study.
type meshRow struct {
	pattern.Plan
	pattern.Result
	choice string
}

func (r meshRow) name() string { return placeText(r.Spacing, r.Dim) }

// surest returns the variance that errors are taken from.
func (r meshRow) surest() float64 {
	if math.IsNaN(r.OfMean) {
		return r.Variance
	}
	return max(r.OfMean, 0)
}

func (o *meshOptions) runStudy(a *app, m *model.Model, study meshStudy) error {
	engine := pattern.New(m)
	if a.given("target") && study.shape.Outline != nil && study.shape.Layout == pattern.Floating && !study.shape.UnknownOutline {
		a.notef("for a target in an outline the variance includes the border term, as with --unknown-outline: the holes that fall inside vary in number")
		study.shape.UnknownOutline = true
		for i := range study.plans {
			study.plans[i].UnknownOutline = true
		}
	}
	var rows []meshRow
	for _, p := range study.plans {
		rows = append(rows, meshRow{Plan: p})
	}
	if a.given("target") {
		found, err := o.search(a, engine, study)
		if err != nil {
			return err
		}
		rows = append(rows, found...)
	}
	failures := make([]error, len(rows))
	parallel.For(a.threads, len(rows), func(_, i int) { rows[i].Result, failures[i] = engine.Variance(rows[i].Plan) })
	for i, err := range failures {
		if err != nil {
			return fmt.Errorf("%s, mesh %s: %w", displayName(o.model), rows[i].name(), err)
		}
	}
	meshRemarks(a, m, rows)
	o.announce(a, rows)
	if o.plot != "" {
		if err := a.writePlot(o.plot, o.studyFigure(rows)); err != nil {
			return err
		}
	}
	return a.writeTable(o.studyTable(rows))
}

// search returns the widest mesh that meets the target, and the one of the best aspect if it is better.
func (o *meshOptions) search(a *app, engine *pattern.Engine, study meshStudy) ([]meshRow, error) {
	allowed := o.target * o.mean / confidenceFactor(o.confidence)
	search := engine.NewSearch(allowed*allowed, study.keepCells)
	widest, err := search.Widest(study.shape)
	switch {
	case errors.Is(err, pattern.ErrAnyMesh) && study.plans != nil:
		a.notef("%v", err)
		return nil, nil
	case errors.Is(err, pattern.ErrOutOfReach):
		return nil, fmt.Errorf("%w; take a wider target, a larger field or closer samples along the holes", err)
	case err != nil:
		return nil, fmt.Errorf("searching for a target of %s: %w", percentText(o.target), err)
	}
	rows := []meshRow{{Plan: widest, choice: meshWidest}}
	if widest.Dim == 1 || widest.Layout == pattern.Random {
		return rows, nil
	}
	best, err := search.BestAspect(widest)
	const worthwhile = 1.02
	fewest, _ := best.Counts()
	if holes, _ := widest.Counts(); holes > worthwhile*fewest || best.Spacing[0]*best.Spacing[1] > worthwhile*widest.Spacing[0]*widest.Spacing[1] {
		rows = append(rows, meshRow{Plan: best, choice: meshBestAspect})
	}
	return rows, err
}

// relativeError is half the confidence interval of a variance, over the mean.
func (o *meshOptions) relativeError(variance, mean float64) float64 {
	if mean == 0 {
		return math.NaN()
	}
	return confidenceFactor(o.confidence) * math.Sqrt(variance) / math.Abs(mean)
}

func (o *meshOptions) announce(a *app, rows []meshRow) {
	for _, r := range rows {
		holes, _ := r.Counts()
		found := fmt.Sprintf("%s: %.6g in the field, for ±%.3g%%", meshSides(r.Spacing[:min(r.Dim, 2)]), holes, 100*o.relativeError(r.surest(), o.mean))
		switch r.choice {
		case meshWidest:
			a.notef("to be within ±%s at %s confidence, the holes may stand at %s", percentText(o.target), percentText(o.confidence), found)
		case meshBestAspect:
			a.notef("with the best aspect ratio, B/A = %.3g, they may stand at %s", r.Spacing[1]/r.Spacing[0], found)
		}
	}
}

func meshSides(sides []float64) string {
	text := fmt.Sprintf("%.6g", sides[0])
	for _, side := range sides[1:] {
		text += fmt.Sprintf(" by %.6g", side)
	}
	return text
}

// meshRemarks tells what the numbers rest on, and blanks the variances that are no variances.
func meshRemarks(a *app, m *model.Model, rows []meshRow) {
	first := rows[0]
	if first.Core > 0 && m.Nugget > 0 {
		a.warnf("the nugget belongs to points and vanishes on cores; if the model was fitted to such cores or composites, leave out --core")
	}
	if first.Shift != 0 && first.Outline == nil {
		a.notef("the field leans with the rows of the mesh, as a parallelogram")
	}
	remark := func(say func(string, ...any), text string, concerns func(meshRow) bool) {
		if i := slices.IndexFunc(rows, concerns); i >= 0 {
			others := len(slices.DeleteFunc(slices.Clone(rows), func(r meshRow) bool { return !concerns(r) })) - 1
			if others > 0 {
				text = "and " + plural(others, "other", "others") + ", " + text
			}
			say("at mesh %s, %s", rows[i].name(), text)
		}
	}
	remark(a.notef, "the field is not a whole number of cells: the outer samples weigh as what is left to them", func(r meshRow) bool {
		return (r.Layout == pattern.Centred || r.Layout == pattern.Closed) && !r.Whole()
	})
	remark(a.warnf, "the field holds less than one hole", func(r meshRow) bool { holes, _ := r.Counts(); return holes < 1 })
	remark(a.warnf, "the variance is so small that rounding may affect its fifth digit, or an earlier one", func(r meshRow) bool {
		return r.Rounding > 1e-5*math.Abs(r.Variance)
	})
	remark(a.warnf, "the floating formula is over 10% off the variance of the holes' mean; the errors come from variance_of_mean", func(r meshRow) bool {
		return math.Abs(r.Variance-r.OfMean) > 0.1*r.OfMean
	})
	remark(a.warnf, "the border term is over 10% of the variance and is left out; --unknown-outline adds it", func(r meshRow) bool {
		return r.Outline != nil && !r.UnknownOutline && r.Border > 0.1*r.Variance
	})
	remark(a.warnf, "the floating formula is negative, as can happen where the field's sides follow the rows; variance is left empty", func(r meshRow) bool {
		return r.Layout == pattern.Floating && r.Variance < -r.Rounding
	})
	for i, r := range rows {
		if rows[i].Variance = max(r.Variance, 0); r.Layout == pattern.Floating && r.Variance < -r.Rounding {
			rows[i].Variance = math.NaN()
		}
	}
}

func (o *meshOptions) studyTable(rows []meshRow) *output.Table {
	t := output.NewTable()
	for _, r := range rows {
		var f namedRow
		f.byAxis("mesh", r.Spacing[:r.Dim])
		holes, samples := r.Counts()
		if f.number("holes", holes); r.Dim == 3 {
			f.number("samples", samples)
		}
		f.number("variance", r.Variance)
		f.number("approximation", r.Approximation)
		f.number("line_term", r.Line)
		f.number("section_term", r.Section)
		f.number("slice_term", r.Slice)
		if r.Layout == pattern.Floating {
			f.number("border_term", r.Border)
			f.number("variance_of_mean", r.OfMean)
		}
		f.number("standard_error", math.Sqrt(r.surest()))
		if !math.IsNaN(o.mean) {
			f.number("relative_error", o.relativeError(r.surest(), o.mean))
		}
		if !math.IsNaN(o.target) {
			f.add("meets_target", output.Text(o.verdict(r)))
			f.add("choice", output.Text(r.choice))
		}
		f.addTo(t)
	}
	return t
}

func (o *meshOptions) verdict(r meshRow) string {
	if o.relativeError(r.surest(), o.mean) <= o.target*(1+1e-9) {
		return "yes"
	}
	return "no"
}
