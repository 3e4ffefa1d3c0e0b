package main

import (
	b "github.com/mmcloughlin/avo/build"
)

// systems writes the kernels of systems.go, but for the curves'. Those that keep a product apart from its sum give
// the bits of their Go twins on amd64.
func (v isa) systems() {
	v.transform()
	v.distances()
	v.stripDistances()
	v.factorTile()
	v.subtractRows()
}

// curveSums writes simd.AddCurveSums, for at least one offset.
func (v isa) curveSums(name string, add runSum) {
	v.begin(name+"Sums",
		"dst, points *float64, groups int, centre, offsets *float64, run int, parameter, weight float64")
	dst, points, centre, left := param("dst"), param("points"), param("centre"), param("groups")
	for groups := map[string]int{"AVX512": 4, "AVX2": 1, "NEON": 1}[v.name]; groups > 0; groups-- {
		countDown(left, uint64(groups), func() {
			out, offsets := v.rows(at(dst, 0), groups, rowBytes), param("offsets")
			sums := v.fill(len(out), constant(0))
			add(func() batch {
				defer advance(offsets, 24)
				return v.squaredDistance(func(axis int) batch {
					return v.apply(b.VMOVUPD, v.coordinate(points, groups, axis))
				}, func(axis int) vector {
					place := v.broadcast(at(offsets, 8*axis))
					b.VADDPD(v.broadcast(at(centre, 8*axis)), place, place)
					return place
				})
			}, v.addTo(sums))
			total := v.apply(b.VMOVUPD, out)
			v.each(b.VFMADD231PD, v.number("weight"), sums, total)
			v.each(b.VMOVUPD, total, out)
			advance(dst, groups*rowBytes)
			advance(points, 3*groups*rowBytes)
		})
	}
	end()
}

// curveProducts writes simd.SetCurveProducts, for at least one group of points.
func (v isa) curveProducts(name string, add runSum) {
	v.begin(name+"Products", "dst, to *float64, groups int, points, weights *float64, run int, parameter float64")
	dst, to := param("dst"), param("to")
	inBatches(map[string]int{"AVX512": 4, "AVX2": 1, "NEON": 1}[v.name], func(places int) {
		out, points, weights := v.rows(at(dst, 0), places, rowBytes), param("points"), param("weights")
		sums := v.fill(len(out), constant(0))
		add(func() (r2 batch) {
			var group [3]batch
			for q := range places {
				r2 = append(r2, v.squaredDistance(func(axis int) batch {
					if q == 0 {
						group[axis] = v.apply(b.VMOVUPD, v.coordinate(points, 1, axis))
					}
					return group[axis]
				}, func(axis int) vector { return v.broadcast(at(to, 24*q+8*axis)) })...)
			}
			advance(points, 3*rowBytes)
			advance(weights, rowBytes)
			return r2
		}, func(values batch, ahead int) {
			v.each(b.VFMADD231PD, v.rows(at(weights, -(1+ahead)*rowBytes), places, 0), values, sums)
		})
		v.each(b.VMOVUPD, sums, out)
		advance(dst, places*rowBytes)
		advance(to, 24*places)
	})
	end()
}

func (v isa) transform() {
	v.begin("transform", "dst, points *float64, groups int, origin, matrix *float64")
	dst, points, origin, matrix := param("dst"), param("points"), param("origin"), param("matrix")
	repeat("groups", func() {
		var lag [3]batch
		for axis := range lag {
			lag[axis] = v.apply(b.VMOVUPD, v.coordinate(points, 1, axis))
			v.each(b.VSUBPD, v.broadcast(at(origin, 8*axis)), lag[axis], lag[axis])
		}
		for row := range 3 {
			term := func(axis int) batch { return v.apply(b.VMULPD, v.broadcast(at(matrix, 24*row+8*axis)), lag[axis]) }
			sum := v.apply(b.VADDPD, term(0), term(1))
			v.each(b.VMOVUPD, v.apply(b.VADDPD, term(2), sum), v.coordinate(dst, 1, row))
		}
		advance(dst, 3*rowBytes)
		advance(points, 3*rowBytes)
	})
	end()
}

func (v isa) distances() {
	v.begin("distances", "dst, points *float64, groups int, from *float64")
	dst, points, from := param("dst"), param("points"), param("from")
	repeat("groups", func() {
		square := func(axis int) batch {
			lag := v.apply(b.VMOVUPD, v.coordinate(points, 1, axis))
			v.each(b.VSUBPD, v.broadcast(at(from, 8*axis)), lag, lag)
			return v.apply(b.VMULPD, lag, lag)
		}
		sum := v.apply(b.VADDPD, square(0), square(1))
		v.each(b.VMOVUPD, v.apply(b.VSQRTPD, v.apply(b.VADDPD, square(2), sum)), v.rows(at(dst, 0), 1, 0))
		advance(dst, rowBytes)
		advance(points, 3*rowBytes)
	})
	end()
}

func (v isa) stripDistances() {
	v.begin("stripDistances", "dst, columns, points *float64, groups int")
	dst, columns, points := param("dst"), param("columns"), param("points")
	var group [3]batch
	for axis := range group {
		group[axis] = v.apply(b.VMOVUPD, v.coordinate(columns, 1, axis))
	}
	repeat("groups", func() {
		for lane := range 8 {
			sum := v.squaredDistance(func(axis int) batch { return group[axis] },
				func(axis int) vector { return v.broadcast(at(points, axis*rowBytes+8*lane)) })
			v.each(b.VMOVUPD, sum, v.rows(at(dst, lane*rowBytes), 1, 0))
		}
		advance(dst, 8*rowBytes)
		advance(points, 3*rowBytes)
	})
	end()
}

// factorTile leaves the diagonal in a row of its own, with as many numbers again after it.
func (v isa) factorTile() {
	v.begin("factorTile", "tile, diagonal *float64")
	tile, diagonal := param("tile"), param("diagonal")
	element := func(i, j int) batch { return batch{v.broadcast(at(tile, i*rowBytes+8*j))} }
	from := func(i, column int) batch { return v.rows(at(tile, i*rowBytes), 1, 0)[8*column/v.bytes:] }
	pivot := element(0, 0)
	for i := range 8 {
		inverse := v.apply(b.VDIVPD, pivot, v.fill(1, constant(1)))
		row := v.apply(b.VMOVUPD, from(i, i))
		for j := i + 1; j < 8; j++ {
			u, later := element(i, j), from(j, j)
			factor := v.apply(b.VMULPD, inverse, u)
			if j == i+1 { // the next pivot is computed apart, so that it does not wait for memory
				pivot = v.apply(b.VSUBPD, v.apply(b.VMULPD, factor, u), element(j, j))
			}
			products := v.apply(b.VMULPD, factor[0], row[len(row)-len(later):])
			v.each(b.VMOVUPD, v.apply(b.VSUBPD, products, v.apply(b.VMOVUPD, later)), later)
		}
		scale := v.apply(b.VSQRTPD, inverse)[0]
		v.each(b.VMOVUPD, v.apply(b.VMULPD, scale, row), from(i, i))
		b.VMOVUPD(scale, at(diagonal, 8*i))
	}
	end()
}

func (v isa) subtractRows() {
	v.begin("subtractRows", "dst, rows, factors *float64, count int")
	out, rows, factors := v.rows(at(param("dst"), 0), 1, 0), param("rows"), param("factors")
	x := v.apply(b.VMOVUPD, out)
	repeat("count", func() {
		row := v.apply(b.VMOVUPD, v.rows(at(rows, 0), 1, 0))
		v.each(b.VSUBPD, v.apply(b.VMULPD, v.broadcast(at(factors, 0)), row), x, x)
		advance(rows, rowBytes)
		advance(factors, 8)
	})
	v.each(b.VMOVUPD, x, out)
	end()
}
