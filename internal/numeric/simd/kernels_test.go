package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomLanes(rng *rand.Rand, n int, draw func(u float64) float64) []Lanes {
	rows := make([]Lanes, n)
	for k := range rows {
		for i := range rows[k] {
			rows[k][i] = draw(rng.Float64())
		}
	}
	return rows
}

func wantLanes(t *testing.T, what string, got, want []Lanes, tolerance float64) {
	t.Helper()
	for k := range want {
		for i, w := range want[k] {
			if !(math.Abs(got[k][i]-w) <= tolerance*max(1, math.Abs(w))) {
				t.Fatalf("%s, %d rows: [%d][%d] = %v, want %v", what, len(want), k, i, got[k][i], w)
			}
		}
	}
}

// kernelResults runs every kernel at awkward sizes, holds each to its twin, and returns all that they gave.
func kernelResults(t *testing.T) (all []Lanes) {
	rng := rand.New(rand.NewPCG(3, 3))
	centred := func(u float64) float64 { return u - 0.5 }
	for _, n := range []int{1, 2, 3, 7, 33} {
		for _, run := range []int{1, 2, 5} {
			groups, to := make([]Points, n), make([][3]float64, run)
			for g := range groups {
				groups[g] = Points(randomLanes(rng, 3, centred))
			}
			for q := range to {
				to[q] = [3]float64{rng.Float64(), rng.Float64(), rng.Float64()}
			}
			got, want := make([]Lanes, n*run+1), make([]Lanes, n*run+1)
			SquaredDistances(got, groups, to)
			squaredDistancesGo(want, groups, to)
			wantLanes(t, "distances", got, want, 1e-15)
			all = append(all, got...)

			squared := randomLanes(rng, n*run, func(u float64) float64 { return math.Exp(30*u - 17) })
			squared[0][0], squared[0][1] = 0, 1
			for curve := Spherical; curve <= SquareLog; curve++ {
				got = randomLanes(rng, n+1, centred)
				want = slices.Clone(got)
				exponent := 0.01 + 2.9*rng.Float64()
				AddCurve(got[:n], squared, curve, exponent, 0.7)
				addCurveGo(want[:n], squared, curve, exponent, 0.7)
				wantLanes(t, "curve", got, want, 1e-14)
				all = append(all, got...)
			}
		}
		waves, points := make([]Wave, n), Points(randomLanes(rng, 3, centred))
		sums, exact := make([]Lanes, 2), make([]Lanes, 1)
		for k := range waves {
			w := Wave{[3]float64{9 * rng.Float64(), -70 * rng.Float64(), rng.Float64()}, rng.Float64(), 1 / float64(n)}
			for i := range Width {
				f := w.Frequency
				cycles := w.Phase + f[0]*points[0][i] + f[1]*points[1][i] + f[2]*points[2][i]
				exact[0][i] += w.Amplitude * math.Cos(2*math.Pi*cycles)
			}
			waves[k] = w
		}
		AddWaves(&sums[0], &points, waves)
		addWavesGo(&sums[1], &points, waves)
		wantLanes(t, "waves", sums, sums[1:], 1e-13)
		wantLanes(t, "cosines", sums, exact, 1e-6)
		all = append(all, sums[0])

		u, got := randomLanes(rng, n+Width-1, centred), randomLanes(rng, n+Width, centred)
		want := slices.Clone(got)
		SolveTile(u, got)
		solveTileGo(u, want)
		UpdateTile((*Tile)(got), u, u)
		updateTileGo((*Tile)(want), u, u)
		wantLanes(t, "tiles", got, want, 1e-14)
		all = append(all, got...)
	}
	return all
}

func TestKernelsMatchTheirTwins(t *testing.T) { kernelResults(t) }

func BenchmarkCurves(b *testing.B) {
	squared, sums := randomLanes(rand.New(rand.NewPCG(1, 1)), 128, math.Sqrt), make([]Lanes, 4)
	for curve, name := range []string{"spherical", "cubic", "exponential", "gaussian", "power", "spline"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				AddCurve(sums, squared, Curve(curve), 1, 1)
			}
		})
	}
}
