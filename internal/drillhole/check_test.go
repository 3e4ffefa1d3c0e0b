package drillhole

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"geostat/internal/geom"
)

func TestFaults(t *testing.T) {
	down, east := geom.Vec{1000, 2000, 95}, geom.Vec{1005, 2000, 100}
	tenDown := strings.Repeat("A 0 0 90;", 9)
	for name, c := range map[string]struct {
		campaign
		auto   bool
		want   string   // "severity kind row", in order
		centre geom.Vec // of the first composite, unless zero
	}{
		"one station":                {campaign: campaign{surveys: "A 0 90 0"}, centre: east},
		"no station":                 {campaign: campaign{surveys: ";"}, want: "warning no-survey 0", centre: down},
		"direction with the collar":  {campaign: campaign{"A 1000 2000 100 10 90 0", ";", ""}, want: "note no-survey 0", centre: east},
		"first station below collar": {campaign: campaign{surveys: "A 40 90 0; A 80 95 0"}, want: "note first-station 0", centre: east},
		"unsorted stations":          {campaign: campaign{surveys: "A 80 95 0; A 0 90 0; A 40 90 0"}, centre: east},
		"station repeated":           {campaign: campaign{surveys: "A 0 90 0; A 0 90 0"}, want: "note repeated-station 1", centre: east},
		"station read twice":         {campaign: campaign{surveys: "A 0 89 0; A 0 91 0"}, want: "warning repeated-station 1", centre: east},
		"stations at odds":           {campaign: campaign{surveys: "A 0 90 0; A 0 120 0"}, want: "error repeated-station 1"},
		"vertical with no azimuth":   {campaign: campaign{surveys: "A 0 - -90; A 5 180 -90"}, centre: down},
		"inclined with no azimuth":   {campaign: campaign{surveys: "A 0 - -60"}, want: "error missing-number 0"},
		"azimuth 360":                {campaign: campaign{surveys: "A 0 360 0; A 9 0 0"}, centre: geom.Vec{1000, 2005, 100}},
		"azimuth below 0":            {campaign: campaign{surveys: "A 0 -270 0"}, want: "note azimuth-range 0", centre: east},
		"azimuth that is a code":     {campaign: campaign{surveys: "A 0 -999 0"}, want: "error azimuth-range 0"},
		"dip past vertical":          {campaign: campaign{surveys: "A 0 60 -120"}, want: "error dip-range 0"},
		"station above the collar":   {campaign: campaign{surveys: "A -1 0 -90"}, want: "error depth-range 0"},
		"wide dogleg":                {campaign: campaign{surveys: "A 0 0 -60; A 100 180 -60"}, want: "warning dogleg 1"},
		"kink":                       {campaign: campaign{surveys: "A 0 0 -60; A 3 0 -75"}, want: "warning dogleg 1"},
		"reversal":                   {campaign: campaign{surveys: "A 0 0 0; A 50 180 0"}, want: "error dogleg 1"},
		"positive down":              {campaign: campaign{surveys: "A 0 0 90"}, auto: true, want: "note dip-sign -1", centre: down},
		"no clear sign":              {campaign: campaign{surveys: "A 0 0 5; A 50 0 -5"}, auto: true, want: "error dip-sign -1"},
		"up-hole among down-holes": {
			campaign: campaign{"U 1000 2000 100; A 0 0 0", "U 0 0 -90;" + tenDown, "U 0 10 1; A 0 10 1"}, auto: true,
			want: "note dip-sign -1, warning up-hole 0, note repeated-station 2", centre: geom.Vec{1000, 2000, 105},
		},
		"unsorted intervals":      {campaign: campaign{assays: "A 5 10 1; A 0 5 1"}, want: "note unsorted 1", centre: down},
		"zero length":             {campaign: campaign{assays: "A 0 10 1; A 5 5 9"}, want: "warning zero-length 1", centre: down},
		"reversed":                {campaign: campaign{assays: "A 0 4 1; A 8 4 1"}, want: "error reversed 1"},
		"no end":                  {campaign: campaign{assays: "A 0 - 1"}, want: "error missing-number 0"},
		"absurd depth":            {campaign: campaign{assays: "A 0 1e30 1"}, want: "error depth-range 0"},
		"overlap in two metals":   {campaign: campaign{assays: "A 0 3 1 1; A 1 4 1 1"}, want: "error overlap 1"},
		"overlap with a far row":  {campaign: campaign{assays: "A 0 9 1; A 1 2 1; A 5 6 1"}, want: "error overlap 1, error overlap 2"},
		"blank over assayed":      {campaign: campaign{assays: "A 0 10 1 -; A 0 10 - 2; A 0 10"}, centre: down},
		"sliver":                  {campaign: campaign{assays: "A 0 3.05 1; A 3.04 10 1"}, want: "note sliver 1", centre: down},
		"short row is no sliver":  {campaign: campaign{assays: "A 0 3 1; A 2.99 3 1"}, want: "error overlap 1"},
		"past the end":            {campaign: campaign{collars: "A 1000 2000 100 8"}, want: "warning past-end 0"},
		"assays with no collar":   {campaign: campaign{assays: "A 0 1 1; B 0 1 1"}, want: "error no-collar 1"},
		"survey with no collar":   {campaign: campaign{surveys: "A 0 0 -90; B 0 0 -90"}, want: "warning no-collar 1"},
		"collar with no assays":   {campaign: campaign{collars: "A 1000 2000 100; B 0 0 0"}, want: "warning no-assays 1"},
		"fault in an unused hole": {campaign: campaign{collars: "A 1000 2000 100; B 0 0 -"}, want: "warning missing-number 1"},
		"collar with no level":    {campaign: campaign{collars: "A 1000 2000 -"}, want: "error missing-number 0"},
		"collar repeated":         {campaign: campaign{collars: "A 1000 2000 100; a 1000 2000 100"}, want: "note repeated-collar 1"},
		"collars at odds":         {campaign: campaign{collars: "A 1000 2000 100; A 1001 2000 100"}, want: "error repeated-collar 1"},
		"letter case":             {campaign: campaign{surveys: "a 0 90 0", assays: "a 0 5 1; A 5 10 1"}, centre: east},
		"no hole name":            {campaign: campaign{assays: "A 0 1 1; - 1 2 1"}, want: "error no-hole-name 1"},
		"degrees":                 {campaign: campaign{collars: "A 121.47312 -30.74891 380"}, want: "warning degrees -1"},
		"local grid":              {campaign: campaign{collars: "A 12.5 30.25 380"}},
		"negative":                {campaign: campaign{assays: "A 0 1 1; A 1 2 -0.02; A 2 3 -0.05"}, want: "error negative 1"},
		"assay that is a code":    {campaign: campaign{assays: "A 0 1 1; A 1 2 1e30"}, want: "error missing-code 1"},
		"level that is a code":    {campaign: campaign{collars: "A 1000 2000 -1e30"}, want: "error missing-number 0"},
		"domains overlap":         {campaign: campaign{assays: "A 0 4 1 - ore; A 2 6 - - waste"}, want: "error domain-overlap 1"},
		"assay with no domain":    {campaign: campaign{assays: "A 0 4 1 - ore; A 4 6 1 - -"}, want: "warning no-domain 1"},
		"domain spelt two ways":   {campaign: campaign{assays: "A 0 4 1 - ore; A 4 6 1 - Ore"}, want: "warning domain-spelling 1"},
		"collar with a lost digit": {
			campaign: campaign{
				"A 0 71000 0; B 50 71000 0; C 100 7100 0; D 0 71050 0; E 50 71050 0",
				"A 0 0 -90; B 0 0 -90; C 0 0 -90; D 0 0 -90; E 0 0 -90", "A 0 1 1; B 0 1 1; C 0 1 1; D 0 1 1; E 0 1 1",
			},
			want: "warning far-collar 2",
		},
		"survey under a like name": {campaign: campaign{"007 0 0 0", "7 0 90 -60", "007 0 1 1"}, want: "error hole-spelling 0, warning no-collar 0"},
		"row of dashes":            {campaign: campaign{assays: "- - - -; A 0 10 1"}, want: "note no-hole-name 0", centre: down},
		"all at once": {
			campaign: campaign{"A 1000 2000 100; A 0 0 0", "A 0 0 -100", "A 0 3 1; A 1 4 1; A 9 8 1; B 0 1 1"},
			want:     "error repeated-collar 1, error dip-range 0, error overlap 1, error reversed 2, error no-collar 3",
		},
	} {
		t.Run(name, func(t *testing.T) {
			options := usual
			if c.auto {
				options.DipDown = DipAuto
			}
			d, problems := Build(c.tables(), options)
			var found []string
			for _, p := range problems {
				if p.Kind != RepeatedStation || p.Row < 3 {
					found = append(found, fmt.Sprint(p.Severity, " ", p.Kind, " ", p.Row))
				}
			}
			if got := strings.Join(found, ", "); got != c.want {
				t.Fatalf("got %q, want %q", got, c.want)
			}
			if (d == nil) != strings.Contains(c.want, "error") {
				t.Fatalf("database %v after %q", d, c.want)
			}
			if c.centre != (geom.Vec{}) {
				samples, _ := composites(t, d, 10, Settings{MinCoverage: 1})
				checkPoint(t, samples[0].Centre(), c.centre)
			}
		})
	}
}

func TestLostZerosGetAHint(t *testing.T) {
	_, problems := Build(campaign{"DH-007 0 0 0", ";", "dh7 0 1 1"}.tables(), usual)
	if last := problems[len(problems)-1]; last.Kind != NoCollar || !strings.Contains(last.Message, "DH-007") {
		t.Errorf("got %v", problems)
	}
}

func TestDetectionLimitsOfSeveralSizes(t *testing.T) {
	for rule, want := range map[Negative][]float64{
		NegativeDetection: {0.01, 0.0025, nan, 1},
		NegativeMissing:   {nan, nan, nan, 1},
		NegativeKeep:      {-0.02, -0.005, -99, 1},
	} {
		tables, options := campaign{assays: "A 0 1 -0.02; A 1 2 -0.005; A 2 3 -99; A 3 4 1"}.tables(), usual
		options.Negative = rule
		mustBuild(t, tables, options)
		for i, got := range tables.Assays.Values[0] {
			if got != want[i] && !(math.IsNaN(got) && math.IsNaN(want[i])) {
				t.Errorf("%s, row %d: got %g, want %g", rule, i, got, want[i])
			}
		}
	}
}

func TestAPileOfRowsIsRefused(t *testing.T) {
	options := usual
	options.Overlaps = OverlapsAverage
	if d, _ := Build(campaign{assays: strings.Repeat("A 0 1 1;", MaxPile+1)}.tables(), options); d != nil {
		t.Error("accepted")
	}
}
