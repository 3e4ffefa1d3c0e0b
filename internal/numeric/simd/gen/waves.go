package main

import (
	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
)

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
