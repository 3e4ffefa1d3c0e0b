package drillhole

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// withLogs returns a campaign whose assay rows come from several tables: the assays, then each log.
func withLogs(collars string, tables ...string) Tables {
	t := campaign{collars: collars, assays: strings.Join(tables, ";")}.tables()
	t.Assays.Names = []string{"cu", "sg"}
	for log, rows := range tables {
		t.Assays.Log = append(t.Assays.Log, slices.Repeat([]int32{int32(log)}, strings.Count(rows, ";")+1)...)
		if log > 0 {
			t.Logs = append(t.Logs, Log{Name: fmt.Sprint("log ", log), Required: log == 1})
		}
	}
	return t
}

func TestLogs(t *testing.T) {
	const both = "A 0 0 0; B 9 0 0"
	for name, c := range map[string]struct {
		tables         Tables
		zero           bool
		want, problems string
	}{
		"unsampled core is trimmed": {
			tables: withLogs("", "A 3 8 1 - -", "A 0 20 - - a"), want: "3 7 1 - a; 7 8 1 - a",
		},
		"or counts as zero": {
			tables: withLogs("", "A 3 8 1 - -", "A 0 10 - - a"), zero: true,
			want: "0 4 0.25 - a; 4 8 1 - a; 8 10 0 - a",
		},
		"an unassayed unit is a contact": {
			tables: withLogs("", "A 0 1 1 - -; A 2 3 5 - -", "A 0 1 - - a; A 1 2 - - b; A 2 3 - - a"),
			want:   "0 1 1 - a; 2 3 5 - a",
		},
		"slivers": {
			tables: withLogs("", "A 0 2.01 1 - -; A 2.01 4.01 1 - -", "A 0.01 1 - - a; A 1.01 2 - - a; A 2 4 - - b"),
			want:   "0 2 1 - a; 2 4.01 1 - b",
		},
		"a gap in the log": {
			tables: withLogs("", "A 0 3 1 - -", "A 0 1 - - a; A 2 3 - - a"),
			want:   "0 1 1 - a; 1 2 1 -; 2 3 1 - a", problems: "warning log-gap 1",
		},
		"a repeated row": {tables: withLogs("", "A 0 3 1 - -", "A 0 3 - - a; A 0 3 - - a"), want: "0 3 1 - a"},
		"a density makes no contact": {
			tables: withLogs("", "A 0 1 1 - a; A 2 4 1 - a", "A 0 4 - 3 -"), want: "0 4 1 3 a",
		},
		"a hole with no log": {
			tables: withLogs(both, "A 0 1 1 - -; B 0 1 2 - -", "A 0 1 - - a"),
			want:   "0 1 1 - a; 0 1 2 -", problems: "warning no-log 1",
		},
		"a hole that is only logged is never zero": {
			tables: withLogs(both, "A 0 1 1 - -", "A 0 1 - - a; B 0 1 - - a"), zero: true,
			want: "0 1 1 - a", problems: "warning no-assays 1",
		},
		"but keeps its densities": {
			tables: withLogs(both, "A 0 1 1 - -", "A 0 1 - - a; B 0 1 - 3 a"), zero: true,
			want: "0 1 1 - a; 0 1 - 3 a", problems: "warning no-assays 2",
		},
		"an unknown hole": {
			tables: withLogs("", "A 0 1 1 - -", "A 0 1 - - a; Z 0 1 - - a"),
			want:   "0 1 1 - a", problems: "warning no-collar 2",
		},
		"a misspelt hole": {
			tables:   withLogs("", "A 0 1 1 - -", "A. 0 1 - - a"),
			problems: "warning no-log 0, error hole-spelling 1",
		},
		"two rocks at one depth": {
			tables: withLogs("", "A 0 3 1 - -", "A 0 2 - - a; A 1 3 - - b"), problems: "error domain-overlap 2",
		},
	} {
		o := Options{Length: 4, Sliver: 0.01, MinCoverage: 0.5, Residual: ResidualKeep, UnassayedZero: c.zero}
		o.Vertical, o.DipDown = true, DipNegative
		if got := problemsOf(c.tables, o); got != c.problems {
			t.Errorf("%s: got %q, want %q", name, got, c.problems)
		} else if c.want != "" {
			if got := describe(mustComposite(t, c.tables, o).Samples); got != c.want {
				t.Errorf("%s: got %s, want %s", name, got, c.want)
			}
		}
	}
}

// problemsOf writes the warnings and errors as "severity kind row".
func problemsOf(tables Tables, o Options) string {
	problems, _, _ := Check(tables, o)
	var found []string
	for _, p := range problems {
		if p.Severity != Note {
			found = append(found, fmt.Sprint(p.Severity, " ", p.Kind, " ", p.Row))
		}
	}
	return strings.Join(found, ", ")
}

// cell is a tenth of a unit of hole.
type cell struct {
	cu, sg       float64
	rock         string
	logged, kept bool // by any table; by the selection
}

// randomHole returns assays, a rock log and a density log with their own ends and gaps, and the same as cells.
func randomHole(random *rand.Rand) (Tables, []cell) {
	cells := slices.Repeat([]cell{{cu: nan, sg: nan}}, 300)
	tables := []string{"A 30 31 1 - -", "A 30 31 - - a", "A 30 31 - 2 -"} // so that there is always a composite
	for log := range tables {
		for from := random.IntN(30); from < len(cells); {
			to := min(from+1+random.IntN(40), len(cells))
			row := []cell{
				{cu: []float64{nan, 0, 1, 2, 7, 30}[random.IntN(6)], sg: nan, rock: "-"},
				{cu: nan, sg: nan, rock: []string{"a", "b", "c"}[random.IntN(3)]},
				{cu: nan, sg: 2 + float64(random.IntN(4)), rock: "-"},
			}[log]
			if random.IntN(5) > 0 {
				tables[log] += fmt.Sprintf(";A %g %g %g %g %s",
					float64(from)/10, float64(to)/10, row.cu, row.sg, row.rock)
				for i := from; i < to; i++ {
					switch cells[i].logged = true; log {
					case 0:
						cells[i].cu = row.cu
					case 1:
						cells[i].rock = row.rock
					default:
						cells[i].sg = row.sg
					}
				}
			}
			from = to
		}
	}
	return withLogs("", tables...), append(cells, slices.Repeat([]cell{{1, 2, "a", true, false}}, 10)...)
}

// selectCells keeps all but the dense core of rock b, a condition on two logs, through Cut and Select.
func selectCells(t *testing.T, tables *Tables, cells []cell) {
	pieces, err := tables.Cut(0)
	if err != nil {
		t.Fatal(err)
	}
	keep, a := make([]bool, len(pieces)), tables.Assays
	for i, p := range pieces {
		keep[i] = p.Rows[1] < 0 || p.Rows[2] < 0 || a.Domain[p.Rows[1]] != "b" || a.Values[1][p.Rows[2]] < 4
	}
	tables.Select(pieces, keep)
	for i, c := range cells {
		cells[i].kept = c.logged && (c.rock != "b" || !(c.sg >= 4))
	}
}

// countCells returns the means of cu and sg in some cells, whatever their coverage, and the cells that count for cu.
func countCells(cells []cell, zero, weighted bool) (cu, sg, counted float64) {
	var measured, weight float64
	for _, c := range cells {
		if c.kept && !math.IsNaN(c.sg) {
			sg, measured = sg+c.sg, measured+1
		}
	}
	sg /= measured
	for _, c := range cells {
		if !c.kept || math.IsNaN(c.cu) && !zero {
			continue
		}
		w := 1.0
		if weighted && measured > 0 {
			if w = c.sg; math.IsNaN(w) {
				w = sg
			}
		}
		if counted, weight = counted+1, weight+w; !math.IsNaN(c.cu) {
			cu += w * c.cu
		}
	}
	return cu / weight, sg, counted
}

func near(x, y float64) bool { return math.Abs(x-y) < 1e-7 || math.IsNaN(x) && math.IsNaN(y) }

// Under every option, each composite is the mean of its cells, and with no least coverage each domain keeps all its
// length and metal.
func TestLogsAgreeWithCountingCells(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for i := range 640 {
		tables, cells := randomHole(random)
		zero, weighted, selects := i&1 > 0, i&2 > 0, i&4 > 0
		o := Options{
			Length: float64(5+random.IntN(50)) / 10, UnassayedZero: zero, MinCoverage: float64(i>>3&1) / 2,
			Residual: []Residual{ResidualDrop, ResidualKeep, ResidualMerge, ResidualSpread}[i>>4&3],
		}
		for i := range cells {
			cells[i].kept = true
		}
		if selects {
			selectCells(t, &tables, cells)
		}
		if weighted {
			tables.Assays.WeightName = "sg"
		}
		r := mustComposite(t, tables, o)
		in, out := map[string]Amount{}, map[string]Amount{}
		var total, given Amount
		for _, c := range cells {
			if a := in[c.rock]; c.kept && !math.IsNaN(c.cu) {
				a.addPiece(0.1, c.cu)
				total.addPiece(0.1, c.cu)
				in[c.rock] = a
			}
		}
		var reached, weightedMetal float64
		for _, s := range r.Samples {
			within, size := cellsBetween(cells, s.From, s.To)
			cu, sg, counted := countCells(within, zero, weighted)
			for _, c := range within {
				if c.rock != s.Domain && (c.rock != "" || !math.IsNaN(c.cu)) || s.From < reached-1e-9 {
					t.Fatalf("case %d: %v crosses a contact or another composite", i, s)
				}
			}
			needed := o.MinCoverage * (s.To - s.From)
			if reached = s.To; o.Residual == ResidualDrop {
				needed = o.MinCoverage * o.Length
			}
			if counted*size < needed-1e-6 {
				cu = nan
			}
			if !near(s.Values[0], cu) || !math.IsNaN(s.Values[1]) && !near(s.Values[1], sg) {
				t.Fatalf("case %d: got %v, want %g and %g", i, s, cu, sg)
			}
			if a := out[s.Domain]; !math.IsNaN(cu) {
				plain, _, assayed := countCells(within, false, false)
				if assayed > 0 {
					a.addPiece(assayed*size, plain)
					given.addPiece(assayed*size, plain)
				}
				out[s.Domain] = a
			}
			for _, c := range within {
				if c.kept && !math.IsNaN(c.cu+cu+sg) {
					weightedMetal += size * c.cu * map[bool]float64{false: c.sg, true: sg}[math.IsNaN(c.sg)]
				}
			}
		}
		for rock, a := range in {
			if o.MinCoverage == 0 && !(near(a.Length, out[rock].Length) && near(a.Metal, out[rock].Metal)) {
				t.Fatalf("case %d, rock %q: %v in, %v out", i, rock, a, out[rock])
			}
		}
		b, w := r.Balances[0], r.Balances[0].Weighted
		if !near(b.In.Metal, total.Metal) || !near(b.Out.Metal, given.Metal) || !near(b.Out.Length, given.Length) ||
			!near(b.Dropped.Metal, total.Metal-given.Metal) || !near(b.Dropped.Length, total.Length-given.Length) ||
			weighted && !(near(w.Out, weightedMetal) && near(w.In+w.Filled, w.Out+w.Dropped)) {
			t.Fatalf("case %d: the balance is %+v, for %v in and %v out", i, b, total, given)
		}
	}
}

// cellsBetween returns the cells between two depths, each cut in equal parts so that both depths fall between two, and
// the length of a part.
func cellsBetween(cells []cell, from, to float64) (within []cell, size float64) {
	whole := func(x float64) bool { return math.Abs(x-math.Round(x)) < 1e-7 }
	parts := 1.0
	for !whole(10*from*parts) || !whole(10*to*parts) {
		parts++
	}
	for i := math.Round(10 * from * parts); i < math.Round(10*to*parts); i++ {
		within = append(within, cells[int(i)/int(parts)])
	}
	return within, 0.1 / parts
}

func TestWeights(t *testing.T) {
	for name, c := range map[string]struct {
		assays, weight, want, problems string
	}{
		"by density":             {"A 0 1 30 4.5; A 1 2 0 2.7", "sg", "0 2 18.75 3.6", ""},
		"one is missing":         {"A 0 1 30 4; A 1 2 0 2; A 2 3 10", "sg", "0 3 16.6667 3", ""},
		"all are missing":        {"A 0 1 30; A 1 2 0", "sg", "0 2 15 -", ""},
		"a density of 0":         {"A 0 1 30 4; A 1 2 0 0", "sg", "0 2 15 4", "warning bad-weight 1"},
		"no detection limit":     {"A 0 1 30 4; A 1 2 0 -1", "sg", "0 2 15 4", "warning bad-weight 1"},
		"a recovery of 0":        {"A 0 1 30 90; A 1 2 5 0", "recovery", "0 2 30 45", ""},
		"nothing is recovered":   {"A 0 1 30 0; A 1 2 10 0", "recovery", "0 2 20 0", ""},
		"a weight is not a mean": {"A 0 1 30 3; A 1 2 10 1; A 4 8 - 1", "", "0 4 25", ""},
	} {
		tables, o := campaign{assays: c.assays}.tables(), usual
		a := &tables.Assays
		if a.Names[1], a.WeightName, o.Negative = c.weight, c.weight, "detection"; c.weight == "" {
			a.Names, a.Values, a.WeightName, a.Weights = a.Names[:1], a.Values[:1], "sg", a.Values[1]
		}
		if got := describe(mustComposite(t, tables, o).Samples); got != c.want || problemsOf(tables, o) != c.problems {
			t.Errorf("%s: got %s and %q, want %s and %q", name, got, problemsOf(tables, o), c.want, c.problems)
		}
	}
}

func TestDuplicateHoles(t *testing.T) {
	const (
		together, apart = "A 0 0 0; B 0 0 0", "A 0 0 0; B 30 0 0"
		alike, fan      = "A 0 0 -90; B 0 0 -90", "A 0 0 -90; B 0 0 -45"
		graded          = "A 0 2 1; A 2 4 2; A 4 6 3; A 6 8 4; A 8 10 5;"
		barren          = "A 0 5 0.01; A 5 10 0.01;"
	)
	twice := func(rows string) string { return rows + strings.ReplaceAll(rows, "A", "B") }
	for name, c := range map[string]struct {
		campaign
		warns bool
	}{
		"a copy":                  {campaign{together, alike, twice(barren)}, true},
		"a copy, surveyed anew":   {campaign{together, fan, twice(graded)}, true},
		"a wedge":                 {campaign{together, alike, twice(graded) + "A 10 12 1; B 10 12 2"}, false},
		"a wedge from the bottom": {campaign{together, alike, twice(graded) + "B 10 12 2"}, false},
		"a barren fan":            {campaign{together, fan, twice(barren)}, false},
		"another collar":          {campaign{apart, alike, twice(barren)}, false},
	} {
		got := problemsOf(c.tables(), usual)
		if (got == "warning duplicate-hole 1") != c.warns || !c.warns && got != "" {
			t.Errorf("%s: got %q", name, got)
		}
	}
}
