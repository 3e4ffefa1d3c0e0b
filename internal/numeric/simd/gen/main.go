// Gen writes the kriging kernels of package simd from one description: for AVX2 and AVX-512, or with -neon for arm64.
// It is a module of its own, so that geostat does not depend on avo. Run `go generate ./internal/numeric/simd`.
package main

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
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
	neon := flag.Bool("neon", false, "write for arm64")
	flag.Parse()
	sets, last := []isa{{"AVX2", 32, b.YMM}, {"AVX512", 64, b.ZMM}}, pass.Interface(pass.FunctionPass(checkAVX2))
	if *neon {
		sets, last = []isa{{"NEON", 16, b.XMM}}, pass.Func(toNEON)
	}
	pass.Compile = pass.Concat(pass.Compile, last)
	b.ConstraintExpr("!purego")
	for _, v := range sets {
		v.squaredDistances()
		v.curves()
		v.tiles()
		v.addWaves()
		v.sums()
		v.systems()
	}
	b.GLOBL("constants", b.RODATA|b.NOPTR)
	size := sets[len(sets)-1].bytes
	for i, bits := range constants {
		for lane := 0; lane < size; lane += 8 {
			b.DATA(i*rowBytes+lane, op.U64(bits))
		}
	}
	b.Generate()
}

// checkAVX2 refuses an AVX2 kernel that needs the upper 16 registers, which avo hands out without a word.
func checkAVX2(f *ir.Function) error {
	for _, id := range f.Allocation {
		if strings.HasSuffix(f.Name, "AVX2") && id.Kind() == reg.KindVector && id.Index() >= 16 {
			return fmt.Errorf("%s needs more than 16 vector registers", f.Name)
		}
	}
	return nil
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

type vector = reg.VecVirtual

func (v isa) load(from op.Op) vector {
	x := v.vector()
	b.VMOVUPD(from, x)
	return x
}

func (v isa) broadcast(from op.Op) vector {
	x := v.vector()
	if v.bytes == 16 {
		b.VMOVDDUP(from, x)
	} else {
		b.VBROADCASTSD(from, x)
	}
	return x
}

var labels int

func label(name string) string {
	labels++
	return fmt.Sprint(name, labels)
}

// repeat runs body as many times as the named parameter says, which may be none.
func repeat(count string, body func()) { countDown(param(count), 1, body) }

// countDown runs body, and takes step from n, for as long as n is at least step.
func countDown(n reg.Register, step uint64, body func()) {
	top, out := label("loop"), label("done")
	b.SUBQ(op.Imm(step), n)
	b.JLT(op.LabelRef(out))
	b.Label(top)
	body()
	b.SUBQ(op.Imm(step), n)
	b.JGE(op.LabelRef(top))
	b.Label(out)
	if step > 1 {
		b.ADDQ(op.Imm(step), n)
	}
}

var constants []uint64

func constant(x float64) op.Op { return constantBits(math.Float64bits(x)) }

// constantBits returns a vector in memory that has the given bits in every lane.
func constantBits(bits uint64) op.Op {
	if !slices.Contains(constants, bits) {
		constants = append(constants, bits)
	}
	return op.NewDataAddr(op.NewStaticSymbol("constants"), slices.Index(constants, bits)*rowBytes)
}
