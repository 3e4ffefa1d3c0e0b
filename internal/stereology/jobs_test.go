package stereology

import (
	"math"
	"slices"
	"testing"

	"geostat/internal/diag"
)

func warns(log diag.Log, code diag.Code) bool {
	return slices.ContainsFunc(log, func(m diag.Message) bool { return m.Code == code && m.Severity == diag.Warning })
}

// chords returns the chords of a unit diameter at n even depths.
func chords(n int) (lengths []float64) {
	for i := range n {
		depth := (float64(i) + 0.5) / float64(n)
		lengths = append(lengths, math.Sqrt(1-depth*depth))
	}
	return lengths
}

// A plane cuts balls of diameter 1 that lie in a layer 1 deep.
func TestBalls(t *testing.T) {
	r, log, err := Balls(chords(400), nil, Options{Area: 2000})
	if err != nil || log.Texts(diag.Warning) != nil {
		t.Fatal(log, err)
	}
	near(t, "diameter", r.Mean(), 1, 0.02)
	near(t, "number", r.Total(), 0.2, 0.03)
	_, log, err = Balls(chords(20), slices.Repeat([]float64{2}, 20), Options{Area: 1})
	if err != nil || !warns(log, FewMeasurements) || !warns(log, BallsOverlap) {
		t.Errorf("40 profiles on too small an area: %v, %v", log, err)
	}
}

// A plane shows a ball of diameter 5 wider than 3 from a layer 4 deep.
func TestProfiles(t *testing.T) {
	r, _, err := Profiles([]float64{5}, nil, Options{Volume: 10, ClassWidth: 3})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "narrow profiles", r.Classes[0].Value, 0.1, 1e-12)
	near(t, "wide profiles", r.Classes[1].Value, 0.4, 1e-12)
}

func TestDoublets(t *testing.T) {
	apparent := chords(80)
	for i, v := range apparent {
		apparent[i] = 2 / v
	}
	r, log, err := Doublets(apparent, nil, Options{})
	if err != nil || !warns(log, FewMeasurements) {
		t.Fatal(log, err)
	}
	near(t, "spacing", r.Median(), 2, 0.03)
}

func TestSegmentsAsLongAsTheDiscs(t *testing.T) {
	var diameters, phi []float64
	for d := 0.1; d < 1.25; d += 0.05 {
		diameters, phi = append(diameters, d), append(phi, inside(d, 1))
	}
	if _, log, err := Segments(diameters, phi, Options{}); err != nil || !warns(log, LargeSizesUnsure) {
		t.Error(log, err)
	}
}

func TestJobsRefuseBadInput(t *testing.T) {
	good, six := Options{Area: 1, Volume: 1}, []float64{1, 2, 3, 4, 5, 6}
	for i, c := range []struct {
		job           func(sizes, values []float64, o Options) (*Result, diag.Log, error)
		sizes, values []float64
		options       Options
	}{
		{Balls, six, nil, Options{}},
		{Balls, six, nil, Options{Area: 1, Thickness: -1}},
		{Balls, six, []float64{1, 1, 1, 1, 1, 1.5}, good},
		{Balls, six, []float64{1, 1, 1, 1, 1, 1e9}, good},
		{Profiles, six, nil, Options{}},
		{Profiles, nil, nil, good},
		{Profiles, []float64{1, math.NaN()}, nil, good},
		{Profiles, six[:2], []float64{2, -1}, good},
		{Doublets, six, nil, Options{Confidence: 90}},
	} {
		if _, _, err := c.job(c.sizes, c.values, c.options); err == nil {
			t.Errorf("case %d is accepted", i)
		}
	}
}
