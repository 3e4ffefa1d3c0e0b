package drillhole

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"geostat/internal/geom"
)

var nan = math.NaN()

// campaign writes three tables as rows separated by semicolons, with "-" for a missing field.
// An assay row is hole, from, to, cu, and perhaps ni and a domain. Empty tables default to one vertical hole A.
type campaign struct{ collars, surveys, assays string }

func parseRows(text string, numbers int) (holes []string, columns [][]float64, labels []string) {
	columns = make([][]float64, numbers)
	for row := range strings.SplitSeq(text, ";") {
		fields := strings.Fields(row)
		if len(fields) == 0 {
			continue
		}
		holes = append(holes, strings.Trim(fields[0], "-"))
		for i := range columns {
			value := nan
			if i+1 < len(fields) && fields[i+1] != "-" {
				value, _ = strconv.ParseFloat(fields[i+1], 64)
			}
			columns[i] = append(columns[i], value)
		}
		if len(fields) > numbers+1 {
			labels = append(labels, strings.Trim(fields[numbers+1], "-"))
		}
	}
	return holes, columns, labels
}

func (c campaign) tables() Tables {
	if c.collars == "" {
		c.collars = "A 1000 2000 100"
	}
	if c.surveys == "" {
		c.surveys = "A 0 0 -90"
	}
	if c.assays == "" {
		c.assays = "A 0 10 1"
	}
	var t Tables
	holes, n, _ := parseRows(c.collars, 6)
	t.Collars = Collars{Hole: holes, X: n[0], Y: n[1], Z: n[2], Length: n[3], Azimuth: n[4], Dip: n[5]}
	holes, n, _ = parseRows(c.surveys, 3)
	t.Surveys = Surveys{Hole: holes, Depth: n[0], Azimuth: n[1], Dip: n[2]}
	holes, n, labels := parseRows(c.assays, 4)
	t.Assays = Assays{Hole: holes, From: n[0], To: n[1], Names: []string{"cu", "ni"}, Values: n[2:], Domain: labels}
	return t
}

var usual = Options{DipDown: DipNegative, Sliver: 0.01, Length: 4}

func mustComposite(t testing.TB, tables Tables, options Options) *Result {
	t.Helper()
	result, _, err := Composite(tables, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// describe writes samples as "from to cu ni domain", with thickness first for intercepts, separated by semicolons.
func describe(samples []Sample) string {
	var rows []string
	for _, s := range samples {
		numbers := append([]float64{s.From, s.To}, s.Values...)
		if s.Thickness > 0 {
			numbers = slices.Insert(numbers, 0, s.Thickness)
		}
		row := ""
		for _, x := range numbers {
			row += strings.Replace(strconv.FormatFloat(x, 'g', 6, 64), "NaN", "-", 1) + " "
		}
		rows = append(rows, strings.TrimSpace(row+s.Domain))
	}
	return strings.Join(rows, "; ")
}

func checkPoint(t *testing.T, got, want geom.Vec) {
	t.Helper()
	if !(got.Sub(want).Norm() < 1e-8) {
		t.Errorf("got %v, want %v", got, want)
	}
}
