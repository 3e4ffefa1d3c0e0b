package drillhole

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
)

func TestFaults(t *testing.T) {
	down, east := geom.Vec{1000, 2000, 95}, geom.Vec{1005, 2000, 100}
	tenDown := strings.Repeat("A 0 0 90;", 9)
	// want is "severity kind row" of each problem, in order; centre is that of the first composite.
	run := func(dipDown DipDown, name string, c campaign, want string, centre []geom.Vec) {
		t.Run(name, func(t *testing.T) {
			options := Options{DipDown: dipDown, Sliver: 0.01, Length: 10, MinCoverage: 1}
			problems, _, err := Check(c.tables(), options)
			var found []string
			for _, p := range problems {
				if p.Kind != RepeatedStation || p.Row < 3 {
					found = append(found, fmt.Sprint(p.Severity, " ", p.Kind, " ", p.Row))
				}
			}
			if got := strings.Join(found, ", "); got != want {
				t.Fatalf("got %q, want %q", got, want)
			}
			options.MinCoverage = 0
			_, _, refusal := Composite(c.tables(), options)
			if fails := strings.Contains(want, "error"); (err != nil) != fails || (refusal != nil) != fails {
				t.Fatalf("errors %v and %v after %q", err, refusal, want)
			}
			if options.MinCoverage = 1; centre != nil {
				checkPoint(t, mustComposite(t, c.tables(), options).Samples[0].Centre(), centre[0])
			}
		})
	}
	check := func(name string, c campaign, want string, centre ...geom.Vec) {
		run(DipNegative, name, c, want, centre)
	}
	auto := func(name string, c campaign, want string, centre ...geom.Vec) { run(DipAuto, name, c, want, centre) }

	check("one station", campaign{surveys: "A 0 90 0"}, "", east)
	check("no station", campaign{surveys: ";"}, "warning no-survey 0", down)
	check("direction with the collar", campaign{"A 1000 2000 100 10 90 0", ";", ""}, "note no-survey 0", east)
	check("first station below collar", campaign{surveys: "A 40 90 0; A 80 95 0"}, "note first-station 0", east)
	const aimed = "A 1000 2000 100 - 90 -60"
	sloping := geom.Vec{1002.5, 2000, 100 - 2.5*math.Sqrt(3)}
	check("survey at the collar wins", campaign{aimed, "A 0 90 0", ""}, "", east)
	check("collar far from the survey", campaign{aimed, "A 50 270 -60", ""}, "warning dogleg 0")
	check("collar's direction is a code", campaign{"A 1000 2000 100 - -999 -999", "A 9 90 0", ""},
		"warning no-direction 0, note first-station 0", east)
	auto("collars signed the other way", campaign{aimed, "A 50 90 60", ""},
		"note dip-sign -1, note dip-sign -1", sloping)
	run(DipAlways, "both signs down", campaign{aimed, "A 4 90 60; A 8 90 -60", ""}, "", []geom.Vec{sloping})
	check("every hole up", campaign{surveys: "A 0 0 90"}, "warning mostly-up -1, note up-hole 0")
	check("unsorted stations", campaign{surveys: "A 80 95 0; A 0 90 0; A 40 90 0"}, "", east)
	check("station repeated", campaign{surveys: "A 0 90 0; A 0 90 0"}, "note repeated-station 1", east)
	check("station read twice", campaign{surveys: "A 0 89 0; A 0 91 0"}, "warning repeated-station 1", east)
	check("stations at odds", campaign{surveys: "A 0 90 0; A 0 120 0"}, "error repeated-station 1")
	check("vertical with no azimuth", campaign{surveys: "A 0 - -90; A 5 180 -90"}, "", down)
	check("inclined with no azimuth", campaign{surveys: "A 0 90 0; A 3 - -60"}, "warning no-direction 1", east)
	check("no station with a direction", campaign{surveys: "A 0 90 -"},
		"warning no-survey 0, warning no-direction 0", down)
	check("station with no depth", campaign{surveys: "A - 90 0"}, "error missing-number 0")
	check("azimuth 360", campaign{surveys: "A 0 360 0; A 9 0 0"}, "", geom.Vec{1000, 2005, 100})
	check("azimuth below 0", campaign{surveys: "A 0 -270 0"}, "note azimuth-range 0", east)
	check("azimuth that is a code", campaign{surveys: "A 0 -999 0"}, "error azimuth-range 0")
	check("dip past vertical", campaign{surveys: "A 0 60 -120"}, "error dip-range 0")
	check("station above the collar", campaign{surveys: "A -1 0 -90"}, "error depth-range 0")
	check("wide dogleg", campaign{surveys: "A 0 0 -60; A 100 180 -60"}, "warning dogleg 1")
	check("kink", campaign{surveys: "A 0 0 -60; A 3 0 -75"}, "warning dogleg 1")
	check("reversal", campaign{surveys: "A 0 0 0; A 50 180 0"}, "error dogleg 1")
	auto("positive down", campaign{surveys: "A 0 0 90"}, "note dip-sign -1", down)
	auto("no clear sign", campaign{surveys: "A 0 0 5; A 50 0 -5"}, "error dip-sign -1")
	auto("up-hole among down-holes", campaign{"U 1000 2000 100; A 0 0 0", "U 0 0 -90;" + tenDown, "U 0 10 1; A 0 10 1"},
		"note dip-sign -1, warning up-hole 0, note repeated-station 2", geom.Vec{1000, 2000, 105})
	check("unsorted intervals", campaign{assays: "A 5 10 1; A 0 5 1"}, "note unsorted 1", down)
	check("zero length", campaign{assays: "A 0 10 1; A 5 5 9"}, "warning zero-length 1", down)
	check("reversed", campaign{assays: "A 0 4 1; A 8 4 1"}, "error reversed 1")
	check("no end", campaign{assays: "A 0 - 1"}, "error missing-number 0")
	check("absurd depth", campaign{assays: "A 0 1e30 1"}, "error depth-range 0")
	check("overlap in two metals", campaign{assays: "A 0 3 1 1; A 1 4 1 1"}, "error overlap 1")
	check("overlap with a far row", campaign{assays: "A 0 9 1; A 1 2 1; A 5 6 1"}, "error overlap 1, error overlap 2")
	check("blank over assayed", campaign{assays: "A 0 10 1 -; A 0 10 - 2; A 0 10"}, "", down)
	check("sliver", campaign{assays: "A 0 3.05 1; A 3.04 10 1"}, "note sliver 1", down)
	check("short row is no sliver", campaign{assays: "A 0 3 1; A 2.99 3 1"}, "error overlap 1")
	check("past the end", campaign{collars: "A 1000 2000 100 8"}, "warning past-end 0")
	check("assays with no collar", campaign{assays: "A 0 1 1; B 0 1 1"}, "error no-collar 1")
	check("survey with no collar", campaign{surveys: "A 0 0 -90; B 0 0 -90"}, "warning no-collar 1")
	check("collar with no assays", campaign{collars: "A 1000 2000 100; B 0 0 0"}, "warning no-assays 1")
	check("fault in an unused hole", campaign{collars: "A 1000 2000 100; B 0 0 -"}, "warning missing-number 1")
	check("collar with no level", campaign{collars: "A 1000 2000 -"}, "error missing-number 0")
	check("collar repeated", campaign{collars: "A 1000 2000 100; a 1000 2000 100"}, "note repeated-collar 1")
	check("collars at odds", campaign{collars: "A 1000 2000 100; A 1001 2000 100"}, "error repeated-collar 1")
	check("letter case", campaign{surveys: "a 0 90 0", assays: "a 0 5 1; A 5 10 1"}, "", east)
	check("no hole name", campaign{assays: "A 0 1 1; - 1 2 1"}, "error no-hole-name 1")
	check("degrees", campaign{collars: "A 121.47312 -30.74891 380"}, "warning degrees -1")
	check("local grid", campaign{collars: "A 12.5 30.25 380"}, "")
	check("negative", campaign{assays: "A 0 1 1; A 1 2 -0.02; A 2 3 -0.05"}, "error negative 1")
	check("assay that is a code", campaign{assays: "A 0 1 1; A 1 2 1e30"}, "error missing-code 1")
	check("level that is a code", campaign{collars: "A 1000 2000 -1e30"}, "error missing-number 0")
	check("domains overlap", campaign{assays: "A 0 4 1 - ore; A 2 6 - - waste"}, "error domain-overlap 1")
	check("assay with no domain", campaign{assays: "A 0 4 1 - ore; A 4 6 1 - -"}, "warning no-domain 1")
	check("domain spelt two ways", campaign{assays: "A 0 4 1 - ore; A 4 6 1 - Ore"}, "warning domain-spelling 1")
	check("collar with a lost digit", campaign{
		"A 0 71000 0; B 50 71000 0; C 100 7100 0; D 0 71050 0; E 50 71050 0",
		"A 0 0 -90; B 0 0 -90; C 0 0 -90; D 0 0 -90; E 0 0 -90", "A 0 1 1; B 0 1 1; C 0 1 1; D 0 1 1; E 0 1 1",
	}, "warning far-collar 2")
	withFifth := func(collar string) campaign {
		return campaign{
			"A 0 7000 410; B 50 7000 412; C 100 7000 415; D 0 7050 409; E " + collar,
			"A 0 0 -90; B 0 0 -90; C 0 0 -90; D 0 0 -90; E 0 0 -90", "A 0 1 1; B 0 1 1; C 0 1 1; D 0 1 1; E 0 1 1",
		}
	}
	check("level with a lost digit", withFifth("50 7050 41"), "warning collar-level 4")
	check("level on a mine's datum", withFifth("50 7050 1411"), "warning collar-level 4")
	check("level never filled in", withFifth("2000 7050 0"), "warning collar-level 4")
	check("collar up a hill", withFifth("900 7050 700"), "")
	check("collar on a bench", withFifth("50 7050 370"), "")
	check("survey under a like name", campaign{"007 0 0 0", "7 0 90 -60", "007 0 1 1"},
		"error hole-spelling 0, warning no-collar 0")
	check("row of dashes", campaign{assays: "- - - -; A 0 10 1"}, "note no-hole-name 0", down)
	check("all at once", campaign{"A 1000 2000 100; A 0 0 0", "A 0 0 -100", "A 0 3 1; A 1 4 1; A 9 8 1; B 0 1 1"},
		"error repeated-collar 1, error dip-range 0, error overlap 1, error reversed 2, error no-collar 3")
}

func TestLostZerosGetAHint(t *testing.T) {
	problems, _, _ := Check(campaign{"DH-007 0 0 0", ";", "dh7 0 1 1"}.tables(), usual)
	if last := problems[len(problems)-1]; last.Kind != NoCollar || !strings.Contains(last.Message, "DH-007") {
		t.Errorf("got %v", problems)
	}
}

func TestDetectionLimitsOfSeveralSizes(t *testing.T) {
	for rule, want := range map[table.Negative][]float64{
		table.NegativeDetection: {0.01, 0.0025, nan, 1},
		table.NegativeMissing:   {nan, nan, nan, 1},
		table.NegativeKeep:      {-0.02, -0.005, -99, 1},
	} {
		tables, options := campaign{assays: "A 0 1 -0.02; A 1 2 -0.005; A 2 3 -99; A 3 4 1"}.tables(), usual
		options.Negative = rule
		d, err := newDatabase(tables, options)
		if err != nil || tables.Assays.Values[0][0] != -0.02 {
			t.Fatalf("%s: the input is now %v, %v", rule, tables.Assays.Values[0], err)
		}
		mustComposite(t, tables, options)
		for i, got := range d.Assays.Values[0] {
			if got != want[i] && !(math.IsNaN(got) && math.IsNaN(want[i])) {
				t.Errorf("%s, row %d: got %g, want %g", rule, i, got, want[i])
			}
		}
	}
}

func TestAPileOfRowsIsRefused(t *testing.T) {
	options := usual
	options.Overlaps = OverlapsAverage
	_, _, err := Composite(campaign{assays: strings.Repeat("A 0 1 1;", maxPile+1)}.tables(), options)
	if codes := diag.Chain(err); len(codes) == 0 || codes[0].Code != PileUp {
		t.Error("accepted")
	}
}
