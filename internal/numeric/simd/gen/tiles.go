package main

import (
	"slices"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (v isa) tiles() {
	v.begin("updateTile", "tile, left, right *float64, count int")
	v.tile([]reg.Register{param("tile")}, []string{"right"}, false)
	v.solveTiles("solveTile", "left, right *float64, count int", "right")
	v.solveTiles("solveThreeTiles", "left, first, second, third *float64, count int", "first", "second", "third")
}

// solveTiles writes simd.SolveTile for some right-hand sides, each of which has its tile after count solved rows.
func (v isa) solveTiles(name, signature string, rights ...string) {
	v.begin(name, signature)
	solved := param("count")
	b.SHLQ(op.Imm(6), solved)
	var tiles []reg.Register
	for i, right := range rights {
		tiles = append(tiles, param(right))
		b.ADDQ(solved, tiles[i])
	}
	v.tile(tiles, rights, true)
}

// tile subtracts leftᵀright from each tile, and may then solve for it. It takes as large a block of the tiles at a
// time as the registers hold, since the larger the block, the fewer loads a product needs.
func (v isa) tile(tiles []reg.Register, rights []string, solve bool) {
	shape := map[string][2]int{"AVX512": {8, 3}, "AVX2": {4, 3}, "NEON": {4, 4}}[v.name]
	down, parts := shape[0], rowBytes/v.bytes
	across := min(shape[1], parts*len(tiles))
	for first := 0; first < parts*len(tiles); first += across {
		// row returns the block's vectors in row i, from pointers to the tiles or to the right-hand sides.
		row := func(pointers []reg.Register, i int) (all batch) {
			for k := first; k < first+across; k++ {
				all = append(all, at(pointers[k/parts], i*rowBytes+k%parts*v.bytes))
			}
			return all
		}
		for top := 0; top < 8; top += down {
			block := make([]batch, down)
			for i := range block {
				block[i] = v.apply(b.VMOVUPD, row(tiles, top+i))
			}
			left, count, right := param("left"), param("count"), make([]reg.Register, len(tiles))
			for k := first / parts; k*parts < first+across; k++ {
				right[k] = param(rights[k])
			}
			if solve && top > 0 { // the rows above the block are solved too
				b.ADDQ(op.Imm(uint64(top)), count)
			}
			countDown(count, 1, func() {
				if len(tiles) > 1 && first == 0 && top == 0 { // a large factor comes from memory, strip after strip
					b.PREFETCHT1(at(left, 16384))
				}
				x := v.apply(b.VMOVUPD, row(right, 0))
				for i := range block {
					v.subtractProduct(at(left, 8*(top+i)), x, block[i])
				}
				for _, pointer := range append(slices.Clone(right), left) {
					if pointer != nil {
						advance(pointer, rowBytes)
					}
				}
			})
			for i, x := range block {
				if solve { // left now points at the block's first row in the diagonal tile
					v.each(b.VMULPD, v.broadcast(at(left, i*rowBytes+8*(top+i))), x, x)
					for j := i + 1; j < down; j++ {
						v.subtractProduct(at(left, i*rowBytes+8*(top+j)), x, block[j])
					}
				}
				v.each(b.VMOVUPD, x, row(tiles, top+i))
			}
		}
	}
	end()
}

// subtractProduct takes from sum x times a number in memory.
func (v isa) subtractProduct(number op.Mem, x, sum batch) {
	if v.name == "AVX512" && len(x) == 1 {
		b.VFNMADD231PD_BCST(number, x[0], sum[0])
	} else {
		v.each(b.VFNMADD231PD, v.broadcast(number), x, sum)
	}
}
