package expression

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/format/table"
)

const assays = `hole,z,a,b,Ag (g/t),rock,lode,unit,OX
007,-99,6,2,<0.2,OX,1.1,1.1,1
7,5,0.7,0,-99,sand and gravel,1.10,1.10,0
8,6,,0.1,4,,01,3,0
`

func read(t testing.TB, text string, missing ...string) *table.Table {
	tab, err := table.Read(strings.NewReader(text), "t.csv", table.Options{Missing: missing})
	if err != nil {
		t.Fatal(err)
	}
	return tab
}

// calculate returns the column v, with _ for a missing value, after the assignments in text, which ; separates.
func calculate(tab *table.Table, text string, opts table.GradeOptions) (string, diag.Log, error) {
	var assignments []Assignment
	for part := range strings.SplitSeq(text, ";") {
		a, err := ParseAssignment(part)
		if err != nil {
			return "", nil, err
		}
		assignments = append(assignments, a)
	}
	c, err := NewCalculator(tab, assignments, opts)
	if err == nil {
		err = c.Calculate(tab)
	}
	if err != nil {
		return "", nil, err
	}
	cells := slices.Repeat([]string{"_"}, tab.Len())
	for row := range cells {
		if cell := c.Cell(row, c.named(assignments[len(assignments)-1].Name)); cell.String() != "" {
			cells[row] = cell.String()
		}
	}
	return strings.Join(cells, " "), c.Messages(), nil
}

func TestValues(t *testing.T) {
	tab := read(t, assays)
	for text, want := range map[string]string{
		"v = A + 0.5 * b":                          "7 0.7 _",
		"v = -2^2 + 7 / 2":                         "-0.5 -0.5 -0.5",
		"v = max(a, b, 1) - MIN(a, b)":             "4 1 _",
		"v = z + 1":                                "-98 6 7",
		"v = `Ag (g/t)` * 2":                       "0.2 _ 8",
		"v = Ag":                                   "0.1 _ 4",
		"v = Ag == -99 ? 0 : Ag":                   "0.1 0 4",
		"v = missing(a) ? 0 : a":                   "6 0.7 0",
		"v = coalesce(a / b, Ag, -1)":              "3 -1 4",
		"v = missing(a) or a < 1":                  "0 1 1",
		"v = a < 1 OR b < 1":                       "0 1 1",
		"v = a < 1 and b > 1":                      "0 0 0",
		"v = a < 1 and b < 1":                      "0 1 _",
		"v = not a > 1":                            "0 1 _",
		"v = 0.5 < a <= 0.7":                       "0 1 _",
		"v = a + 0.1 >= 0.8":                       "1 1 _",
		"w = a + 0.1; v = w == 0.8":                "0 1 _",
		"v = a > 1 ? a : \"\"":                     "6 _ _",
		"v = floor(0.3 / 0.1) + ceil(b)":           "5 3 4",
		"v = round(1.005, 2)":                      "1.01 1.01 1.01",
		"v = round(-2.5) + round(1250, -2)":        "1297 1297 1297",
		"v = log(exp(b)) + log10(100) + sqrt(4)":   "6 4 4.1",
		"v = rock == 'ox' ? 2 : 3":                 "2 3 _",
		"v = rock == ''":                           "0 0 1",
		"v = rock not in ['OX']":                   "0 1 _",
		"v = rock > 'P'":                           "0 1 _",
		"v = coalesce(rock, 'waste')":              "OX sand and gravel waste",
		"v = lode":                                 "1.1 1.10 01",
		"v = b > 1 ? hole : lode":                  "007 1.10 01",
		"v = lode == 1.1":                          "1 0 0",
		"v = unit == '1.10'":                       "0 1 0",
		"v = hole == 7":                            "0 1 0",
		"w = lode; v = w in [1.10, 01]":            "0 1 1",
		"v = lode == unit":                         "1 1 0",
		"a = a * 2; A = a + 1":                     "13 2.4 _",
		"big = a > 1; v = big ? 'x' : big + 1":     "x 1 _",
		"t = a > 1 ? 'x' : 'y'; `a=b` = t != 'X' ": "0 1 _",
	} {
		if got, _, err := calculate(tab, text, table.GradeOptions{}); got != want {
			t.Errorf("%s gives %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestWarnings(t *testing.T) {
	tab := read(t, assays)
	for text, want := range map[string]string{
		"v = a / b":                 "missing in 1 row (line 3), where it divides",
		"v = log(b) > 0":            "missing in 1 row (line 3), where it divides",
		"v = 1 / exp(1000 * b)":     "missing in 1 row (line 2), where it divides",
		"v = sqrt(z) > 1 ? 'a' : a": "missing in 1 row (line 2), where it divides",
		"v = b == 0 ? 0 : a / b":    "",
		"v = coalesce(a / b, 0)":    "",
		"v = rock == 'OK'":          `no row has rock "OK"`,
		"v = lode == 1":             `no row has lode "1"`,
		"v = a < 0 and rock = 'OX'": "",
		"v = a == 5":                "",
		"v = unit == 1.1":           "both 1.1 and 1.10",
		"v = Ag_ppm":                "Ag_ppm is taken to mean the column Ag (g/t)",
	} {
		_, log, err := calculate(tab, text, table.GradeOptions{})
		got := strings.Join(log.Texts(diag.Warning), "\n")
		if err != nil || !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s warns %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestReadingOptions(t *testing.T) {
	tab := read(t, "a;rock\n1.234,50;X\n-1;OX\n<0,5;OX\n-0,2;OX\n", "X", "-1")
	opts := table.GradeOptions{
		Missing: []string{"X", "-1"}, BelowDetection: table.DetectionLimit, Negative: table.NegativeDetection,
	}
	for text, want := range map[string]string{"v = a": "1234.50 _ 0.5 0.2", "v = rock != 'OX'": "_ 0 0 0"} {
		if got, _, err := calculate(tab, text, opts); got != want {
			t.Errorf("%s gives %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestErrorsPointAtTheirPlace(t *testing.T) {
	tab := read(t, assays)
	for marked, want := range map[string]string{ // § stands before the place
		"é = a + §c":       `no column is called "c"`,
		"v = a +§":         "ends too soon",
		"v = a §// 2":      "no operator //",
		"v = a §/* 2 */":   "no operator /*",
		"v = a §| abs()":   "no operator |",
		"v = rock §class":  "backquotes",
		"v = 0§,5":         "decimals take a point",
		"v = max(a, 0§,5)": "decimals take a point",
		"v = 1 + §now()":   "no function now",
		"v = §sum(a)":      "no function sum",
		"v = §abs(a, b)":   "takes one value",
		"v = 2 * §'a'":     "is a text",
		"v = a > §'0.5'":   "no quotes",
		"v = a > 1 and §b": "not a condition",
		"v = a §in 1":      "takes a list",
		"v = §a ? 1 : 0":   "not a condition",
		"v = a > 1 or §2 ": "not a condition",
	} {
		before, after, _ := strings.Cut(marked, "§")
		_, _, err := calculate(tab, before+after, table.GradeOptions{})
		mark := "\n  " + strings.Repeat(" ", len([]rune(before))) + "^"
		if err == nil || !strings.Contains(err.Error(), want) || !strings.HasSuffix(err.Error(), mark) {
			t.Errorf("%s: got %v, want %s", marked, err, want)
		}
	}
	if _, _, err := calculate(tab, "w = rock; v = w + 1", table.GradeOptions{}); err == nil ||
		!strings.Contains(err.Error(), `line 2, column rock: "OX" is not a number`) {
		t.Errorf("arithmetic on a copy of labels: %v", err)
	}
}

func TestPlainConditionsAndExpressions(t *testing.T) {
	tab := read(t, `n,rock,rock class,date,z,a,b,a_b,OX
1,OX,Intrusive,2020-01-05,-9,6,2,0,1
2,sand and gravel,x > y or z=1,2021-03-01,5,1,3,9,0
3,,Breccia,,6,,1,9,0
`)
	for text, want := range map[string]string{
		"rock=OX": "1", "ROCK=ox,sand and gravel": "12", "rock=": "3", "rock!=OX": "23", "rock class=Intrusive": "1",
		"rock = sand and gravel": "2", "rock!=clay and silt": "123", "rock class=x > y or z=1": "2", "a>=1": "12",
		"date>2020-06-01": "2", "date!=2019-01-01": "123", "rock>p": "2", "a_b>1": "23", "a b>1": "23",
		"rock!=Z": "123",

		"rock != date": "12", "a > b": "1", "a != b": "12",
		"a + b >= 8": "1", "a - b > 1": "1", "-z > 5": "1", "a>1/2": "12", "2 < a": "1",
		`rock == "OX"`: "1", `rock != "OX"`: "2", `a > 1 and rock == "OX"`: "1", "n == 1 or n in [0,3,4]": "13",
		"`rock class` = 'Breccia'": "3", "a = 1 or missing(a)": "23", `date > "2020-06-01"`: "2",

		"rock!=FR and a>1": `no column is called "FR"`,
		"rock!='OX":        "never closed", "a > b +": "ends too soon", "a > c": "not one", "a + b": "not a condition",
		"a > b + 9": "leaves no rows; column a holds", "rock type=OX": `no column is called "rock type"`,
	} {
		kept, _, err := Filter(tab, []string{text}, table.GradeOptions{})
		got := fmt.Sprint(err)
		if err == nil {
			got = strings.Join(kept.Texts(0), "")
		}
		if got != want && (len(want) <= tab.Len() || !strings.Contains(got, want)) {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
	for _, text := range []string{"a>=2", "a + 0 >= 2", "rock=OX"} {
		o, _, err := Test(tab, text, table.GradeOptions{})
		if fmt.Sprint(o) != "{[true false false] [false false true]}" {
			t.Errorf("%s: got %v, %v", text, o, err)
		}
	}
}

// A random formula is written with the fewest brackets, and worked out as it is written.
func TestRandomArithmetic(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	tab := read(t, "a,b\n1.5,-4\n")
	var formula func(depth int) (text string, x float64, precedence int)
	formula = func(depth int) (string, float64, int) {
		if n := random.IntN(3); depth == 0 {
			return []string{"a", "b", "3"}[n], []float64{1.5, -4, 3}[n], 2
		}
		left, x, p := formula(random.IntN(depth))
		right, y, q := formula(depth - 1)
		n := random.IntN(4)
		if p < n/2 {
			left = "(" + left + ")"
		}
		if q <= n/2 {
			right = "(" + right + ")"
		}
		result := []float64{x + y, x - y, x * y, x / y}[n]
		if math.IsInf(result, 0) {
			result = math.NaN()
		}
		return left + "+-*/"[n:n+1] + right, result, n / 2
	}
	for range 1000 {
		text, want, _ := formula(5)
		a, _ := ParseAssignment("v=" + text)
		c, err := NewCalculator(tab, []Assignment{a}, table.GradeOptions{})
		if err != nil || c.Calculate(tab) != nil {
			t.Fatal(text, err)
		}
		if got, ok := c.Cell(0, 2).Number(); ok == math.IsNaN(want) || ok && got != want {
			t.Fatalf("%s gives %v, want %v", text, got, want)
		}
	}
}

func FuzzExpression(f *testing.F) {
	for _, seed := range []string{
		"a + 0.8 * b", `rock == "OX" ? 2 : lode`, "missing(a) OR 0 < a < 1", "coalesce(`Ag (g/t)`, '') ^ -1e308",
		"rock=OX,FR", "round(a, -400)", "lode not in [1.10, -1, 'é']", "a ?: b", "a // b", "!(a = b)", "map(a, #)",
	} {
		f.Add(seed)
	}
	tab := read(f, assays)
	f.Fuzz(func(t *testing.T, text string) {
		if kept, _, err := Filter(tab, []string{text}, table.GradeOptions{}); err == nil && kept.Len() == 0 {
			t.Errorf("%q keeps no rows, and is no error", text)
		}
		got, _, _ := calculate(tab, "v = "+text, table.GradeOptions{})
		if !strings.ContainsAny(text, `'"`) &&
			(strings.Contains(got, "Inf") || strings.Contains(got, "NaN")) {
			t.Errorf("%q gives %s", text, got)
		}
	})
}
