// Gen writes the kriging kernels of package simd, each once for AVX2 and once for AVX-512.
// It is a module of its own, so that geostat does not depend on avo. Run `go generate ./internal/numeric/simd`.
package main

import (
	"fmt"
	"math"
	"slices"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// rowBytes is the size of simd.Lanes.
const rowBytes = 64

// isa is an instruction set. One whose vectors are narrower than a row takes each row in parts.
type isa struct {
	name   string
	bytes  int
	vector func() reg.VecVirtual
}

func main() {
	b.ConstraintExpr("!purego")
	for _, v := range []isa{{"AVX2", 32, b.YMM}, {"AVX512", 64, b.ZMM}} {
		v.squaredDistances()
		v.curves()
		v.tile("updateTile", false)
		v.tile("solveTile", true)
		v.addWaves()
	}
	b.GLOBL("constants", b.RODATA|b.NOPTR)
	for i, bits := range constants {
		for lane := 0; lane < rowBytes; lane += 8 {
			b.DATA(i*rowBytes+lane, op.U64(bits))
		}
	}
	b.Generate()
}

func (v isa) begin(name, signature string) {
	b.TEXT(name+v.name, b.NOSPLIT, "func("+signature+")")
	b.Pragma("noescape")
}

func end() {
	b.VZEROUPPER()
	b.RET()
}

func param(name string) reg.Register { return b.Load(b.Param(name), b.GP64()) }

func at(base reg.Register, offset int) op.Mem { return op.Mem{Base: base, Disp: offset} }

func (v isa) load(from op.Op) reg.VecVirtual {
	x := v.vector()
	b.VMOVUPD(from, x)
	return x
}

func (v isa) broadcast(from op.Op) reg.VecVirtual {
	x := v.vector()
	b.VBROADCASTSD(from, x)
	return x
}

var labels int

// repeat runs body as many times as the named parameter says, which may be none.
func repeat(count string, body func()) {
	labels++
	top, out := fmt.Sprint("loop", labels), fmt.Sprint("done", labels)
	n := param(count)
	b.TESTQ(n, n)
	b.JZ(op.LabelRef(out))
	b.Label(top)
	body()
	b.DECQ(n)
	b.JNZ(op.LabelRef(top))
	b.Label(out)
}

var (
	constants []uint64
	asked     []uint64                      // since it was last reset, without repeats
	held      = map[uint64]reg.VecVirtual{} // constants that are in registers
)

func constant(x float64) op.Op { return constantBits(math.Float64bits(x)) }

// constantBits returns a register, or a row in memory, that has the given bits in every lane.
func constantBits(bits uint64) op.Op {
	if register, ok := held[bits]; ok {
		return register
	}
	if !slices.Contains(asked, bits) {
		asked = append(asked, bits)
	}
	if !slices.Contains(constants, bits) {
		constants = append(constants, bits)
	}
	return op.NewDataAddr(op.NewStaticSymbol("constants"), slices.Index(constants, bits)*rowBytes)
}
