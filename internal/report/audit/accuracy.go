package audit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/diag"
	"geostat/internal/estimate"
	"geostat/internal/format/table"
	"geostat/internal/krige"
	"geostat/internal/plot"
)

// totalGap is the relative difference beyond which a total is not that of the blocks.
const totalGap = 1e-4

// Totals hold the global estimation error of each domain.
type Totals struct {
	Name    string // what messages call them
	Domains []DomainTotal
}

// DomainTotal is the mean grade of a domain's blocks as one panel, with its standard error and confidence limits.
type DomainTotal struct {
	Label                   string
	Blocks, Size            float64 // their count; their volume, area or length
	Mean, Std, Lower, Upper float64
}

// Validation holds the samples that a cross-validation could estimate.
type Validation struct {
	Checks              []krige.Check
	Observed, Estimates []float64
	Tried               int // how many samples there were in all
}

// numbers reads columns from the result of another job.
func numbers(t *table.Table, names ...string) (columns [][]float64, err error) {
	for _, name := range names {
		col, ok := t.Find(name)
		if !ok {
			return nil, t.Errorf(-1, -1, "there is no column %s", name)
		}
		values, err := t.Numbers(col)
		if err != nil {
			return nil, err
		}
		if row := slices.IndexFunc(values, func(x float64) bool { return math.Abs(x) > 1e100 }); row >= 0 {
			return nil, t.Errorf(row, col, "%g is too large", values[row])
		}
		columns = append(columns, values)
	}
	return columns, nil
}

// ReadTotals reads the totals of a variable v from the table of a kriging of this dimension.
func ReadTotals(t *table.Table, v string, dim int) (*Totals, error) {
	c, err := numbers(t, "blocks", v, v+"_std", v+"_lower", v+"_upper")
	if err != nil {
		return nil, NotTotals.Wrap(err)
	}
	sizes, _ := numbers(t, []string{"length", "area", "volume"}[dim-1]) // without them the totals fit no blocks
	totals, last := &Totals{Name: t.Name}, len(t.Header)-1
	for row := range t.Len() {
		d := DomainTotal{"all", c[0][row], 0, c[1][row], c[2][row], c[3][row], c[4][row]}
		if math.IsNaN(d.Mean) {
			continue // a domain of other variables
		} else if !(d.Std >= 0 && d.Lower <= d.Upper) {
			return nil, NotTotals.Wrap(t.Errorf(row, -1, "the error of %s is missing or negative", v))
		}
		if !strings.HasSuffix(table.Key(t.Header[last]), "_samples") {
			d.Label = t.Text(row, last)
		}
		if sizes != nil {
			d.Size = sizes[0][row]
		}
		totals.Domains = append(totals.Domains, d)
	}
	if totals.Domains == nil {
		return nil, NotTotals.Wrap(t.Errorf(-1, -1, "there is no total of %s", v))
	}
	return totals, nil
}

// ReadValidation reads the rows of a variable from the table of a cross-validation.
func ReadValidation(t *table.Table, variable string) (v *Validation, log diag.Log, err error) {
	c, err := numbers(t, "observed", "estimate", "variance")
	if err != nil {
		return nil, nil, NotValidation.Wrap(err)
	}
	v = &Validation{}
	named, hasNames := t.Find("variable")
	for row, observed := range c[0] {
		if hasNames && table.Key(t.Text(row, named)) != table.Key(variable) {
			continue
		}
		if v.Tried++; !math.IsNaN(observed + c[1][row]) {
			v.Checks = append(v.Checks, krige.Check{Status: krige.Estimated, Estimate: c[1][row], Variance: c[2][row]})
			v.Observed, v.Estimates = append(v.Observed, observed), append(v.Estimates, c[1][row])
		}
	}
	if v.Checks == nil {
		return nil, nil, t.Errorf(-1, -1,
			"no sample of %s has an estimate; validate that variable, with a wide enough search", variable)
	}
	if v.Tried < t.Len() {
		log.Notef("%s: left out %d of %d rows, which are of other variables", t.Name, t.Len()-v.Tried, t.Len())
	}
	return v, log, nil
}

func (b *builder) globalError(s *Section) {
	t := newTable(1, "Domain", "Blocks", b.headed("Mean "+b.Estimate.Variable), "Standard error",
		"Lower limit", "Upper limit", "Relative error")
	level := ""
	for _, d := range b.Totals.Domains {
		relative := "±" + fixed(50*(d.Upper-d.Lower)/math.Abs(d.Mean), 1) + "%"
		if d.Std > 0 {
			level = fmt.Sprintf(" at %.4g%% confidence", 100*math.Erf((d.Upper-d.Lower)/2/d.Std/math.Sqrt2))
		}
		t.add(d.Label, fixed(d.Blocks, 0), round(d.Mean), round(d.Std), round(d.Lower), round(d.Upper), relative)
		s.Finding = fmt.Sprintf("With no cut-off, the mean grade is %s, and between %s and %s (%s)%s. "+
			"The error of the volume is not included.",
			b.withUnit(round(d.Mean)), round(d.Lower), round(d.Upper), relative, level)
	}
	if !b.totalsFit() {
		s.Finding = "The total supplied is not that of these blocks; see the warnings."
		s.say("%s", s.Finding)
	} else if len(t.Rows) > 1 {
		s.Finding = fmt.Sprintf("The error of the mean grade of each of %d domains.", len(t.Rows))
	}
	s.tabulate(t, "The mean grade of all the blocks as one panel, with no cut-off, and its limits"+level+".")
	s.say("The limits follow from the variogram model, for a normal error. They cover the grade alone: not the " +
		"boundaries, the density, or a bias in sampling and assaying. They do not apply to a single class or above a " +
		"cut-off.")
}

// totalsFit reports whether the totals have the count and the mean of the blocks, and warns if not.
func (b *builder) totalsFit() bool {
	var blocks, size, content float64
	for _, d := range b.Totals.Domains {
		blocks, size, content = blocks+d.Blocks, size+d.Size, content+d.Size*d.Mean
	}
	e := b.Estimate
	mean, own := content/size, stat.Mean(e.Grades, e.Volumes)
	otherWeights := e.Mass.Thickness.Column != "" // kriging knows no column of thickness
	if int(blocks) == len(e.Grades) && (otherWeights || math.Abs(mean-own) <= totalGap*math.Abs(own)) {
		return true
	}
	b.log.Warnf(Mismatch, "%s is the total of %.0f blocks with a mean of %.5g, and the block model has %d with a "+
		"mean of %.5g: its error is not theirs", b.Totals.Name, blocks, mean, len(e.Grades), own)
	return false
}

func (b *builder) crossValidation(s *Section) {
	v := b.Validation
	if b.SomeSamples && b.Samples != nil && v.Tried > b.Samples.All.Len() {
		b.log.Warnf(WiderValidation, "the cross-validation is of %d samples, and this report is of %d",
			v.Tried, b.Samples.All.Len())
	}
	sum := krige.Summarise(v.Checks, v.Observed)
	s.Finding = fmt.Sprintf("On %s samples, the mean error is %s of the mean, and the slope of regression %s.",
		count(sum.Count), change(100*sum.MeanError/math.Abs(sum.MeanObserved)), fixed(sum.Slope, 2))
	t := newTable(2, "Statistic", "Ideal", "Value")
	t.add("Samples estimated", "all", count(sum.Count)+" of "+count(v.Tried))
	t.add("Mean error, estimate less observed", "0", b.withUnit(round(sum.MeanError)))
	t.add("Root mean squared error", "small", b.withUnit(round(sum.RMSE)))
	t.add("Mean of squared error over kriging variance", "1", fixed(sum.StandardizedVariance, 2))
	t.add("Slope of observed on estimate", "1", fixed(sum.Slope, 2))
	t.add("Correlation", "high", fixed(sum.Correlation, 2))
	s.tabulate(t, "Samples beside their estimates"+b.page.validationMethod()+".")
	figure := plot.NewFigure()
	estimate.AddValidationPanel(figure, b.Estimate.Variable, v.Estimates, v.Observed, sum)
	s.show(fitted(figure, 1, 270), b.headed("Observed grades against their estimates")+".")
}
