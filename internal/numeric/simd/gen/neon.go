package main

import (
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// avo knows x86 alone. So the NEON kernels are described as for vectors of 16 bytes, and translated instruction by
// instruction once avo has given them registers. Xn becomes Vn, and the general registers become R0 to R15.
// The names that Go's assembler lacks are macros of neon_arm64.h.

// The registers that the translation keeps for itself.
const (
	spare        = 31    // a vector: an operand from memory
	spareAddress = "R16" // an address that an instruction cannot form
	constantBase = "R17"
)

// arithmetic holds the instructions whose operands are alike in both sets: two sources and then the destination.
var arithmetic = map[string]string{
	"VADDPD": "FADD2D", "VSUBPD": "FSUB2D", "VMULPD": "FMUL2D", "VDIVPD": "FDIV2D",
	"VFMADD231PD": "FMLA2D", "VFNMADD231PD": "FMLS2D", "VPADDQ": "ADD2D", "VPSUBQ": "SUB2D", "VORPD": "ORR2D",
	"VMINPD": "FMINNM2D", "VMAXPD": "FMAXNM2D", // alike as long as the first source is not NaN
}

var branches = map[string]string{"JLT": "BLT", "JGE": "BGE", "JEQ": "BEQ"}

// text is an operand as it is printed.
type text string

func (t text) Asm() string { return string(t) }

type translation struct{ nodes []ir.Node }

func toNEON(file *ir.File) error {
	file.Includes = append(file.Includes, "neon_arm64.h")
	for _, f := range file.Functions() {
		var t translation
		t.write("MOVD $constants<>(SB), %s", constantBase)
		for _, node := range f.Nodes {
			if i, ok := node.(*ir.Instruction); ok {
				t.instruction(i.OpcodeWithSuffixes(), i.Operands)
			} else {
				t.nodes = append(t.nodes, node)
			}
		}
		f.Nodes, f.ISA = t.nodes, nil
	}
	return nil
}

func (t *translation) write(format string, args ...any) {
	i := &ir.Instruction{}
	name, operands, found := strings.Cut(fmt.Sprintf(format, args...), " ")
	if i.Opcode = name; found {
		i.Operands = []op.Op{text(operands)}
	}
	t.nodes = append(t.nodes, i)
}

func (t *translation) instruction(name string, o []op.Op) {
	switch name {
	case "VZEROUPPER":
	case "RET":
		t.write("RET")
	case "JLT", "JGE", "JEQ":
		t.write("%s %s", branches[name], o[0].Asm())
	case "MOVQ":
		t.write("MOVD %s, %s", t.general(o[0]), t.general(o[1]))
	case "ADDQ": // which sets no flags here
		t.write("ADD %s, %s", t.general(o[0]), t.general(o[1]))
	case "SUBQ":
		t.write("SUBS %s, %s", t.general(o[0]), t.general(o[1]))
	case "SHLQ":
		t.write("LSL %s, %s", t.general(o[0]), t.general(o[1]))
	case "PREFETCHT1":
		t.write("PRFM %s, PLDL2KEEP", t.general(o[0]))
	case "VMOVUPD":
		if op.IsMem(o[0]) {
			t.write("FMOVQ %s, F%d", t.general(o[0]), t.vector(o[1]))
		} else if op.IsMem(o[1]) {
			t.write("FMOVQ F%d, %s", t.vector(o[0]), t.general(o[1]))
		} else {
			t.write("VMOV V%d.B16, V%d.B16", t.vector(o[0]), t.vector(o[1]))
		}
	case "VMOVDDUP":
		t.write("MOVD $%s, %s", t.general(o[0]), spareAddress)
		t.write("VLD1R (%s), [V%d.D2]", spareAddress, t.vector(o[1]))
	case "VTESTPD": // of a register with itself
		t.write("VMOV V%d.D[0], %s", t.vector(o[0]), spareAddress)
		t.write("VMOV V%d.D[1], R19", t.vector(o[0]))
		t.write("ORR R19, %s", spareAddress)
		t.write("TST $(1<<63), %s", spareAddress)
	case "VSQRTPD":
		t.write("FSQRT2D (%d, %d)", t.vector(o[0]), t.vector(o[1]))
	case "VROUNDPD": // to the nearest
		t.write("FRINTN2D (%d, %d)", t.vector(o[1]), t.vector(o[2]))
	case "VPSLLQ":
		t.write("VSHL %s, V%d.D2, V%d.D2", o[0].Asm(), t.vector(o[1]), t.vector(o[2]))
	case "VPSRLQ":
		t.write("VUSHR %s, V%d.D2, V%d.D2", o[0].Asm(), t.vector(o[1]), t.vector(o[2]))
	default:
		if arithmetic[name] == "" {
			panic("no NEON for " + name)
		}
		t.write("%s (%d, %d, %d)", arithmetic[name], t.vector(o[0]), t.vector(o[1]), t.vector(o[2]))
	}
}

// general returns a general register, a number or an address.
func (t *translation) general(o op.Op) string {
	switch o := o.(type) {
	case reg.Physical:
		return fmt.Sprint("R", o.PhysicalIndex())
	case op.Mem:
		switch {
		case o.Index != nil:
			panic("no NEON for the index in " + o.Asm())
		case o.Base == reg.StaticBase:
			return fmt.Sprintf("%d(%s)", o.Disp, constantBase)
		case o.Base != reg.FramePointer:
			return fmt.Sprintf("%d(%s)", o.Disp, t.general(o.Base))
		}
	}
	return o.Asm()
}

// vector returns the number of a vector's register, after loading it if it is in memory.
func (t *translation) vector(o op.Op) int {
	if op.IsMem(o) {
		t.write("FMOVQ %s, F%d", t.general(o), spare)
		return spare
	}
	n := int(o.(reg.Physical).PhysicalIndex())
	if n == spare {
		panic("a NEON kernel needs too many registers")
	}
	return n
}
