package main

import (
	"math"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (v isa) squaredDistances() {
	v.begin("squaredDistances", "dst, points *float64, groups int, to *float64, count int")
	dst, points := param("dst"), param("points")
	repeat("groups", func() {
		var coordinates [3][]reg.VecVirtual
		for axis := range coordinates {
			for part := 0; part < rowBytes; part += v.bytes {
				coordinates[axis] = append(coordinates[axis], v.load(at(points, axis*rowBytes+part)))
			}
		}
		to := param("to")
		repeat("count", func() {
			target := [3]reg.VecVirtual{v.broadcast(at(to, 0)), v.broadcast(at(to, 8)), v.broadcast(at(to, 16))}
			for part := range coordinates[0] {
				sum, d := v.vector(), v.vector()
				b.VSUBPD(target[0], coordinates[0][part], d)
				b.VMULPD(d, d, sum)
				for axis := 1; axis < 3; axis++ {
					b.VSUBPD(target[axis], coordinates[axis][part], d)
					b.VFMADD231PD(d, d, sum)
				}
				b.VMOVUPD(sum, at(dst, part*v.bytes))
			}
			b.ADDQ(op.Imm(24), to)
			b.ADDQ(op.Imm(rowBytes), dst)
		})
		b.ADDQ(op.U32(3*rowBytes), points)
	})
	end()
}

type vector = reg.VecVirtual

func (v isa) curves() {
	const expLimit = 200
	v.curve("spherical", func(r2, _ vector) vector {
		b.VMINPD(constant(1), r2, r2)
		c := v.polynomial(r2, -1.5, 0.5)
		b.VFMADD213PD(constant(1), v.sqrt(r2), c)
		return c
	})
	v.curve("cubic", func(r2, _ vector) vector {
		b.VMINPD(constant(1), r2, r2)
		c := v.polynomial(r2, 8.75, -3.5, 0.75)
		b.VFMADD213PD(constant(-7), v.sqrt(r2), c)
		b.VFMADD213PD(constant(1), r2, c)
		return c
	})
	v.curve("exponential", func(r2, _ vector) vector {
		b.VMINPD(constant(expLimit*expLimit), r2, r2)
		return v.expNegative(v.sqrt(r2))
	})
	v.curve("gaussian", func(r2, _ vector) vector {
		b.VMINPD(constant(expLimit), r2, r2)
		return v.expNegative(r2)
	})
	v.curve("negativePower", func(r2, exponent vector) vector {
		x := v.log(r2)
		b.VMULPD(exponent, x, x)
		b.VMULPD(constant(-0.5), x, x)
		c := v.expNegative(x)
		// The factor is -1, but 0 at r = 0.
		b.VMULPD(constant(-1e300), r2, r2)
		b.VMAXPD(constant(-1), r2, r2)
		b.VMULPD(r2, c, c)
		return c
	})
	v.curve("squareLog", func(r2, _ vector) vector {
		c := v.log(r2)
		b.VMULPD(constant(0.5), r2, r2)
		b.VMULPD(r2, c, c)
		return c
	})
}

var curveConstants = map[string][]uint64{}

// curve writes the loops of simd.AddCurve around a function of the squared lag.
func (v isa) curve(name string, value func(r2, parameter vector) vector) {
	v.begin(name, "dst *float64, groups int, squared *float64, run int, parameter, weight float64")
	dst, squared := param("dst"), param("squared")
	parameter := v.broadcast(b.Load(b.Param("parameter"), b.XMM()))
	weight := v.broadcast(b.Load(b.Param("weight"), b.XMM()))
	// AVX-512 has registers to spare for the constants that the AVX2 kernel, written before it, asked for.
	for _, bits := range curveConstants[name][:min(20, len(curveConstants[name]))] {
		held[bits] = v.load(constantBits(bits))
	}
	asked = nil
	repeat("groups", func() {
		sums := make([]vector, rowBytes/v.bytes)
		for part := range sums {
			sums[part] = v.load(constant(0))
		}
		repeat("run", func() {
			for part, sum := range sums {
				b.VADDPD(value(v.load(at(squared, part*v.bytes)), parameter), sum, sum)
			}
			b.ADDQ(op.Imm(rowBytes), squared)
		})
		for part, sum := range sums {
			b.VFMADD213PD(at(dst, part*v.bytes), weight, sum)
			b.VMOVUPD(sum, at(dst, part*v.bytes))
		}
		b.ADDQ(op.Imm(rowBytes), dst)
	})
	end()
	curveConstants[name] = asked
	clear(held)
}

func (v isa) sqrt(x vector) vector {
	root := v.vector()
	b.VSQRTPD(x, root)
	return root
}

// polynomial evaluates Σ c[k] xᵏ by Horner's rule.
func (v isa) polynomial(x vector, c ...float64) vector {
	sum := v.load(constant(c[len(c)-1]))
	for k := len(c) - 2; k >= 0; k-- {
		b.VFMADD213PD(constant(c[k]), x, sum)
	}
	return sum
}

// ln 2 in two parts, the first of which has few enough bits for its multiples to be exact.
const (
	ln2High = 0x1.62e42fp-1
	ln2Low  = math.Ln2 - ln2High
)

// expNegative returns exp(-x) as 2ⁿ exp(-f), with |f| ≤ ln 2 / 2, for |x| < 700. It overwrites x.
func (v isa) expNegative(x vector) vector {
	const rounder = 0x1.8p52 // adding it leaves the nearest integer in the low bits
	bits, n := v.load(constant(rounder)), v.vector()
	b.VFNMADD231PD(constant(math.Log2E), x, bits)
	b.VSUBPD(constant(rounder), bits, n)
	b.VFMADD231PD(constant(ln2High), n, x)
	b.VFMADD231PD(constant(ln2Low), n, x)
	// The series is summed as its even and odd halves, whose chains of operations overlap.
	var halves [2][]float64
	for k, term := 0, 1.0; k <= 12; k++ {
		halves[k%2] = append(halves[k%2], term)
		term /= -float64(k + 1)
	}
	b.VMULPD(x, x, n)
	sum := v.polynomial(n, halves[0]...)
	b.VFMADD231PD(x, v.polynomial(n, halves[1]...), sum)
	b.VPSLLQ(op.Imm(52), bits, bits)
	b.VPADDQ(bits, sum, sum)
	return sum
}

// log returns ln max(x, 1e-300) as n ln 2 + 2 artanh((m-1)/(m+1)), where x = 2ⁿ m and m is within √2 of 1.
func (v isa) log(x vector) vector {
	m, n, s := v.vector(), v.vector(), v.vector()
	b.VMAXPD(constant(1e-300), x, m)
	b.VPADDQ(constantBits(math.Float64bits(1)-math.Float64bits(math.Sqrt2/2)), m, n)
	b.VPSRLQ(op.Imm(52), n, n) // n + 1023
	b.VPSLLQ(op.Imm(52), n, s)
	b.VPSUBQ(s, m, m)
	b.VPADDQ(constant(1), m, m)
	b.VORPD(constant(0x1p52), n, n)
	b.VSUBPD(constant(0x1p52+1023), n, n)
	b.VSUBPD(constant(1), m, s)
	b.VADDPD(constant(1), m, m)
	b.VDIVPD(m, s, s)
	b.VMULPD(s, s, m)
	var series []float64
	for k := 1.0; k <= 19; k += 2 {
		series = append(series, 2/k)
	}
	sum := v.polynomial(m, series...)
	b.VMULPD(s, sum, sum)
	b.VFMADD231PD(constant(math.Ln2), n, sum)
	return sum
}

// tile writes simd.UpdateTile, or with solve simd.SolveTile. The tile stays in eight registers throughout.
func (v isa) tile(name string, solve bool) {
	v.begin(name, "tile, left, right *float64, count int")
	tile := param("tile")
	for part := 0; part < rowBytes; part += v.bytes {
		var rows [8]vector
		for i := range rows {
			rows[i] = v.load(at(tile, i*rowBytes+part))
		}
		left, right := param("left"), param("right")
		subtract := func(i, offset int, row vector) {
			if v.bytes == 64 {
				b.VFNMADD231PD_BCST(at(left, offset), row, rows[i])
			} else {
				b.VFNMADD231PD(v.broadcast(at(left, offset)), row, rows[i])
			}
		}
		repeat("count", func() {
			row := v.load(at(right, part))
			for i := range rows {
				subtract(i, 8*i, row)
			}
			b.ADDQ(op.Imm(rowBytes), left)
			b.ADDQ(op.Imm(rowBytes), right)
		})
		for i, row := range rows {
			if solve { // left now points at the diagonal tile
				b.VMULPD(v.broadcast(at(left, i*rowBytes+8*i)), row, row)
				for j := i + 1; j < len(rows); j++ {
					subtract(j, i*rowBytes+8*j, row)
				}
			}
			b.VMOVUPD(row, at(tile, i*rowBytes+part))
		}
	}
	end()
}

// addWaves writes simd.AddWaves. The polynomial is Chebyshev's interpolant of cos 2π√u on [0, ¼].
func (v isa) addWaves() {
	v.begin("addWaves", "dst, points, waves *float64, count int")
	dst, points := param("dst"), param("points")
	for part := 0; part < rowBytes; part += v.bytes {
		sum, waves := v.load(at(dst, part)), param("waves")
		row := func(axis int) vector { return v.load(at(points, axis*rowBytes+part)) }
		place := [3]vector{row(0), row(1), row(2)}
		rounder := v.load(constant(0x1.8p52))
		var terms []vector
		for _, c := range []float64{0.9999991998413449, -19.73897817586144, 64.92858783993712,
			-85.27084362694268, 58.78694076315579, -21.065429407711612} {
			terms = append(terms, v.load(constant(c)))
		}
		repeat("count", func() {
			cycles, u, cos := v.broadcast(at(waves, 24)), v.vector(), v.vector()
			for axis, coordinate := range place {
				b.VFMADD231PD(v.broadcast(at(waves, 8*axis)), coordinate, cycles)
			}
			b.VADDPD(rounder, cycles, u)
			b.VSUBPD(rounder, u, u)
			b.VSUBPD(u, cycles, u)
			b.VMULPD(u, u, u)
			b.VMOVAPD(terms[5], cos)
			for k := 4; k >= 0; k-- {
				b.VFMADD213PD(terms[k], u, cos)
			}
			b.VFMADD231PD(v.broadcast(at(waves, 32)), cos, sum)
			b.ADDQ(op.Imm(40), waves)
		})
		b.VMOVUPD(sum, at(dst, part))
	}
	end()
}
