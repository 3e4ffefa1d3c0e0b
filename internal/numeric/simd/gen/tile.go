package main

import (
	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
)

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
