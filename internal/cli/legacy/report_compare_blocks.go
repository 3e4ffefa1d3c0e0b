package legacy

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/plot"
)

// comparison is two block models, A and B, and the blocks that they share.
type comparison struct {
	models [2]*placedBlocks
	pairs  [][2]int
	grades [2][]float64 // by model, then by pair
	worst  int          // the pair that differs most
}

func (c *comparison) name(n int) string {
	return fmt.Sprintf("%c (%s of %s)", 'A'+n, c.models[n].variable, c.models[n].model.table.Name)
}

func (c *comparison) match() error {
	a, b := c.models[0], c.models[1]
	for k := range a.Sizes[0] {
		if (a.Sizes[0][k] == 0) != (b.Sizes[0][k] == 0) {
			return fmt.Errorf("only one of %s and %s has a side along %s, so their volumes cannot be compared; give the other the columns %[3]s and d%[3]s", c.name(0), c.name(1), geom.AxisNames[k])
		}
	}
	c.pairs = a.Match(&b.Blocks)
	for i, pair := range c.pairs {
		c.grades[0], c.grades[1] = append(c.grades[0], a.grades[pair[0]]), append(c.grades[1], b.grades[pair[1]])
		if math.Abs(c.difference(i)) > math.Abs(c.difference(c.worst)) {
			c.worst = i
		}
	}
	return nil
}

func (c *comparison) difference(pair int) float64 { return c.grades[1][pair] - c.grades[0][pair] }

// only counts the blocks of a model that the other lacks.
func (c *comparison) only(n int) int { return len(c.models[n].rows) - len(c.pairs) }

func (c *comparison) rms() float64 {
	return floats.Distance(c.grades[0], c.grades[1], 2) / math.Sqrt(float64(len(c.pairs)))
}

func (c *comparison) worstText() string {
	a := c.models[0]
	return fmt.Sprintf("at %s (%.12g in A, %.12g in B)", output.Place(a.Centres[c.pairs[c.worst][0]], a.dim), c.grades[0][c.worst], c.grades[1][c.worst])
}

func (c *comparison) statement() string {
	if c.pairs == nil {
		return "no block has the same centre and sides in both models, so only their totals are compared"
	}
	text := fmt.Sprintf("%s in both models, %d in A only and %d in B only; ", diag.Plural(len(c.pairs), "block is", "blocks are"), c.only(0), c.only(1))
	if c.difference(c.worst) == 0 {
		return text + "the shared ones have the same grades"
	}
	return text + fmt.Sprintf("the shared ones differ by %.4g in root mean square, and most %s", c.rms(), c.worstText())
}

// blockFailures returns a line for each way in which the blocks are past a tolerance on their grade.
func (c *comparison) blockFailures(tolerance float64) (lines []string) {
	past := 0
	for i := range c.pairs {
		if math.Abs(c.difference(i)) > tolerance*(1+compareSlack) {
			past++
		}
	}
	if past > 0 {
		lines = append(lines, fmt.Sprintf("the grades differ by more than %g in %d of %d shared blocks, and most %s", tolerance, past, len(c.pairs), c.worstText()))
	}
	for n := range c.models {
		if c.only(n) > 0 {
			lines = append(lines, fmt.Sprintf("%s estimated only in %s, which --block-tolerance does not allow", diag.Plural(c.only(n), "block is", "blocks are"), c.name(n)))
		}
	}
	return lines
}

func (c *comparison) summaryTable() *output.Table {
	t := output.NewTable("matched", "only_a", "only_b", "mean_a", "mean_b", "mean_diff", "rms_diff", "max_diff", "correlation")
	a, b, rms, worst, correlation := math.NaN(), math.NaN(), math.NaN(), math.NaN(), math.NaN()
	if c.pairs != nil {
		a, b, rms, worst = stat.Mean(c.grades[0], nil), stat.Mean(c.grades[1], nil), c.rms(), c.difference(c.worst)
		correlation = finiteOrEmpty(stat.Correlation(c.grades[0], c.grades[1], nil))
	}
	t.Add(append([]output.Cell{output.Int(len(c.pairs)), output.Int(c.only(0)), output.Int(c.only(1))}, output.Nums(a, b, b-a, rms, worst, correlation)...)...)
	return t
}

// figure draws both curves, in shares of A's totals, and the shared blocks' grades against each other.
func (c *comparison) figure(f *curveFlags) *plot.Figure {
	figure := f.curveFigure(c.models[0], [2]namedCurve{{c.name(0), c.models[0].curve}, {c.name(1), c.models[1].curve}})
	figure.Title = "B against A; shares are of A's totals"
	if c.pairs == nil {
		return figure
	}
	x, y, stride := plot.ThinDots(c.grades[0], c.grades[1])
	x, y = append(x, c.grades[0][c.worst]), append(y, c.grades[1][c.worst])
	title := "Shared blocks"
	if stride > 1 {
		title += fmt.Sprintf(", one in %d", stride)
	}
	panel := plot.New(title, "A: "+c.models[0].variable, "B: "+c.models[1].variable)
	plot.Points(panel, x, y, plot.Faint(plot.Colour(0), 0.35)).Radius = 1.2
	ends := []float64{min(floats.Min(x), floats.Min(y)), max(floats.Max(x), floats.Max(y))}
	plot.Dashed(panel, ends, ends, plot.Ink())
	figure.Columns = 2
	figure.Add(panel)
	return figure
}
