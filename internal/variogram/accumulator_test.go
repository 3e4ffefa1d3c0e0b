package variogram

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
)

func within(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance*max(1, math.Abs(b)) }

func TestTheFanSharesOutEveryPair(t *testing.T) {
	for dim := 1; dim <= 3; dim++ {
		s := scattered(300, dim).Variable(0)
		var pairs, squares float64
		for _, p := range mustCompute(t, s, Options{Lag: 2, Lags: 37})[0].Points {
			pairs, squares = pairs+p.Pairs, squares+p.Pairs*p.Gamma
		}
		o := Options{Lag: 2, Lags: 37, Fan: true, Estimator: Classical, Threads: 3}
		fan := mustCompute(t, s, o)
		if o.Threads = 1; !reflect.DeepEqual(fan, mustCompute(t, s, o)) {
			t.Errorf("%d-D: the fan depends on the threads", dim)
		}
		for _, c := range fan {
			for _, p := range c.Points {
				pairs, squares = pairs-p.Pairs, squares-p.Pairs*p.Gamma
				if p.Samples < 1 || p.Samples > min(int(p.Pairs), s.Len()) || p.Samples*s.Len() < int(p.Pairs) {
					t.Errorf("%d-D: %g pairs of %d samples", dim, p.Pairs, p.Samples)
				}
				if d := c.Direction; d != nil {
					axis, m := geom.Direction(d.Azimuth, d.Dip), p.Moments
					if share := axis.Dot(m.Apply(axis)) / (m[0][0] + m[1][1] + m[2][2]); share < 0.85 {
						t.Errorf("%d-D: only %.2f of the squared separations lies along %v", dim, share, *d)
					}
				}
			}
		}
		if pairs != 0 || math.Abs(squares) > 1e-7 {
			t.Errorf("%d-D: the fan misses %g pairs, and %g of their squares", dim, pairs, squares)
		}
	}
}

// sector returns the direction of the fan with the nearest dip, then the nearest azimuth, and whether h is against it.
func sector(h geom.Vec, dim int) (direction int, backward bool) {
	azimuth, dip := math.Atan2(h[0], h[1])*180/math.Pi, math.Asin(h[2]/h.Norm())*180/math.Pi
	ring := math.Round(math.Abs(dip) / fanStep)
	best := math.Inf(1)
	for n, d := range fanDirections(dim) {
		for _, reversed := range []bool{false, true} {
			off := math.Abs(math.Remainder(azimuth+180*float64(simd.OneIf(reversed))-d.Azimuth, 360))
			if d.Dip == -ring*fanStep && (ring == 0 || reversed == (dip > 0)) && off < best {
				best, direction, backward = off, n, reversed
			}
		}
	}
	return direction, backward || dim == 1 && h[0] < 0
}

// The fan takes a bin's pairs together. Here they are placed by their angles, and summed one at a time.
func TestTheFanMatchesItsPairsOneByOne(t *testing.T) {
	for trial := range 24 {
		dim, second, s := 1+trial%3, trial/12, scattered(150+trial, 1+trial%3)
		for i, p := range s.Points {
			if s.Points[i] = p.Scale(0.2).Add(geom.Vec{float64(i % 3 * 40)}); trial%5 < 2 { // on a mesh, with twins
				s.Points[i] = geom.Vec{math.Round(s.Points[i][0] / 2), math.Round(p[1] / 20), math.Round(p[2] / 20)}
			}
			s.Values[0][i], s.Values[1][i] = math.Abs(s.Values[0][i]), math.Abs(s.Values[1][i])
		}
		o := Options{Lag: 2, Lags: 37, Fan: true, Estimator: Estimator(Estimators[trial%4]), Threads: 2}
		o.Downhole = trial%7 == 0
		c := newPairAccumulator(newSweep(newTree(s, 0, second, o.Downhole), o), dim)
		e, bins := newEstimator(s.Values[0], s.Values[second], o), make([]sums, c.curves*c.classes)
		ends, squares := map[[2]int]map[int]bool{}, make([]geom.Mat, len(bins))
		c.tree.neighbours(0, len(c.tree.groups), math.Inf(1), func(a, b int) {
			from, to := &c.tree.groups[a], &c.tree.groups[b]
			for n := range simd.GroupSize * simd.GroupSize {
				i, j := n/simd.GroupSize, n%simd.GroupSize
				h := geom.Vec{to.X[j] - from.X[i], to.Y[j] - from.Y[i], to.Z[j] - from.Z[i]}
				lags := math.Floor(h.Norm()/o.Lag + 0.5)
				if !(lags <= 37) || h.Norm() == 0 || a == b && j <= i ||
					o.Downhole && c.tree.holes[a][i] != c.tree.holes[b][j] {
					continue
				}
				class := 0
				for first := 0.0; lags > 2*c.fan.centres[class]-first; class++ {
					first = 2*c.fan.centres[class] - first + 1
				}
				direction, backward := sector(h, dim)
				bin := direction*c.classes + class
				e.add(bins, from, to, []pair{{h.Norm(), int32(bin), uint8(i), uint8(j), backward}})
				squares[bin].AddOuter(h, 1)
				for end, sample := range []int{a*simd.GroupSize + i, b*simd.GroupSize + j} {
					key := [2]int{bin, end ^ simd.OneIf(backward)}
					if ends[key] == nil {
						ends[key] = map[int]bool{}
					}
					ends[key][sample] = true
				}
			}
		})
		points := slices.Concat(c.points(e, func(float64) {})...)
		for bin, b := range bins {
			gamma, ok := e.gamma(&b, c.directional())
			if !ok {
				continue
			}
			p, samples := points[0], min(len(ends[[2]int{bin, 0}]), len(ends[[2]int{bin, 1}]))
			same := p.Pairs == b.count && p.Samples == samples && within(p.Gamma, gamma, 1e-9)
			for k := range 9 {
				same = same && within(p.Moments[k/3][k%3], squares[bin][k/3][k%3]/b.count, 1e-10)
			}
			if points = points[1:]; !same || !within(p.Distance, b.distance/b.count, 1e-12) {
				t.Fatalf("trial %d: got %+v, want gamma %g of %d samples from %+v", trial, p, gamma, samples, b)
			}
		}
		if len(points) > 0 {
			t.Fatalf("trial %d: %d points too many", trial, len(points))
		}
	}
}

func TestTheCorrelogramIsTheCorrelationOfTailsWithHeads(t *testing.T) {
	s := scattered(200, 2).Variable(0)
	var tails, heads []float64
	for i, a := range s.Points {
		for j, b := range s.Points {
			if h := b.Sub(a); math.Round(h.Norm()/10) == 2 && h[0] > math.Abs(h[1]) {
				tails, heads = append(tails, s.Values[0][i]), append(heads, s.Values[0][j])
			}
		}
	}
	o := Options{Lag: 10, Lags: 2, Estimator: Correlogram, Directions: []Direction{{Azimuth: 90, Tolerance: 45}}}
	got := mustCompute(t, s, o)[0].Points[2]
	want := stat.PopVariance(s.Values[0], nil) * (1 - stat.Correlation(tails, heads, nil))
	if !within(got.Gamma, want, 1e-12) {
		t.Errorf("got %g, want %g", got.Gamma, want)
	}
}

func TestOppositeVariablesHaveACodispersionOfMinusOne(t *testing.T) {
	s := scattered(100, 2)
	for i, v := range s.Values[1] {
		s.Values[1][i] = 0*v + 7 - 3*s.Values[0][i] // still missing here and there
	}
	for _, p := range mustCompute(t, s, Options{Lag: 10, Lags: 5, Codispersion: true})[2].Points {
		if !within(p.Codispersion, -1, 1e-12) {
			t.Errorf("%+v", p)
		}
	}
}

func TestTheMapOfARamp(t *testing.T) {
	points := mustCompute(t, mesh(10, 70000001, 1), Options{Lag: 0.1, Lags: 3, Map: &Plane{Angles: Plan}})[0].Points
	if len(points) != 7*7-1 {
		t.Fatalf("%d cells", len(points))
	}
	for _, p := range points {
		i, j := math.Abs(float64(p.Cell[0])), math.Abs(float64(p.Cell[1]))
		if p.Pairs != (10-i)*(10-j) || p.Gamma != i*i/2 {
			t.Errorf("%+v", p)
		}
	}
}

func TestResidualsOfADriftAreTheSameAtMineCoordinates(t *testing.T) {
	s := scattered(80, 2)
	moved, drifted, external := make([]geom.Vec, s.Len()), make([]float64, s.Len()), make([]float64, s.Len())
	for i, p := range s.Points {
		moved[i], external[i] = p.Add(geom.Vec{512000, 7145000, 300}), math.Sin(p[0])
		drifted[i] = s.Values[0][i] + 5 + p[1] - p[0]*p[1]/50 + 4*external[i]
	}
	o := Options{Drift: 2, External: []Covariate{{Values: external}}}
	_, err1 := o.removeDrift(s.Values[0], s.Points)
	if explained, err2 := o.removeDrift(drifted, moved); err1 != nil || err2 != nil || explained < 0.99 {
		t.Fatal(err1, err2, explained)
	}
	for i, want := range s.Values[0] {
		if !within(drifted[i], want, 1e-7) {
			t.Fatalf("residual %d is %g, want %g", i, drifted[i], want)
		}
	}
}

// On two parallel lines, y² and the external variable add nothing to 1 and y, so five terms are left.
func TestDependentTermsOfADriftAreLeftOut(t *testing.T) {
	var points []geom.Vec
	var external []float64
	for i := range 8 {
		points = append(points, geom.Vec{512000.1 + 0.7*float64(i/2), 7145000.3 + 0.1*float64(i%2)})
		external = append(external, 3*float64(i%2))
	}
	// The cubic contrast along the lines is orthogonal to every quadratic.
	want := []float64{-1, -1, 3, 3, -3, -3, 1, 1}
	values := floats.AddTo(make([]float64, 8), want, external)
	_, err := Options{Drift: 2, External: []Covariate{{Values: external}}}.removeDrift(values, points)
	if err != nil || !floats.EqualApprox(values, want, 1e-7) {
		t.Errorf("got %v, %v", values, err)
	}
}
