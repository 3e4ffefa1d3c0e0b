package legacy

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/blockmodel/classify"
	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/format/table"
)

// classifyMostHoles is the N of the last distance_N.
const classifyMostHoles = 9

// classifyNames finds what the names in rules stand for.
type classifyNames struct {
	table    *table.Table
	variable string
	options  table.GradeOptions
	measures []classify.Measure // those taken from the samples
	measured [][]float64        // by measure, then by row
	numbers  map[int][]float64  // the columns read so far
}

func classifyMeasureName(m classify.Measure) string {
	if m == classify.Spacing {
		return "spacing"
	}
	return "distance_" + strconv.Itoa(int(m))
}

// classifyMeasure returns the measure of that name, or -1.
func classifyMeasure(name string) classify.Measure {
	for m := classify.Spacing; m <= classifyMostHoles; m++ {
		if strings.EqualFold(name, classifyMeasureName(m)) {
			return m
		}
	}
	return -1
}

func (n *classifyNames) addMeasures(rules []classify.Rule) {
	n.measures = []classify.Measure{classify.Spacing}
	for _, rule := range rules {
		for _, c := range rule.Conditions {
			if m := classifyMeasure(c.Name); m >= 0 && !slices.Contains(n.measures, m) {
				n.measures = append(n.measures, m)
			}
		}
	}
	slices.Sort(n.measures)
}

// column returns the variable's own column of that name, such as CU_slope for slope, or else the column so called.
func (n *classifyNames) column(name string) (int, error) {
	if _, ok := n.table.Find(n.variable + "_" + name); ok {
		return n.table.Column(n.variable + "_" + name)
	}
	col, err := n.table.Column(name)
	if _, ok := n.table.Find(name); ok || err == nil {
		return col, err
	}
	if classifyMeasure(name) >= 0 {
		return -1, cli.Usagef("--rule: %s needs --samples", name)
	}
	var choices []string
	for _, header := range n.table.Header {
		if short, ok := strings.CutPrefix(table.Key(header), table.Key(n.variable)+"_"); ok {
			header = short
		}
		choices = append(choices, header)
	}
	return -1, cli.Usagef("--rule: %s has nothing called %q; choose from %s, or with --samples, spacing and distance_1 to distance_%d",
		n.table.Name, name, strings.Join(choices, ", "), classifyMostHoles)
}

// check finds the mistakes in the rules before any long work.
func (n *classifyNames) check(rules []classify.Rule) error {
	for _, rule := range rules {
		for _, c := range rule.Conditions {
			numeric := true
			if !slices.Contains(n.measures, classifyMeasure(c.Name)) {
				col, err := n.column(c.Name)
				if err != nil {
					return err
				}
				numeric = !c.Numeric() && n.table.IsNumeric(col)
			}
			if numeric && !c.Numeric() {
				return cli.Usagef("--rule: %s compares numbers with a text", c)
			}
		}
	}
	return nil
}

// compile returns the tests of each rule, once check has passed.
func (n *classifyNames) compile(a *cli.App, rules []classify.Rule, estimated []int) ([][]classify.Test, error) {
	tests := make([][]classify.Test, len(rules))
	for r, rule := range rules {
		for _, c := range rule.Conditions {
			test, err := n.test(a, c, estimated)
			if err != nil {
				return nil, err
			}
			tests[r] = append(tests[r], test)
		}
	}
	return tests, nil
}

func (n *classifyNames) test(a *cli.App, c classify.Condition, estimated []int) (classify.Test, error) {
	if k := slices.Index(n.measures, classifyMeasure(c.Name)); k >= 0 {
		return c.OnNumbers(n.measured[k]), nil
	}
	t := n.table
	col, err := n.column(c.Name)
	if err != nil {
		return nil, err
	}
	if !c.Orders() && (!c.Numeric() || !t.IsNumeric(col)) {
		test, absent := c.OnTexts(t.Len(), func(row int) string { return t.Text(row, col) })
		if len(absent) > 0 {
			a.Warnf("%s: no block has %s %s; check the rule's %s", t.Name, t.Header[col], strings.Join(absent, " or "), c)
		}
		return test, nil
	}
	if n.numbers[col] == nil {
		if n.numbers[col], err = n.read(a, col, estimated); err != nil {
			return nil, err
		}
	}
	return c.OnNumbers(n.numbers[col]), nil
}

// read converts a column, and counts the estimated blocks that lack it.
func (n *classifyNames) read(a *cli.App, col int, estimated []int) (values []float64, err error) {
	t := n.table
	var notes diag.Log
	if t.Plays(col, table.X, table.Y, table.Z) {
		values, err = t.Numbers(col)
	} else {
		values, notes, err = t.Grades(col, n.options)
	}
	if err != nil {
		return nil, err
	}
	a.Print(notes)
	var lacking table.Tally
	for _, row := range estimated {
		if math.IsNaN(values[row]) {
			lacking.Add(t.Line(row))
		}
	}
	if lacking.Count > 0 {
		a.Warnf("%s: no condition on %s holds in %s where it is missing", t.Name, t.Header[col], lacking.Of("estimated block"))
	}
	return values, nil
}
