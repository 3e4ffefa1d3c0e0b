package audit

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"geostat/internal/blockmodel"
	"geostat/internal/geom"
	"geostat/internal/report"
	doc "geostat/internal/report/audit/document"
)

// rowOfBlocks returns the data of blocks of 1,000 m³ along x, with metals in percent. The cut-off is on the first.
func rowOfBlocks(t *testing.T, density float64, names []string, grades [][]float64, labels map[string][]string) Data {
	blocks := &blockmodel.Blocks{Dim: 3, Values: map[string][]float64{}, Labels: labels}
	for i := range grades[0] {
		blocks.Centres = append(blocks.Centres, geom.Vec{10 * float64(i%50), 10 * float64(i/50)})
		blocks.Sizes = append(blocks.Sizes, geom.Vec{10, 10, 10})
	}
	for m, name := range names {
		blocks.Values[name] = grades[m]
	}
	var d Data
	for _, name := range names {
		mass := blockmodel.Mass{Density: blockmodel.Attribute{Value: density}}
		e, _, err := blockmodel.ReadEstimate(blocks, name, mass, blockmodel.Request{})
		if err != nil {
			t.Fatal(err)
		}
		d.Metals = append(d.Metals, Metal{report.Metal{Name: name, Unit: report.Percent}, e})
		d.Parts.List = append(d.Parts.List, report.Part{Estimate: e})
	}
	d.Estimate = d.Metals[0].Estimate
	return d
}

func build(t *testing.T, d Data, o Options) *doc.Page {
	page, _, err := Build(d, o)
	if err != nil {
		t.Fatal(err)
	}
	return page
}

// rowsOf returns the rows of the tables of a name, each as one text.
func rowsOf(p *doc.Page, name string) (rows []string) {
	for _, s := range slices.Concat(p.Sections, p.Appendices) {
		for _, part := range s.Parts {
			if part.Table != nil && part.Table.Name == name {
				for _, row := range part.Table.Rows {
					rows = append(rows, strings.Trim(fmt.Sprint(row.Cells), "[]"))
				}
			}
		}
	}
	return rows
}

func expect(t *testing.T, p *doc.Page, name string, want ...string) {
	t.Helper()
	if got := rowsOf(p, name); !slices.Equal(got, want) {
		t.Errorf("the table %s is\n%s\nwant\n%s", name, strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

// Each block is 2,000 t, and the sums are by hand. Lead is missing in one Measured block, and in the Inferred one.
func TestInferredAndUnclassifiedAreInNoTotal(t *testing.T) {
	nan := math.NaN()
	d := rowOfBlocks(t, 2, []string{"Zn_pct", "Pb_pct"},
		[][]float64{{2, 4, 6, 0.5, 8.26, 50, 70, 30}, {1, nan, 3, 9, nan, 1, 1, 1}},
		map[string][]string{
			"class":  {"Measured", "MEASURED", "indicated", "Indicated", "Inferred", "", "Unclassified", "Target"},
			"domain": {"1.10", "1.1", "1.10", "1.1", "1.1", "1.1", "1.1", "1.1"},
		})
	d.DomainColumn = "domain"
	page := build(t, d, Options{By: "class", Cutoff: 1, Cutoffs: []float64{0, 5}})
	expect(t, page, "Resource",
		"Measured 4,000 3.00 1.00† 120 20.0†", "Indicated 2,000 6.00 3.00 120 60.0",
		"Measured and Indicated 6,000 4.00 2.00† 240 80.0†", "Inferred 2,000 8.3 – 170 –")
	expect(t, page, "No resource", "Target 2,000 30.0 1.00 600 20.0", "Unclassified 4,000 60.0 1.00 2,400 40.0")
	expect(t, page, "By domain",
		"1.1 Measured 2,000 4.00 – 80 –", "1.1 Measured and Indicated 2,000 4.00 – 80 –",
		"1.1 Inferred 2,000 8.3 – 170 –",
		"1.10 Measured 2,000 2.00 1.00 40 20.0", "1.10 Indicated 2,000 6.00 3.00 120 60.0",
		"1.10 Measured and Indicated 4,000 4.00 2.00 160 80.0")
	expect(t, page, "Cut-offs",
		"Measured and Indicated 0 8,000 3.12 4.33† 250 260†", "Measured and Indicated 1 6,000 4.00 2.00† 240 80.0†",
		"Measured and Indicated 5 2,000 6.00 3.00 120 60.0",
		"Inferred 0 2,000 8.3 – 170 –", "Inferred 1 2,000 8.3 – 170 –", "Inferred 5 2,000 8.3 – 170 –")
	got := fmt.Sprint(page.Headlines)
	if want := "[{Measured and Indicated 6,000 t at 4.00% Zn [4.00% Zn, 240 t contained 2.00% Pb, 80.0 t contained, " +
		"in 67% of the tonnes]} " +
		"{Inferred 2,000 t at 8.3% Zn [8.3% Zn, 170 t contained Pb is not estimated]}]"; got != want {
		t.Errorf("the headlines are %s", got)
	}
	if want := "Pb_pct lacks an estimate in 33% of the tonnes of Measured and Indicated and all the tonnes of " +
		"Inferred"; len(page.Warnings) != 1 || !strings.HasPrefix(page.Warnings[0].Text, want) {
		t.Errorf("the warnings are %q", page.Warnings)
	}
}

func TestClassesOfOtherNamesAreNotAddedUp(t *testing.T) {
	grades := [][]float64{{1, 2, 3}}
	page := build(t, rowOfBlocks(t, 2, []string{"Cu"}, grades, map[string][]string{"cat": {"INF", "IND", ""}}),
		Options{By: "cat"})
	expect(t, page, "Resource", "IND 2,000 2.00 40.0", "INF 2,000 1.00 20.0")
	expect(t, page, "No resource", "Unclassified 2,000 3.00 60.0")

	page = build(t, rowOfBlocks(t, 2, []string{"Cu"}, grades, map[string][]string{"class": {"", "unclassified", ""}}),
		Options{By: "class"})
	expect(t, page, "Resource")
	if expect(t, page, "Cut-offs"); page.Headlines[0].Value != "none" {
		t.Errorf("with no class, the headlines are %v", page.Headlines)
	}
}

func TestAClassHasOneColourWhateverOthersThereAre(t *testing.T) {
	colours := map[string]color.NRGBA{}
	for _, classes := range [][]string{
		{"Inferred", "Indicated", "Measured"}, {"Inferred", "", "A"}, {"Indicated", "A", ""},
	} {
		labels := map[string][]string{"c": classes}
		b := &builder{Data: rowOfBlocks(t, 2, []string{"Cu"}, [][]float64{{1, 2, 3}}, labels)}
		b.By = "c"
		if err := cmp.Or(b.takeSurvey(), b.findClasses()); err != nil {
			t.Fatal(err)
		}
		b.statement.arrange(true)
		drawn := b.drawnClasses()
		for _, c := range b.statement.lines { // of the curves
			if i := slices.Index(drawn.Names, c.label); i >= 0 && drawn.Colours[i] != c.colour {
				t.Errorf("%s has one colour in the curves and another in the sections", c.label)
			}
		}
		for i, name := range drawn.Names {
			for other, colour := range colours {
				if (other == name) != (colour == drawn.Colours[i]) {
					t.Errorf("among %q, %s is %v; elsewhere %s is %v", classes, name, drawn.Colours[i], other, colour)
				}
			}
			colours[name] = drawn.Colours[i]
		}
	}
}

func TestGradesAreNamedWithOneUnit(t *testing.T) {
	for _, c := range []struct{ column, unit, want string }{
		{"Zn_pct", "", "2% Zn"}, {"ZnEq", "", "2% ZnEq"}, {"zn_eq_pct", "", "2% zn_eq"}, {"AgEq", "", "2 g/t AgEq"},
		{"NSR", "", "2 NSR"}, {"NSR", "$/t", "2 $/t NSR"}, {"Zn", "%", "2% Zn"},
	} {
		b := &builder{Options: Options{Cutoff: 2, CutoffUnit: c.unit}}
		b.Estimate = &blockmodel.Estimate{Variable: c.column}
		b.Metals = []Metal{{Metal: report.Metal{Name: "Zn_pct", Unit: report.Percent}},
			{Metal: report.Metal{Name: "Ag_ppm", Unit: report.GramsPerTonne}}}
		if b.nameGrades(); b.cutoffText() != c.want {
			t.Errorf("got %s, want %s", b.cutoffText(), c.want)
		}
	}
}

func TestAPredictionOfNextToNothingGivesNoDifference(t *testing.T) {
	own, predicted := report.Total{Tonnes: 5000, Content: 9000}, report.Total{Tonnes: 0.04, Content: 0.08}
	if got := fmt.Sprint(differences(own, predicted, 1e6)); got != "[– – –]" {
		t.Errorf("got %s", got)
	}
	predicted = report.Total{Tonnes: 4000, Content: 8000}
	if got := fmt.Sprint(differences(own, predicted, 1e6)); got != "[+25.0 -10.0 +12.5]" {
		t.Errorf("got %s", got)
	}
}

// The body keeps its length from 4 metals in 25 domains to 4 in 50, and the appendix agrees with a plain sum.
func TestManyDomainsGoToTheAppendices(t *testing.T) {
	var lengths []int
	for _, domains := range []int{25, 50} {
		random, grades := rand.New(rand.NewPCG(1, 2)), make([][]float64, 4)
		labels := map[string][]string{}
		var tonnes, metal float64
		for i := range 3000 {
			for m := range grades {
				grades[m] = append(grades[m], math.Exp(random.NormFloat64()))
			}
			class := []string{"Measured", "Indicated", "Inferred", ""}[random.IntN(4)]
			labels["class"] = append(labels["class"], class)
			labels["domain"] = append(labels["domain"], fmt.Sprint("D", i%domains))
			if i%domains == 7 && grades[0][i] >= 0.8 && (class == "Measured" || class == "Indicated") {
				tonnes, metal = tonnes+3, metal+30*grades[3][i]
			}
		}
		d := rowOfBlocks(t, 3, []string{"A", "B", "C", "D"}, grades, labels)
		d.DomainColumn, d.Parts = "domain", report.Parts{Column: "domain"}
		for _, m := range d.Metals {
			parts, _, _ := report.SplitDomains(m.Estimate, "domain")
			d.Parts.List = append(d.Parts.List, parts...)
		}
		page, parts := build(t, d, Options{By: "class", Cutoff: 0.8}), 0
		for _, s := range page.Sections {
			parts += len(s.Parts)
		}
		rows := rowsOf(page, "By domain")
		at := slices.IndexFunc(rows, func(r string) bool { return strings.HasPrefix(r, "D7 Measured and") })
		row := strings.Fields(rows[at])
		got := row[4] + " " + row[len(row)-1]
		if want := fmt.Sprint(doc.Significant(tonnes/1000, 2), " ", doc.Significant(metal/1000, 2)); got != want {
			t.Errorf("D7 has Mt and kt of %s, want %s", got, want)
		}
		if lengths = append(lengths, parts); page.Appendices[0].Title != "Resource by domain" {
			t.Errorf("the first appendix is %s", page.Appendices[0].Title)
		}
	}
	if lengths[0] != lengths[1] {
		t.Errorf("the body has %v parts", lengths)
	}
}

func TestBuildCollectsTheWarningsOfItsJobs(t *testing.T) {
	page, log, err := Build(rowOfBlocks(t, 25, []string{"Cu"}, [][]float64{{2, 4}}, nil), Options{})
	if err != nil || log[0].Code != blockmodel.HighDensity || len(page.Warnings) != 1 ||
		page.Warnings[0].Text != log[0].Text {
		t.Errorf("the log has %v, and the page %v: %v", log, page.Warnings, err)
	}
}
