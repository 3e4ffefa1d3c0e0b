package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// systemResults is kernelResults for the kernels of small systems.
func systemResults(t *testing.T) (all []Lanes) {
	rng := rand.New(rand.NewPCG(4, 4))
	draw := func(n int) []Lanes { return randomLanes(rng, n, func(u float64) float64 { return u - 0.5 }) }
	place := func() [3]float64 { return [3]float64(draw(1)[0][:3]) }
	check := func(what string, got, want []Lanes) {
		wantLanes(t, what, got, want, 1e-14)
		all = append(all, got...)
	}
	for n := 1; n < 10; n++ {
		groups, offsets, centre := make([]Points, n), make([][3]float64, 1+n%4), place()
		for g := range groups {
			groups[g] = Points(draw(3))
		}
		for q := range offsets {
			offsets[q] = place()
		}
		centre[0] += float64(n % 3) // beyond the range, in part or wholly
		for curve := Spherical; curve <= SquareLog; curve++ {
			got := draw(n + 1)
			want := slices.Clone(got)
			AddCurveSums(got[:n], groups, &centre, offsets, curve, 1.3, 0.7)
			addCurveSumsGo(want[:n], groups, &centre, offsets, curve, 1.3, 0.7)
			check("sums of a curve", got, want)
			weights, to := draw(n), append(slices.Clone(offsets), centre)
			got, want = make([]Lanes, len(to)+1), make([]Lanes, len(to)+1)
			SetCurveProducts(got, to, groups, weights, curve, 1.3)
			SetFuncProducts(want, to, groups, weights, curve.function(1.3))
			check("products of a curve", got, want)
		}
		moved, twin, m := make([]Points, n), make([]Points, n), [3][3]float64{place(), place(), place()}
		Transform(moved, groups, &centre, &m)
		transformGo(twin, groups, &centre, &m)
		for g := range moved {
			check("transform", moved[g][:], twin[g][:])
		}
		got, want := make([]Lanes, n*Width+1), make([]Lanes, n*Width+1)
		StripDistances(got, &moved[0], groups)
		stripDistancesGo(want, &moved[0], groups)
		check("strip", got, want)
		Distances(got, groups, &centre)
		distancesGo(want, groups, &centre)
		check("distances", got, want)
		rows, factors := draw(n-1), draw(1)[0]
		SubtractRows(&got[0], rows, factors[:])
		subtractRowsGo(&want[0], rows, factors[:])
		check("rows", got, want)

		var u, tile Tile // the tile is UᵀU, and its factor U
		for i, row := range draw(Width) {
			row[i] += 2
			copy(u[i][i:], row[i:])
		}
		for i := range Width * Width * Width {
			tile[i/64][i/8%8] += float64(u[i%8][i/64] * u[i%8][i/8%8]) // not fused
		}
		bad := tile
		if bad[n%Width][n%Width] = 0; FactorTile(&bad) || !FactorTile(&tile) {
			t.Fatal("FactorTile cannot tell which tile is positive definite")
		}
		for i := range tile {
			clear(tile[i][:i])
			u[i][i] = 1 / u[i][i]
		}
		check("factor", tile[:], u[:])
	}
	return all
}
