package legacy

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/cli"
	"geostat/internal/format/table"
	"geostat/internal/krige"
	"geostat/internal/plot"
	"geostat/internal/report/audit"
)

// auditColumns reads columns of numbers from the result of another command, which writer names.
func auditColumns(t *table.Table, writer string, names ...string) (columns [][]float64, err error) {
	for _, name := range names {
		col, ok := t.Find(name)
		if !ok {
			return nil, t.Errorf(-1, -1, "there is no column %s; give the table that %s writes", name, writer)
		}
		values, err := t.Numbers(col)
		if err != nil {
			return nil, err
		}
		for row, x := range values {
			if math.Abs(x) > 1e100 {
				return nil, t.Errorf(row, col, "%g is too large; give the table as %s writes it", x, writer)
			}
		}
		columns = append(columns, values)
	}
	return columns, nil
}

// auditTotalGap is the relative difference beyond which a total is not that of the blocks.
const auditTotalGap = 1e-4

func (s *auditStudy) globalError() error {
	section, rows, v := s.page.Section("Global error"), s.totalRows, s.variable
	if rows == nil {
		section.Missing = "Not supplied."
		return nil
	}
	columns, err := auditColumns(rows, "krige --total", "blocks", v, v+"_std", v+"_lower", v+"_upper")
	if err != nil {
		return err
	}
	t := &audit.Table{Labels: 1, Columns: []string{"Domain", "Blocks", "Mean " + v + " (" + s.unitSymbol() + ")", "Standard error", "Lower limit", "Upper limit", "Relative error"}}
	var findings []string
	level, last := "", len(rows.Header)-1
	for row := range rows.Len() {
		mean, deviation, lower, upper := columns[1][row], columns[2][row], columns[3][row], columns[4][row]
		if math.IsNaN(mean) {
			continue // a domain of other variables
		} else if !(deviation >= 0 && lower <= upper) {
			return rows.Errorf(row, -1, "the error of %s is missing or negative; give the table as krige --total writes it", v)
		}
		label, relative := "all", "±"+audit.Fixed(50*(upper-lower)/math.Abs(mean), 1)+"%"
		if !strings.HasSuffix(table.Key(rows.Header[last]), "_samples") {
			label = rows.Text(row, last)
		}
		if deviation > 0 {
			level = fmt.Sprintf(" at %.4g%% confidence", 100*math.Erf((upper-lower)/2/deviation/math.Sqrt2))
		}
		t.Add(label, audit.Fixed(columns[0][row], 0), audit.Round(mean), audit.Round(deviation), audit.Round(lower), audit.Round(upper), relative)
		findings = append(findings, fmt.Sprintf("%s, and between %s and %s (%s)", s.withUnit(audit.Round(mean)), audit.Round(lower), audit.Round(upper), relative))
	}
	switch {
	case findings == nil:
		return rows.Errorf(-1, -1, "there is no total of %s; give the table that krige --total writes", v)
	case !s.totalFits(columns[0], columns[1]):
		section.Finding = "The total supplied is not that of these blocks; see the warnings."
		section.Say("%s", section.Finding)
	case len(findings) == 1:
		section.Finding = fmt.Sprintf("With no cut-off, the mean grade is %s%s. The error of the volume is not included.", findings[0], level)
	default:
		section.Finding = fmt.Sprintf("The error of the mean grade of each of %d domains.", len(findings))
	}
	section.Tabulate(t, "The mean grade of all the blocks as one panel, with no cut-off, and its limits"+level+".")
	section.Say("The limits follow from the variogram model, for a normal error. They cover the grade alone: not the boundaries, the density, or a bias in sampling and assaying. They do not apply to a single class or above a cut-off.")
	return nil
}

// totalFits reports whether the totals have the count and the mean of the blocks, and warns if not.
func (s *auditStudy) totalFits(counts, means []float64) bool {
	b := s.estimate
	weights, count, mean := make([]float64, len(means)), 0.0, 0.0
	if sizes, err := auditColumns(s.totalRows, "", []string{"length", "area", "volume"}[b.dim-1]); err == nil {
		weights = sizes[0]
	}
	for row := range means {
		if math.IsNaN(means[row]) {
			weights[row] = 0
		} else {
			count, mean = count+counts[row], mean+weights[row]*means[row]
		}
	}
	mean /= floats.Sum(weights)
	own := stat.Mean(b.grades, b.mass.Volumes)
	_, err := cli.ParseNumber(s.mass.thickness)
	weighedAlike := s.mass.thickness == "" || err == nil // krige knows no column of thickness
	if int(count) == len(b.rows) && (!weighedAlike || math.Abs(mean-own) <= auditTotalGap*math.Abs(own)) {
		return true
	}
	s.app.Warnf("%s is the total of %.0f blocks with a mean of %.5g, and the block model has %d with a mean of %.5g: its error is not theirs",
		s.totalRows.Name, count, mean, len(b.rows), own)
	return false
}

func (s *auditStudy) crossValidation() error {
	section, rows := s.page.Section("Cross-validation"), s.checkRows
	if rows == nil {
		section.Missing = "Not supplied."
		return nil
	}
	columns, err := auditColumns(rows, "validate (without --summary)", "observed", "estimate", "variance")
	if err != nil {
		return err
	}
	var checks []krige.Check
	var observed, estimates []float64
	named, hasNames := rows.Find("variable")
	tried := 0
	for row := range rows.Len() {
		if hasNames && table.Key(rows.Text(row, named)) != table.Key(s.sampleVariable()) {
			continue
		}
		if tried++; !math.IsNaN(columns[0][row] + columns[1][row]) {
			checks = append(checks, krige.Check{Status: krige.Estimated, Estimate: columns[1][row], Variance: columns[2][row]})
			observed, estimates = append(observed, columns[0][row]), append(estimates, columns[1][row])
		}
	}
	if checks == nil {
		return rows.Errorf(-1, -1, "no sample of %s has an estimate; validate that variable, with a wide enough search", s.sampleVariable())
	}
	if tried < rows.Len() {
		s.app.Notef("%s: left out %d of %d rows, which are of other variables", rows.Name, rows.Len()-tried, rows.Len())
	}
	sum := krige.Summarise(checks, observed)
	bias := audit.Change(100 * sum.MeanError / math.Abs(sum.MeanObserved))
	section.Finding = fmt.Sprintf("On %s samples, the mean error is %s of the mean, and the slope %s.", audit.Count(sum.Count), bias, audit.Fixed(sum.Slope, 2))
	t := &audit.Table{Labels: 2, Columns: []string{"Statistic", "Ideal", "Value"}}
	t.Add("Samples estimated", "all", audit.Count(sum.Count)+" of "+audit.Count(tried))
	t.Add("Mean error, estimate less observed", "0", s.withUnit(audit.Round(sum.MeanError)))
	t.Add("Root mean squared error", "small", s.withUnit(audit.Round(sum.RMSE)))
	t.Add("Mean of squared error over kriging variance", "1", audit.Fixed(sum.StandardizedVariance, 2))
	t.Add("Slope of observed on estimate", "1", audit.Fixed(sum.Slope, 2))
	t.Add("Correlation", "high", audit.Fixed(sum.Correlation, 2))
	section.Tabulate(t, "Samples beside their estimates"+s.leftOut()+".")
	figure := plot.NewFigure()
	addValidationPanel(figure, s.variable, estimates, observed, sum)
	section.Show(auditSized(figure, 1, 270), "Observed grades against their estimates ("+s.unitSymbol()+").")
	return nil
}

// leftOut says how the samples were validated, if a manifest of that very file tells.
func (s *auditStudy) leftOut() string {
	file := s.page.Files[slices.IndexFunc(s.page.Files, func(f audit.File) bool { return f.Use == "validation" })]
	for _, run := range s.page.Runs {
		if run.Command != "validate" || !slices.ContainsFunc(run.Outputs, file.SameBytes) {
			continue
		}
		if run.Setting("test") != "" {
			return " from another set of samples"
		}
		return ", each made without its own " + run.Setting("leave-out")
	}
	return ""
}
