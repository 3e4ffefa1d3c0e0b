package main

import (
	"slices"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// batch is several vectors, in registers or in memory, that go through the same instructions side by side.
// A processor cannot look far enough ahead to overlap their long chains of operations by itself.
type batch []op.Op

// Asm lets a batch stand among the operands of each.
func (batch) Asm() string { panic("a batch is an operand of each alone") }

// each writes an instruction for every vector of the batches among its operands, of which the last must be one.
// The first operand may be in memory, and if they all share it, it is loaded once.
func (v isa) each(instruction func(...op.Op), operands ...op.Op) {
	last := operands[len(operands)-1].(batch)
	if op.IsMem(operands[0]) && len(last) > 1 {
		operands[0] = v.load(operands[0])
	}
	for i := range last {
		own := slices.Clone(operands)
		for k, operand := range own {
			if many, ok := operand.(batch); ok {
				own[k] = many[i]
			}
		}
		instruction(own...)
	}
}

// apply is each into new registers, as many as the last operand has.
func (v isa) apply(instruction func(...op.Op), operands ...op.Op) batch {
	result := slices.Clone(operands[len(operands)-1].(batch))
	for i := range result {
		result[i] = v.vector()
	}
	v.each(instruction, append(operands, result)...)
	return result
}

// fill returns n new registers that hold x.
func (v isa) fill(n int, x op.Op) batch {
	result := batch{v.load(x)}
	for len(result) < n {
		result = append(result, v.load(result[0]))
	}
	return result
}

// mulAdd returns ax + c, and may overwrite a. NEON can only add a product to the register that it overwrites.
func (v isa) mulAdd(a, x batch, c float64) batch {
	if v.name != "NEON" {
		v.each(b.VFMADD213PD, constant(c), x, a)
		return a
	}
	return v.apply(func(o ...op.Op) {
		b.VMOVUPD(o[0], o[3])
		b.VFMADD231PD(o[1:]...)
	}, constant(c), x, a)
}

// polynomial evaluates Σ c[k] xᵏ by Horner's rule.
func (v isa) polynomial(x batch, c ...float64) batch {
	sum := v.fill(len(x), constant(c[len(c)-1]))
	for k := len(c) - 2; k >= 0; k-- {
		sum = v.mulAdd(sum, x, c[k])
	}
	return sum
}

// rows returns the vectors of n rows in memory, a stride apart.
func (v isa) rows(first op.Mem, n, stride int) (all batch) {
	for row := range n {
		for part := 0; part < rowBytes; part += v.bytes {
			all = append(all, first.Offset(row*stride+part))
		}
	}
	return all
}

// inBatches runs body over the parameter "groups", for most of them at a time and then for one.
func inBatches(most int, body func(groups int)) {
	left := param("groups")
	for _, n := range slices.Compact([]int{most, 1}) {
		countDown(left, uint64(n), func() { body(n) })
	}
}

func advance(pointer reg.Register, bytes int) { b.ADDQ(op.U32(bytes), pointer) }
