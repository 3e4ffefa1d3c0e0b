package legacy

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/numeric/parallel"
	"geostat/internal/plot"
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

func (r meshRow) name() string { return output.Place(r.Spacing, r.Dim) }

// surest returns the variance that errors are taken from.
func (r meshRow) surest() float64 {
	if math.IsNaN(r.OfMean) {
		return r.Variance
	}
	return max(r.OfMean, 0)
}

func (o *meshOptions) runStudy(a *cli.App, m *model.Model, study meshStudy) error {
	engine := pattern.New(m)
	if a.Given("target") && study.shape.Outline != nil && study.shape.Layout == pattern.Floating && !study.shape.UnknownOutline {
		a.Notef("for a target in an outline the variance includes the border term, as with --unknown-outline: the holes that fall inside vary in number")
		study.shape.UnknownOutline = true
		for i := range study.plans {
			study.plans[i].UnknownOutline = true
		}
	}
	var rows []meshRow
	for _, p := range study.plans {
		rows = append(rows, meshRow{Plan: p})
	}
	if a.Given("target") {
		found, err := o.search(a, engine, study)
		if err != nil {
			return err
		}
		rows = append(rows, found...)
	}
	failures := make([]error, len(rows))
	parallel.For(a.Threads, len(rows), func(_, i int) { rows[i].Result, failures[i] = engine.Variance(rows[i].Plan) })
	for i, err := range failures {
		if err != nil {
			return fmt.Errorf("%s, mesh %s: %w", cli.DisplayName(o.model), rows[i].name(), err)
		}
	}
	meshRemarks(a, m, rows)
	o.announce(a, rows)
	if o.plot != "" {
		if err := a.WritePlot(o.plot, func() *plot.Figure { return o.studyFigure(rows) }); err != nil {
			return err
		}
	}
	return a.WriteTable(o.studyTable(rows))
}

// search returns the widest mesh that meets the target, and the one of the best aspect if it is better.
func (o *meshOptions) search(a *cli.App, engine *pattern.Engine, study meshStudy) ([]meshRow, error) {
	allowed := o.target * o.mean / numeric.ConfidenceFactor(o.confidence)
	search := engine.NewSearch(allowed*allowed, study.keepCells)
	widest, err := search.Widest(study.shape)
	switch {
	case errors.Is(err, pattern.ErrAnyMesh) && study.plans != nil:
		a.Notef("%v", err)
		return nil, nil
	case errors.Is(err, pattern.ErrOutOfReach):
		return nil, fmt.Errorf("%w; take a wider target, a larger field or closer samples along the holes", err)
	case err != nil:
		return nil, fmt.Errorf("searching for a target of %s: %w", output.Percent(o.target), err)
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
	return numeric.ConfidenceFactor(o.confidence) * math.Sqrt(variance) / math.Abs(mean)
}

func (o *meshOptions) announce(a *cli.App, rows []meshRow) {
	for _, r := range rows {
		holes, _ := r.Counts()
		found := fmt.Sprintf("%s: %.6g in the field, for ±%.3g%%", meshSides(r.Spacing[:min(r.Dim, 2)]), holes, 100*o.relativeError(r.surest(), o.mean))
		switch r.choice {
		case meshWidest:
			a.Notef("to be within ±%s at %s confidence, the holes may stand at %s", output.Percent(o.target), output.Percent(o.confidence), found)
		case meshBestAspect:
			a.Notef("with the best aspect ratio, B/A = %.3g, they may stand at %s", r.Spacing[1]/r.Spacing[0], found)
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
func meshRemarks(a *cli.App, m *model.Model, rows []meshRow) {
	first := rows[0]
	if first.Core > 0 && m.Nugget > 0 {
		a.Warnf("the nugget belongs to points and vanishes on cores; if the model was fitted to such cores or composites, leave out --core")
	}
	if first.Shift != 0 && first.Outline == nil {
		a.Notef("the field leans with the rows of the mesh, as a parallelogram")
	}
	remark := func(say func(string, ...any), text string, concerns func(meshRow) bool) {
		if i := slices.IndexFunc(rows, concerns); i >= 0 {
			others := len(slices.DeleteFunc(slices.Clone(rows), func(r meshRow) bool { return !concerns(r) })) - 1
			if others > 0 {
				text = "and " + diag.Plural(others, "other", "others") + ", " + text
			}
			say("at mesh %s, %s", rows[i].name(), text)
		}
	}
	remark(a.Notef, "the field is not a whole number of cells: the outer samples weigh as what is left to them", func(r meshRow) bool {
		return (r.Layout == pattern.Centred || r.Layout == pattern.Closed) && !r.Whole()
	})
	remark(a.Warnf, "the field holds less than one hole", func(r meshRow) bool { holes, _ := r.Counts(); return holes < 1 })
	remark(a.Warnf, "the variance is so small that rounding may affect its fifth digit, or an earlier one", func(r meshRow) bool {
		return r.Rounding > 1e-5*math.Abs(r.Variance)
	})
	remark(a.Warnf, "the floating formula is over 10% off the variance of the holes' mean; the errors come from variance_of_mean", func(r meshRow) bool {
		return math.Abs(r.Variance-r.OfMean) > 0.1*r.OfMean
	})
	remark(a.Warnf, "the border term is over 10% of the variance and is left out; --unknown-outline adds it", func(r meshRow) bool {
		return r.Outline != nil && !r.UnknownOutline && r.Border > 0.1*r.Variance
	})
	remark(a.Warnf, "the floating formula is negative, as can happen where the field's sides follow the rows; variance is left empty", func(r meshRow) bool {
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
		var f output.Row
		f.ByAxis("mesh", r.Spacing[:r.Dim])
		holes, samples := r.Counts()
		if f.Number("holes", holes); r.Dim == 3 {
			f.Number("samples", samples)
		}
		f.Number("variance", r.Variance)
		f.Number("approximation", r.Approximation)
		f.Number("line_term", r.Line)
		f.Number("section_term", r.Section)
		f.Number("slice_term", r.Slice)
		if r.Layout == pattern.Floating {
			f.Number("border_term", r.Border)
			f.Number("variance_of_mean", r.OfMean)
		}
		f.Number("standard_error", math.Sqrt(r.surest()))
		if !math.IsNaN(o.mean) {
			f.Number("relative_error", o.relativeError(r.surest(), o.mean))
		}
		if !math.IsNaN(o.target) {
			f.Add("meets_target", output.Text(o.verdict(r)))
			f.Add("choice", output.Text(r.choice))
		}
		f.AddTo(t)
	}
	return t
}

func (o *meshOptions) verdict(r meshRow) string {
	if o.relativeError(r.surest(), o.mean) <= o.target*(1+1e-9) {
		return "yes"
	}
	return "no"
}
