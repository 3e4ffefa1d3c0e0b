package pattern

import (
	"errors"
	"math"
	"slices"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/varcalc"
)

// A pure nugget needs nugget / limit holes, wherever they lie.
func TestWidestUnderANugget(t *testing.T) {
	e := New(parse(t, 1, "type: spherical, sill: 0, range: 1"))
	p, err := e.NewSearch(1.0/64, false).Widest(counted(Stratified, geom.Vec{100, 100}, geom.Vec{2, 2}))
	if err != nil || p.Spacing != (geom.Vec{25, 25}) {
		t.Errorf("got %v, %v", p.Spacing, err)
	}
	four := counted(Centred, geom.Vec{10}, geom.Vec{4})
	if _, err := e.NewSearch(0.5, true).Widest(four); !errors.Is(err, ErrAnyMesh) {
		t.Errorf("four holes always do: got %v", err)
	}
	if _, err := e.NewSearch(0.1, true).Widest(four); !errors.Is(err, ErrOutOfReach) {
		t.Errorf("four holes never do: got %v", err)
	}
}

func TestBestAspectHasTheFewestHoles(t *testing.T) {
	const limit = 0.002
	m := parse(t, 0.01, "type: exponential, sill: 1, range: [400, 100]")
	for _, layout := range []Layout{Centred, Closed, Floating} {
		start, search := counted(layout, geom.Vec{100, 100}, geom.Vec{2, 3}), New(m).NewSearch(limit, false)
		widest, err := search.Widest(start)
		if err != nil {
			t.Fatal(err)
		}
		best, err := search.BestAspect(widest)
		if err != nil || !search.meets(best) || !search.meets(widest) || best.Spacing[1] < 2*best.Spacing[0] {
			t.Fatalf("%s: got %v, then %v, %v", layout, widest.Spacing, best.Spacing, err)
		}
		fewest := best.Holes()
		for i := 1; i < int(fewest); i++ {
			for j := int(fewest) / i; j >= 1; j-- {
				if divided(start, i, j).Holes() < fewest {
					if search.meets(divided(start, i, j)) {
						t.Errorf("%s: %d by %d cells do better than %g holes", layout, i, j, fewest)
					}
					break
				}
			}
		}
	}
}

// The best stratified mesh is square once the anisotropy is undone (XII §5).
func TestBestAspectFollowsTheAnisotropy(t *testing.T) {
	search := New(parse(t, 0, "type: spherical, sill: 1, range: [300, 100]")).NewSearch(0.001, false)
	widest, _ := search.Widest(counted(Stratified, geom.Vec{100, 100}, geom.Vec{5, 5}))
	best, err := search.BestAspect(widest)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "aspect", best.Spacing[1]/best.Spacing[0], 3, 0.03)
}

// Under De Wijs, long workings give α (π/2) S / (L² + L'²), and weigh L² to L'² (XIV,2,9 and 10).
func TestDeWijsVein(t *testing.T) {
	v := Vein{Threads: 2, Drives: Workings{slices.Repeat([]float64{600}, 12), 30},
		Raises: Workings{slices.Repeat([]float64{360}, 10), 60}}
	r, _, err := New(parse(t, 0, "type: dewijs, alpha: 0.05")).Vein(v)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "approximation", r.Approximation, 0.05*math.Pi/2*216000/(7200*7200+3600*3600), 1e-12)
	near(t, "approximate weight", r.ApproximateWeight, 0.8, 1e-12)
	near(t, "variance", r.Variance, r.Approximation, 0.05)
	near(t, "weight", r.DriveWeight, 0.8, 0.02)
}

func TestUnequalVeinAgainstMeanVariograms(t *testing.T) {
	m := parse(t, 0.1, "type: spherical, sill: 1, range: [70, 30, 10], angles: [50, 0, 0]")
	for _, thickness := range []float64{0, 2} {
		v := Vein{Drives: Workings{[]float64{40, 60, 30}, 20}, Raises: Workings{[]float64{50, 30}, 26},
			Channels: 10, Thickness: thickness}
		r, _, err := New(m).Vein(v)
		if err != nil {
			t.Fatal(err)
		}
		var channels, zones []varcalc.Support
		var weights []float64
		for i, length := range v.Drives.Lengths {
			zones = append(zones, varcalc.Box(geom.Vec{0, 20 * float64(i-1)}, geom.Vec{length, 20, thickness}))
			for x := 5 - length/2; x < length/2; x += 10 {
				channels = append(channels, varcalc.Box(geom.Vec{x, 20 * float64(i-1)}, geom.Vec{2: thickness}))
				weights = append(weights, r.DriveWeight/13)
			}
		}
		for i, length := range v.Raises.Lengths {
			for y := 5 - length/2; y < length/2; y += 10 {
				channels = append(channels, varcalc.Box(geom.Vec{26*float64(i) - 13, y}, geom.Vec{2: thickness}))
				weights = append(weights, (1-r.DriveWeight)/8)
			}
		}
		want, err := varcalc.New(m).Extension(varcalc.Union(channels, weights), varcalc.Union(zones, v.Drives.Lengths))
		if err != nil {
			t.Fatal(err)
		}
		near(t, "variance", r.Variance, want.Gamma, 1e-6)
	}
}
