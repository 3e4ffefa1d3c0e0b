package simd

import (
	"encoding/binary"
	"hash/crc32"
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
// Its inputs have the same bits on every processor.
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

			squared := randomLanes(rng, n*run, func(u float64) float64 { return math.Ldexp(1+u, int(1e6*u)%44-25) })
			copy(squared[len(squared)/2:], slices.Repeat([]Lanes{{1, 2, 3, 4, 5, 6, 7, 8}}, len(squared)))
			squared[0][0], squared[0][1], squared[len(squared)-1][7] = 0, 1, 0.9
			for curve := Spherical; curve <= SquareLog; curve++ {
				got = randomLanes(rng, n+1, centred)
				want = slices.Clone(got)
				exponent := 0.01 + float64(2.9*rng.Float64())
				AddCurve(got[:n], squared, curve, exponent, 0.7)
				addCurveGo(want[:n], squared, curve, exponent, 0.7)
				wantLanes(t, "curve", got, want, 1e-14)
				all = append(all, got...)
			}
		}
		waves, points := make([]Wave, n), make([]Points, n)
		for g := range points {
			points[g] = Points(randomLanes(rng, 3, centred))
		}
		sums, twins, exact := make([]Lanes, n+1), make([]Lanes, n+1), make([]Lanes, n+1)
		for k := range waves {
			w := Wave{[3]float64{9 * rng.Float64(), -70 * rng.Float64(), rng.Float64()}, rng.Float64(), 1 / float64(n)}
			for g, p := range points {
				for i := range Width {
					cycles := w.Phase + w.Frequency[0]*p[0][i] + w.Frequency[1]*p[1][i] + w.Frequency[2]*p[2][i]
					exact[g][i] += w.Amplitude * math.Cos(2*math.Pi*cycles)
				}
			}
			waves[k] = w
		}
		AddWaves(sums, points, waves)
		addWavesGo(twins, points, waves)
		wantLanes(t, "waves", sums, twins, 1e-13)
		wantLanes(t, "cosines", sums, exact, 1e-6)
		all = append(all, sums...)

		sums, weights := randomLanes(rng, 2, centred), randomLanes(rng, n, centred)
		twins = slices.Clone(sums)
		AddProducts(&sums[0], weights[1:], weights)
		addProductsGo(&twins[0], weights[1:], weights)
		AddDistances(&sums[1], points[1:], weights, &waves[0].Frequency)
		addDistancesGo(&twins[1], points[1:], weights, &waves[0].Frequency)
		wantLanes(t, "sums", sums, twins, 1e-13)
		all = append(all, sums...)

		u, got := randomLanes(rng, n+Width-1, centred), randomLanes(rng, n+Width, centred)
		want := slices.Clone(got)
		SolveTile(u, got)
		solveTileGo(u, want)
		UpdateTile((*Tile)(got), u, u)
		updateTileGo((*Tile)(want), u, u)
		wantLanes(t, "tiles", got, want, 1e-14)
		all = append(all, got...)

		got = randomLanes(rng, 4*(len(u)+1), centred)
		want = slices.Clone(got)
		SolveTiles(u, slices.Collect(slices.Chunk(got, len(u)+1)))
		for side := range slices.Chunk(want, len(u)+1) {
			SolveTile(u, side)
		}
		wantLanes(t, "several tiles", got, want, 0)
	}
	return append(all, systemResults(t)...)
}

// wantAssemblyBits holds the kernels to a checksum of what they give with AVX-512.
func wantAssemblyBits(t *testing.T) {
	sum := crc32.NewIEEE()
	if err := binary.Write(sum, binary.LittleEndian, kernelResults(t)); err != nil || sum.Sum32() != 0x4861a17e {
		t.Errorf("the results have the checksum %#x, and the error %v", sum.Sum32(), err)
	}
}

func TestKernelsMatchTheirTwins(t *testing.T) { kernelResults(t) }

func TestExpNegativeIsRightToRounding(t *testing.T) {
	for x := 0.0; x < expLimit; x += 0.0137 {
		if got, want := expNegative(x), math.Exp(-x); !(math.Abs(got-want) <= 5e-16*want) {
			t.Fatalf("exp(-%v) = %v, want %v", x, got, want)
		}
	}
}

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

func BenchmarkWaves(b *testing.B) {
	sums, points, waves := make([]Lanes, 8), make([]Points, 8), make([]Wave, 1000)
	for b.Loop() {
		AddWaves(sums, points, waves)
	}
}

func BenchmarkSolveTiles(b *testing.B) {
	u, sides := make([]Lanes, 1000), slices.Collect(slices.Chunk(make([]Lanes, 6000), 1000))
	for b.Loop() {
		SolveTiles(u, sides)
	}
}
