package table

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"geostat/internal/diag"
)

func TestNumbersAreCorrectlyRounded(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		x := random.NormFloat64() * math.Pow(10, float64(random.IntN(24)-8))
		text := strconv.FormatFloat(x, "ffe"[random.IntN(3)], random.IntN(19), 64)
		want, _ := strconv.ParseFloat(text, 64)
		for mark, written := range map[byte]string{'.': text, ',': strings.Replace(text, ".", ",", 1)} {
			if got, ok := parseNumber(written, mark); !ok || math.Float64bits(got) != math.Float64bits(want) {
				t.Fatalf("%s: got %v, want %v", written, got, want)
			}
		}
	}
}

func TestTextThatIsNoNumber(t *testing.T) {
	for _, text := range []string{
		"1.O5", ".", "-", "+", "-.", "--1", "1-", "1-2", "1.2.3", "1e", "e5", "1e999", "Inf", "infinity", "nan", "0x10",
		"1_000",
		"12D3", "1 2", "1,23", "1,2345", "0,123", "1234,567", "1,234 567", "(3)", "5%", "2020-01-02",
	} {
		if x, ok := parseNumber(text, '.'); ok {
			t.Errorf("%q read as %v", text, x)
		}
	}
}

func TestDecimalMarks(t *testing.T) {
	for _, c := range []struct {
		text string
		mark byte
		want string // in the values, the notes or the error
	}{
		{"a;b\n1,234;1\n", 0, string(UnclearDecimal)},
		{"a;b\n1,234;1\n", ',', "[[1.234]]"},
		{"a;b\n1,234;1\n", '.', "[[1234]]"},
		{"a;b\n1.234;1\n", 0, "[[1.234]]"},
		{"a;b\n1,234;0,5\n", 0, "[[1.234]]"},
		{"a;b\n1,234;<0,05\n", 0, "[[1.234]]"},
		{"a;b\n1.234;0,5\n", 0,
			"[[1234]] [s.csv: column a: took the point for a thousands separator in 1 value (line 2)"},
		{"a,b\n\"1,234\",0.5\n", 0, "[[1234]] [s.csv: column a: took the comma"},
		{"a;b\n1.234;0,5\n1.5;2,5\n", 0, "[[1.234 1.5]]"},
		{"a;b;c\n1.234;0,5;0.5\n", 0, "ambiguous"},
		{"a;b\n1.234;1\n2.345;2\n3.456;1,2\n4.567;x\n", 0, "[[1.234 2.345 3.456 4.567]]"},
		{"a;b\n0,5;1\n1.5;1\n2,5;1\n", 0, `line 3, column a: "1.5" has a decimal point`},
		{"a;b\n0.5;1\n1,5;1\n2.5;1\n", 0, `line 3, column a: "1,5" has a decimal comma`},
	} {
		tab := mustRead(t, c.text, Options{Decimal: c.mark})
		values, err := numbersOf(tab, "a")
		if got := fmt.Sprintln(values, tab.Notes.Texts(diag.Note), withCodes(err)); !strings.Contains(got, c.want) {
			t.Errorf("%q: got %s want %s", c.text, got, c.want)
		}
	}
}

func column(t *testing.T, cells string, opts Options) *Table {
	return mustRead(t, "x,au\n0,"+strings.ReplaceAll(cells, " ", "\n0,")+"\n", opts)
}

func TestGrades(t *testing.T) {
	for _, c := range []struct {
		cells      string
		opts       GradeOptions
		want, note string
	}{
		{"1  NA nan - NS n/a", GradeOptions{}, "[1 NaN NaN NaN NaN NaN NaN]", ""},
		{"1 -99 -999.0 -9999 -1.0E+21", GradeOptions{}, "[1 NaN NaN NaN NaN]",
			"4 values (the first at line 3) of -99 or -999 or -9999 or -1e+21"},
		{"1 -99 -0.5", GradeOptions{}, "[1 -99 -0.5]", "negative too -99}"},
		{"1 -99 -0.5", GradeOptions{Missing: []string{"-0.50"}}, "[1 NaN NaN]",
			"1 value (line 4) with a missing-value code"},
		{"1 lost 0 <1", GradeOptions{Missing: []string{"LOST", "0"}, BelowDetection: DetectionZero}, "[1 NaN NaN 0]",
			"read as zero"},
		{"<0.01 ≤0.5 1", GradeOptions{}, "[0.005 0.25 1]", "2 values (the first at line 2) below the detection limit"},
		{"<0.01 1", GradeOptions{BelowDetection: DetectionLimit}, "[0.01 1]", "read as the limit"},
		{"<0.01 1", GradeOptions{BelowDetection: DetectionMissing}, "[NaN 1]", "read as missing"},
		{">10 >=5", GradeOptions{}, "[10 5]", "2 values (the first at line 2) above"},
	} {
		values, notes, err := column(t, c.cells, Options{}).Grades(1, c.opts)
		if got := fmt.Sprint(values); got != c.want || !strings.Contains(fmt.Sprint(notes), c.note) ||
			c.note == "" && notes != nil {
			t.Errorf("%q: got %s, %q, %v; want %s, %q", c.cells, got, notes, err, c.want, c.note)
		}
	}
	for cell, part := range map[string]string{"1.O5": string(NotGrade), "Inf": "finite", "1e999": "finite",
		"#DIV/0!": "spreadsheet", "ND": "not a number", "<-1": "not a number"} {
		_, _, err := column(t, "1 "+cell, Options{}).Grades(1, GradeOptions{})
		wantError(t, err, "s.csv: line 3, column au: ", cell, part)
	}
}

func TestCodesInCoordinatesAreCoordinates(t *testing.T) {
	tab := column(t, "-99 0 lost", Options{Missing: []string{"0", "lost"}})
	if values, err := tab.Numbers(1); fmt.Sprint(values) != "[-99 0 NaN]" {
		t.Errorf("got %v, %v", values, err)
	}
	_, err := column(t, "1 <2", Options{}).Numbers(1)
	wantError(t, err, "line 3", "not a number")
}

func TestIsNumeric(t *testing.T) {
	for cells, want := range map[string]bool{"1 NA <2": true, "NA NA": false, "1 a": false} {
		if got := column(t, cells, Options{}).IsNumeric(1); got != want {
			t.Errorf("%q: got %v", cells, got)
		}
	}
}

func TestPointsBetweenThousandsAreNamed(t *testing.T) {
	_, err := numbersOf(mustRead(t, "x;y\n1;7.145.000\n", Options{}), "y")
	wantError(t, err, "points between its thousands", string(ThousandsPoints))
}
