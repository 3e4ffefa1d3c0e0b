package variogram

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/sample"
)

// scattered returns samples of two variables, each missing now and then, in a box of side 100 and in 7 holes.
func scattered(n, dim int) *sample.Set {
	random := rand.New(rand.NewPCG(uint64(n), uint64(dim)))
	s := &sample.Set{Dim: dim, Names: []string{"u", "v"}, Values: make([][]float64, 2)}
	for range n {
		var at geom.Vec
		for k := range dim {
			at[k] = 100 * random.Float64()
		}
		s.Points, s.Holes = append(s.Points, at), append(s.Holes, random.Int32N(7))
		for v := range s.Values {
			value := at[0]/30 + random.NormFloat64()
			if v == 1 && random.IntN(5) == 0 {
				value = math.NaN()
			}
			s.Values[v] = append(s.Values[v], value)
		}
	}
	return s
}

// mesh returns side by side samples, with coordinates in tenths as a file would give them. The value is the column.
func mesh(side, originTenths, stepTenths int) *sample.Set {
	s := &sample.Set{Dim: 2, Names: []string{"u"}, Values: make([][]float64, 1)}
	for n := range side * side {
		i, j := n%side, n/side
		x, y := float64(originTenths+i*stepTenths)/10, float64(originTenths+j*stepTenths)/10
		s.Points = append(s.Points, geom.Vec{x, y})
		s.Values[0] = append(s.Values[0], float64(i))
	}
	return s
}

// byDefinition computes a curve from every pair in turn.
func byDefinition(s *sample.Set, c curve, opts Options) (points []Point) {
	classes := make([]Point, opts.Lags+1)
	u, v := s.Values[c.First], s.Values[c.Second]
	for i := range s.Points {
		for j := range i {
			h, product := s.Points[i].Sub(s.Points[j]), (u[i]-u[j])*(v[i]-v[j])
			k := int(math.Round(h.Norm() / opts.Lag))
			if k > opts.Lags || math.IsNaN(product) || opts.Downhole && s.Holes[i] != s.Holes[j] {
				continue
			}
			if d := c.Direction; d != nil {
				angle := math.Acos(min(1, math.Abs(h.Dot(geom.Direction(d.Azimuth, d.Dip)))/h.Norm()))
				if angle*180/math.Pi > d.Tolerance || d.Bandwidth > 0 && h.Norm()*math.Sin(angle) > d.Bandwidth {
					continue
				}
			}
			classes[k].Pairs++
			classes[k].Distance += h.Norm()
			classes[k].Gamma += product / 2
		}
	}
	for k, sums := range classes {
		if n, lag := sums.Pairs, float64(k)*opts.Lag; n > 0 {
			points = append(points, Point{Lag: lag, Distance: sums.Distance / n, Pairs: n, Gamma: sums.Gamma / n})
		}
	}
	return points
}

// curve is one direct or cross variogram in one direction.
type curve struct {
	First, Second int
	Direction     *Direction
	Points        []Point
}

// mustCompute is Compute by curves, which may be empty.
func mustCompute(t testing.TB, s *sample.Set, opts Options) (curves []curve) {
	t.Helper()
	if err := opts.setDefaults(s, new(diag.Log)); err != nil {
		t.Fatal(err)
	}
	directions := opts.Directions
	if opts.Fan {
		directions = fanDirections(s.Dim)
	}
	for _, pair := range model.VariablePairs(len(s.Values)) {
		for d, points := range measure(s, pair[0], pair[1], opts, func(float64) {}) {
			c := curve{First: pair[0], Second: pair[1], Points: points}
			if len(directions) > 0 {
				c.Direction = &directions[d]
			}
			curves = append(curves, c)
		}
	}
	return curves
}

func TestAgreesWithTheDefinition(t *testing.T) {
	requests := map[string]Options{
		"near":     {Lag: 2, Lags: 6},
		"far":      {Lag: 0.7, Lags: 300},
		"downhole": {Lag: 5, Lags: 9, Downhole: true},
		"directions": {Lag: 6, Lags: 12, Directions: []Direction{
			{Azimuth: 80, Tolerance: 22.5}, {Azimuth: 230, Dip: -35, Tolerance: 60, Bandwidth: 12},
			{Dip: -90, Tolerance: 5},
		}},
	}
	for name, opts := range requests {
		for dim := 1; dim <= 3; dim++ {
			for _, n := range []int{1, 2, 31, 32, 33, 65, 517} {
				s := scattered(n, dim)
				curves := mustCompute(t, s, opts)
				if want := 3 * max(1, len(opts.Directions)); len(curves) != want {
					t.Fatalf("%s: %d curves, want %d", name, len(curves), want)
				}
				for _, c := range curves {
					if want := byDefinition(s, c, opts); !samePoints(c.Points, want) {
						t.Fatalf("%s, %d samples in %d-D: got %v, want %v", name, n, dim, c, want)
					}
				}
			}
		}
	}
}

func samePoints(got, want []Point) bool {
	if len(got) != len(want) {
		return false
	}
	for k, p := range got {
		q := want[k]
		apart := math.Abs(p.Distance-q.Distance) + math.Abs(p.Gamma-q.Gamma)
		if p.Lag != q.Lag || p.Pairs != q.Pairs || !(apart < 1e-10) {
			return false
		}
	}
	return true
}

// On a mesh, whole numbers decide exactly which class and cone hold a pair.
func TestPairsOnAnEdgeFallWhereExactArithmeticPutsThem(t *testing.T) {
	const side, lags = 24, 8
	cases := []struct {
		direction Direction // the bandwidth is in steps
		holds     func(i, j int) bool
	}{
		{Direction{Azimuth: 17, Tolerance: 90}, func(_, _ int) bool { return true }},
		{Direction{Azimuth: 0, Tolerance: 45}, func(i, j int) bool { return i*i <= j*j }},
		{Direction{Azimuth: 22.5, Tolerance: 22.5}, func(i, j int) bool { return i*j >= 0 && i*i <= j*j }},
		{Direction{Azimuth: 45, Tolerance: 0}, func(i, j int) bool { return i == j }},
		{Direction{Azimuth: 90, Tolerance: 90, Bandwidth: 3}, func(_, j int) bool { return j*j <= 9 }},
	}
	for _, c := range cases {
		want := make([]int, lags+1)
		for n := range side * side {
			for m := range n {
				i, j := n%side-m%side, n/side-m/side
				// With a lag of two steps, class k starts at 2k-1 steps.
				if k := (int(math.Sqrt(float64(i*i+j*j))) + 1) / 2; k <= lags && c.holds(i, j) {
					want[k]++
				}
			}
		}
		for _, origin := range []int{0, -37, 71_234_567} {
			for _, step := range []int{1, 7, 100, 303} {
				d := c.direction
				d.Bandwidth = d.Bandwidth * float64(step) / 10
				opts := Options{Lag: float64(2*step) / 10, Lags: lags, Directions: []Direction{d}}
				got := make([]int, lags+1)
				for _, p := range mustCompute(t, mesh(side, origin, step), opts)[0].Points {
					got[int(math.Round(p.Lag/opts.Lag))] = int(p.Pairs)
				}
				if !reflect.DeepEqual(got, want) {
					t.Errorf("%+v, origin %d, step %d: pairs %v, want %v", d, origin, step, got, want)
				}
			}
		}
	}
}

func TestAPlaneGivesAParabola(t *testing.T) {
	opts := Options{Lag: 1, Lags: 5, Directions: []Direction{{Azimuth: 90}}}
	var want []Point
	for k := 1.0; k <= 5; k++ {
		want = append(want, Point{Lag: k, Distance: k, Pairs: 10 * (10 - k), Gamma: k * k / 2})
	}
	if got := mustCompute(t, mesh(10, 0, 10), opts)[0].Points; !samePoints(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSamplesAtOnePlacePairInEveryDirection(t *testing.T) {
	opts := Options{Lag: 1, Lags: 2, Directions: []Direction{{Azimuth: 33, Tolerance: 1}}}
	// Half the mean squared difference of 0 to 9, ten times each, is their unbiased variance.
	want := []Point{{Pairs: 4950, Gamma: 8.25 * 100 / 99}}
	if got := mustCompute(t, mesh(10, 0, 0), opts)[0].Points; !samePoints(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestThreadsChangeNoBit(t *testing.T) {
	s, opts := scattered(3000, 3), Options{Lag: 3, Lags: 10, Threads: 1}
	want := mustCompute(t, s, opts)
	for _, opts.Threads = range []int{2, 7} {
		if !reflect.DeepEqual(mustCompute(t, s, opts), want) {
			t.Errorf("%d threads give another result than one", opts.Threads)
		}
	}
}

func TestOverflowIsAnError(t *testing.T) {
	s := mesh(3, 0, 10)
	s.Values[0][4] = 1e200
	if _, _, err := Compute(s, Options{Lag: 1, Lags: 2}); err == nil {
		t.Error("no error")
	}
}

func TestChooseLag(t *testing.T) {
	alternate := mesh(10, 0, 25)
	for n := range alternate.Points {
		alternate.Holes = append(alternate.Holes, int32(n%10*2+n/10%2))
	}
	for _, c := range []struct {
		name     string
		samples  *sample.Set
		downhole bool
		want     float64
	}{
		{"a third of the diagonal", scattered(2000, 2), false, 3},
		{"no less than the mesh", mesh(10, 0, 127), false, 12.7},
		{"the spacing in a hole", alternate, true, 5},
	} {
		if got, err := (Options{Lags: 15, Downhole: c.downhole}).chooseLag(c.samples); err != nil || got != c.want {
			t.Errorf("%s: got %v, %v, want %v", c.name, got, err, c.want)
		}
	}
	if _, err := (Options{Lags: 15}).chooseLag(mesh(3, 0, 0)); err == nil {
		t.Error("no error for samples at one place")
	}
}

func BenchmarkCompute(b *testing.B) {
	var fan []Direction
	for azimuth := 0.0; azimuth < 180; azimuth += 45 {
		fan = append(fan, Direction{Azimuth: azimuth, Tolerance: 22.5})
	}
	for _, c := range []struct {
		samples int
		opts    Options
	}{
		{20_000, Options{Lag: 2, Lags: 20}},
		{20_000, Options{Lag: 2, Lags: 20, Directions: fan}},
		{20_000, Options{Lag: 2, Lags: 20, Estimator: PairwiseRelative}}, // takes the pairs one at a time
		{20_000, Options{Lag: 2, Lags: 20, Fan: true, Estimator: Correlogram}},
		{200_000, Options{Lag: 0.5, Lags: 20}},
	} {
		name := fmt.Sprintf("samples=%d/directions=%d/%s", c.samples, len(c.opts.Directions), c.opts.Estimator)
		b.Run(strings.TrimSuffix(name, "/"), func(b *testing.B) {
			s := scattered(c.samples, 3)
			s.Values = s.Values[:1]
			b.ReportAllocs()
			for b.Loop() {
				mustCompute(b, s, c.opts)
			}
		})
	}
}

func TestTooManyVariablesAreRefused(t *testing.T) {
	_, _, err := Compute(&sample.Set{Values: make([][]float64, MaxVariables+1)}, Options{Lag: 1, Lags: 1})
	if err == nil || !strings.Contains(err.Error(), "limit of 100") {
		t.Errorf("got %v", err)
	}
}
