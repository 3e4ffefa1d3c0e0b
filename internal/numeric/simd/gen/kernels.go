package main

import (
	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// coordinate returns the vectors in memory of one coordinate of some simd.Points.
func (v isa) coordinate(points reg.Register, groups, axis int) batch {
	return v.rows(at(points, axis*rowBytes), groups, 3*rowBytes)
}

// squaredDistance returns the squared distances between some points and a place.
func (v isa) squaredDistance(points func(axis int) batch, place func(axis int) vector) batch {
	d := v.apply(b.VSUBPD, place(0), points(0))
	sum := v.apply(b.VMULPD, d, d)
	for axis := 1; axis < 3; axis++ {
		d = v.apply(b.VSUBPD, place(axis), points(axis))
		v.each(b.VFMADD231PD, d, d, sum)
	}
	return sum
}

func (v isa) squaredDistances() {
	v.begin("squaredDistances", "dst, points *float64, groups int, to *float64, count int")
	dst, points := param("dst"), param("points")
	repeat("groups", func() {
		var group [3]batch
		for axis := range group {
			group[axis] = v.apply(b.VMOVUPD, v.coordinate(points, 1, axis))
		}
		to := param("to")
		repeat("count", func() {
			sum := v.squaredDistance(func(axis int) batch { return group[axis] },
				func(axis int) vector { return v.broadcast(at(to, 8*axis)) })
			v.each(b.VMOVUPD, sum, v.rows(at(dst, 0), 1, 0))
			advance(to, 24)
			advance(dst, rowBytes)
		})
		advance(points, 3*rowBytes)
	})
	end()
}

// sums writes simd.AddProducts and simd.AddDistances.
func (v isa) sums() {
	weighted := func(values func(from reg.Register) batch, stride int) {
		total, from, weights := v.rows(at(param("sum"), 0), 1, 0), param("from"), param("weights")
		sum := v.apply(b.VMOVUPD, total)
		repeat("groups", func() {
			v.each(b.VFMADD231PD, v.rows(at(weights, 0), 1, 0), values(from), sum)
			advance(from, stride)
			advance(weights, rowBytes)
		})
		v.each(b.VMOVUPD, sum, total)
		end()
	}
	v.begin("addProducts", "sum, from, weights *float64, groups int")
	weighted(func(from reg.Register) batch { return v.apply(b.VMOVUPD, v.rows(at(from, 0), 1, 0)) }, rowBytes)

	v.begin("addDistances", "sum, from, weights *float64, groups int, to *float64")
	to := param("to")
	place := [3]vector{v.broadcast(at(to, 0)), v.broadcast(at(to, 8)), v.broadcast(at(to, 16))}
	weighted(func(from reg.Register) batch {
		return v.apply(b.VSQRTPD, v.squaredDistance(
			func(axis int) batch { return v.apply(b.VMOVUPD, v.coordinate(from, 1, axis)) },
			func(axis int) vector { return place[axis] }))
	}, 3*rowBytes)
}

// addWaves writes simd.AddWaves. The polynomial is Chebyshev's interpolant of cos 2π√u on [0, ¼].
func (v isa) addWaves() {
	v.begin("addWaves", "dst, points *float64, groups int, waves *float64, count int")
	dst, points := param("dst"), param("points")
	inBatches(map[string]int{"AVX512": 4, "AVX2": 2, "NEON": 1}[v.name], func(groups int) {
		out, waves := v.rows(at(dst, 0), groups, rowBytes), param("waves")
		sums := v.apply(b.VMOVUPD, out)
		repeat("count", func() {
			cycles := v.fill(len(sums), v.broadcast(at(waves, 24)))
			for axis := range 3 {
				v.each(b.VFMADD231PD, v.coordinate(points, groups, axis), v.broadcast(at(waves, 8*axis)), cycles)
			}
			u := v.fraction(cycles)
			cos := v.polynomial(v.apply(b.VMULPD, u, u), 0.9999991998413449, -19.73897817586144, 64.92858783993712,
				-85.27084362694268, 58.78694076315579, -21.065429407711612)
			v.each(b.VFMADD231PD, v.broadcast(at(waves, 32)), cos, sums)
			advance(waves, 40)
		})
		v.each(b.VMOVUPD, sums, out)
		advance(dst, groups*rowBytes)
		advance(points, 3*groups*rowBytes)
	})
	end()
}

// fraction returns x less the nearest integer.
func (v isa) fraction(x batch) batch {
	const nearest = op.U8(8)
	if v.name == "AVX512" {
		return v.apply(b.VREDUCEPD, nearest, x)
	}
	round := func(o ...op.Op) { b.VROUNDPD(nearest, o[0], o[1]) }
	return v.apply(b.VSUBPD, v.apply(round, x), x)
}
