//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// In every kernel SI points at sample i of group a, DI at group b, R8 at row i of the distances and R9 at row i of
// the labels. CX counts the rows left and DX is j. The Go twins are in pairs.go.

// NEXT_ROW moves on to sample i+1 of a, and sets the zero flag after the last.
#define NEXT_ROW \
	ADDQ $8, SI                   \
	ADDQ $(8*const_GroupSize), R8 \
	ADDQ $(4*const_GroupSize), R9 \
	DECQ CX

// PLACE spreads the coordinates of sample i, or of one ahead of it, over three registers.
#define PLACE(ahead, x, y, z) \
	VBROADCASTSD (PairGroup_X+8*ahead)(SI), x \
	VBROADCASTSD (PairGroup_Y+8*ahead)(SI), y \
	VBROADCASTSD (PairGroup_Z+8*ahead)(SI), z

// SEPARATE finds the vectors to sample i from samples j and onward.
#define SEPARATE(x, y, z, dx, dy, dz) \
	VSUBPD PairGroup_X(DI)(DX*8), x, dx \
	VSUBPD PairGroup_Y(DI)(DX*8), y, dy \
	VSUBPD PairGroup_Z(DI)(DX*8), z, dz

// DOT leaves the scalar product of (x, y, z) and (u, v, w) in sum, which may be x. It spoils spare, which may be y.
#define DOT(x, y, z, u, v, w, sum, spare) \
	VMULPD u, x, sum       \
	VMULPD v, y, spare     \
	VADDPD spare, sum, sum \
	VMULPD w, z, spare     \
	VADDPD spare, sum, sum

// RULE spreads the rule in AX over registers 13 to 15.
#define RULE(scale, offset, discard, half) \
	VBROADCASTSD PairRule_Scale(AX), scale   \
	VBROADCASTSD PairRule_Offset(AX), offset \
	VPBROADCASTD PairRule_Discard(AX), half  \
	VCVTDQ2PD    half, discard

// CLASSES4 and CLASSES8 measure and class the pairs of a row, or of the next. A NaN gives way to the discard.
#define CLASSES(ahead, x, y, z, dx, dy, dz, scale, offset, discard) \
	SEPARATE(x, y, z, dx, dy, dz)                   \
	DOT(dx, dy, dz, dx, dy, dz, dx, dy)             \
	VSQRTPD dx, dx                                  \
	VMOVUPD dx, (8*const_GroupSize*ahead)(R8)(DX*8) \
	VMULPD  scale, dx, dx                           \
	VADDPD  offset, dx, dx                          \
	VMINPD  discard, dx, dx

#define CLASSES4(ahead, loop) \
	PLACE(ahead, Y0, Y1, Y2)                      \
	XORQ        DX, DX                                  \
loop:                                                       \
	CLASSES(ahead, Y0, Y1, Y2, Y3, Y4, Y5, Y13, Y14, Y15) \
	VCVTTPD2DQY Y3, X3                                  \
	VMOVDQU     X3, (4*const_GroupSize*ahead)(R9)(DX*4) \
	ADDQ        $4, DX                                  \
	CMPQ        DX, $const_GroupSize                    \
	JB          loop

#define CLASSES8(ahead, loop) \
	PLACE(ahead, Z0, Z1, Z2)                     \
	XORQ       DX, DX                                  \
loop:                                                      \
	CLASSES(ahead, Z0, Z1, Z2, Z3, Z4, Z5, Z13, Z14, Z15) \
	VCVTTPD2DQ Z3, Y3                                  \
	VMOVDQU    Y3, (4*const_GroupSize*ahead)(R9)(DX*4) \
	ADDQ       $8, DX                                  \
	CMPQ       DX, $const_GroupSize                    \
	JB         loop

// func pairClassesAVX2(a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels)
TEXT ·pairClassesAVX2(SB), NOSPLIT, $0-40
	MOVQ a+0(FP), SI
	MOVQ b+8(FP), DI
	MOVQ rule+16(FP), AX
	MOVQ distances+24(FP), R8
	MOVQ labels+32(FP), R9
	MOVQ $const_GroupSize, CX
	RULE(Y13, Y14, Y15, X15)

row:
	CLASSES4(0, pairs)
	NEXT_ROW
	JNZ row
	VZEROUPPER
	RET

// func pairClassesAVX512(a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels)
TEXT ·pairClassesAVX512(SB), NOSPLIT, $0-40
	MOVQ a+0(FP), SI
	MOVQ b+8(FP), DI
	MOVQ rule+16(FP), AX
	MOVQ distances+24(FP), R8
	MOVQ labels+32(FP), R9
	MOVQ $const_GroupSize, CX
	RULE(Z13, Z14, Z15, Y15)

row:
	CLASSES8(0, pairs)
	NEXT_ROW
	JNZ row
	VZEROUPPER
	RET

// func pairsInConeAVX2(a, b *PairGroup, cone *PairCone, distances *PairDistances, labels, kept *PairLabels, discard int32)
TEXT ·pairsInConeAVX2(SB), NOSPLIT, $0-52
	MOVQ         a+0(FP), SI
	MOVQ         b+8(FP), DI
	MOVQ         cone+16(FP), AX
	MOVQ         distances+24(FP), R8
	MOVQ         labels+32(FP), R9
	MOVQ         kept+40(FP), R10
	MOVL         discard+48(FP), BX
	VMOVD        BX, X9
	VPBROADCASTD X9, X9
	VBROADCASTSD (PairCone_Across+0)(AX), Y10
	VBROADCASTSD (PairCone_Across+8)(AX), Y11
	VBROADCASTSD (PairCone_Across+16)(AX), Y12
	VBROADCASTSD (PairCone_Across+24)(AX), Y13
	VBROADCASTSD (PairCone_Across+32)(AX), Y14
	VBROADCASTSD (PairCone_Across+40)(AX), Y15
	MOVQ         $const_GroupSize, CX

row:
	PLACE(0, Y0, Y1, Y2)
	XORQ DX, DX

four:
	SEPARATE(Y0, Y1, Y2, Y3, Y4, Y5)

	// Y6 = the squared distance from the axis.
	DOT(Y3, Y4, Y5, Y10, Y11, Y12, Y6, Y7)
	DOT(Y3, Y4, Y5, Y13, Y14, Y15, Y3, Y4)
	VMULPD Y6, Y6, Y6
	VMULPD Y3, Y3, Y3
	VADDPD Y3, Y6, Y6

	// Y3 = the squared width of the cone there.
	VBROADCASTSD PairCone_Sine(AX), Y3
	VBROADCASTSD PairCone_Slack(AX), Y4
	VBROADCASTSD PairCone_Band(AX), Y5
	VMULPD       (R8)(DX*8), Y3, Y3
	VADDPD       Y4, Y3, Y3
	VMINPD       Y5, Y3, Y3
	VMULPD       Y3, Y3, Y3

	// Compare, narrow the mask to 32 bits a pair, and choose between the label and the discard.
	VCMPPD       $2, Y3, Y6, Y6    // Y6 <= Y3
	VEXTRACTF128 $1, Y6, X7
	VSHUFPS      $0x88, X7, X6, X6
	VBLENDVPS    X6, (R9)(DX*4), X9, X6
	VMOVDQU      X6, (R10)(DX*4)
	ADDQ         $4, DX
	CMPQ         DX, $const_GroupSize
	JB           four
	ADDQ         $(4*const_GroupSize), R10
	NEXT_ROW
	JNZ          row
	VZEROUPPER
	RET

// func pairsInConeAVX512(a, b *PairGroup, cone *PairCone, distances *PairDistances, labels, kept *PairLabels, discard int32)
TEXT ·pairsInConeAVX512(SB), NOSPLIT, $0-52
	MOVQ         a+0(FP), SI
	MOVQ         b+8(FP), DI
	MOVQ         cone+16(FP), AX
	MOVQ         distances+24(FP), R8
	MOVQ         labels+32(FP), R9
	MOVQ         kept+40(FP), R10
	MOVL         discard+48(FP), BX
	VPBROADCASTD BX, Z9
	VBROADCASTSD (PairCone_Across+0)(AX), Z10
	VBROADCASTSD (PairCone_Across+8)(AX), Z11
	VBROADCASTSD (PairCone_Across+16)(AX), Z12
	VBROADCASTSD (PairCone_Across+24)(AX), Z13
	VBROADCASTSD (PairCone_Across+32)(AX), Z14
	VBROADCASTSD (PairCone_Across+40)(AX), Z15
	MOVQ         $const_GroupSize, CX

row:
	PLACE(0, Z0, Z1, Z2)
	XORQ DX, DX

eight:
	SEPARATE(Z0, Z1, Z2, Z3, Z4, Z5)

	// Z6 = the squared distance from the axis.
	DOT(Z3, Z4, Z5, Z10, Z11, Z12, Z6, Z7)
	DOT(Z3, Z4, Z5, Z13, Z14, Z15, Z3, Z4)
	VMULPD Z6, Z6, Z6
	VMULPD Z3, Z3, Z3
	VADDPD Z3, Z6, Z6

	// Z3 = the squared width of the cone there.
	VBROADCASTSD PairCone_Sine(AX), Z3
	VBROADCASTSD PairCone_Slack(AX), Z4
	VBROADCASTSD PairCone_Band(AX), Z5
	VMULPD       (R8)(DX*8), Z3, Z3
	VADDPD       Z4, Z3, Z3
	VMINPD       Z5, Z3, Z3
	VMULPD       Z3, Z3, Z3

	VCMPPD       $2, Z3, Z6, K1    // Z6 <= Z3
	VMOVDQU      (R9)(DX*4), Y7
	VPBLENDMD    Z7, Z9, K1, Z6
	VMOVDQU      Y6, (R10)(DX*4)
	ADDQ         $8, DX
	CMPQ         DX, $const_GroupSize
	JB           eight
	ADDQ         $(4*const_GroupSize), R10
	NEXT_ROW
	JNZ          row
	VZEROUPPER
	RET

// ADD_PAIR adds the PairSums in sums to one lane of the class of pair j+lane. A class takes 256 bytes.
#define ADD_PAIR(lane, sums) \
	MOVL    (4*(lane))(R9)(DX*4), BX                        \
	SHLQ    $8, BX                                          \
	VADDPD  (PairSums__size*(lane))(AX)(BX*1), sums, sums   \
	VMOVUPD sums, (PairSums__size*(lane))(AX)(BX*1)

// ADD_FOUR turns the distances d and products p of four pairs into four PairSums (d, p, 1, 0), and adds them.
#define ADD_FOUR(lane) \
	VSUBPD     (PairGroup_U+8*lane)(DI)(DX*8), Y0, Y2 \
	VSUBPD     (PairGroup_V+8*lane)(DI)(DX*8), Y1, Y3 \
	VMULPD     Y3, Y2, Y2                             \
	VMOVUPD    (8*lane)(R8)(DX*8), Y3                 \
	VUNPCKLPD  Y2, Y3, Y4                             \
	VUNPCKHPD  Y2, Y3, Y5                             \
	VBLENDPD   $12, Y10, Y4, Y6                       \
	VBLENDPD   $12, Y10, Y5, Y7                       \
	VPERM2F128 $0x31, Y10, Y4, Y4                     \
	VPERM2F128 $0x31, Y10, Y5, Y5                     \
	ADD_PAIR(lane+0, Y6)                              \
	ADD_PAIR(lane+1, Y7)                              \
	ADD_PAIR(lane+2, Y4)                              \
	ADD_PAIR(lane+3, Y5)

// START_ADD takes the discard in BX.
#define START_ADD \
	VMOVD        BX, X11                 \
	VPBROADCASTD X11, Y11                \
	MOVQ         $0x3ff0000000000000, BX \
	VMOVQ        BX, X10                 \
	VINSERTF128  $1, X10, Y10, Y10       \
	MOVQ         $const_GroupSize, CX

// ADD_ROW adds the pairs of row i to the table in AX, unless their least label is the discard. Y10 is (1, 0, 1, 0).
#define ADD_ROW \
	VMOVDQU      (R9), Y2             \
	VPMINSD      32(R9), Y2, Y2       \
	VPMINSD      64(R9), Y2, Y2       \
	VPMINSD      96(R9), Y2, Y2       \
	VPXOR        Y11, Y2, Y2          \
	VPTEST       Y2, Y2               \
	JZ           added                \
	VBROADCASTSD PairGroup_U(SI), Y0  \
	VBROADCASTSD PairGroup_V(SI), Y1  \
	XORQ         DX, DX               \
eight:                                    \
	ADD_FOUR(0)                       \
	ADD_FOUR(4)                       \
	ADDQ         $8, DX               \
	CMPQ         DX, $const_GroupSize \
	JB           eight                \
added:

// func pairAddAVX2(table *[pairLanes]PairSums, a, b *PairGroup, distances *PairDistances, labels *PairLabels, discard int32)
TEXT ·pairAddAVX2(SB), NOSPLIT, $0-44
	MOVQ table+0(FP), AX
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), DI
	MOVQ distances+24(FP), R8
	MOVQ labels+32(FP), R9
	MOVL discard+40(FP), BX
	START_ADD

row:
	ADD_ROW
	NEXT_ROW
	JNZ row
	VZEROUPPER
	RET

// pairAddAll classes each row while it adds the one before, since roots and sums use different parts of the processor.

// func pairAddAllAVX2(table *[pairLanes]PairSums, a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels)
TEXT ·pairAddAllAVX2(SB), NOSPLIT, $0-48
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), DI
	MOVQ rule+24(FP), AX
	MOVQ distances+32(FP), R8
	MOVQ labels+40(FP), R9
	MOVL PairRule_Discard(AX), BX
	RULE(Y13, Y14, Y15, X15)
	MOVQ table+0(FP), AX
	START_ADD
	CLASSES4(0, first)

row:
	CMPQ CX, $1
	JEQ  add
	CLASSES4(1, pairs)

add:
	ADD_ROW
	NEXT_ROW
	JNZ row
	VZEROUPPER
	RET

// func pairAddAllAVX512(table *[pairLanes]PairSums, a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels)
TEXT ·pairAddAllAVX512(SB), NOSPLIT, $0-48
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), DI
	MOVQ rule+24(FP), AX
	MOVQ distances+32(FP), R8
	MOVQ labels+40(FP), R9
	MOVL PairRule_Discard(AX), BX
	RULE(Z13, Z14, Z15, Y15)
	MOVQ table+0(FP), AX
	START_ADD
	CLASSES8(0, first)

row:
	CMPQ CX, $1
	JEQ  add
	CLASSES8(1, pairs)

add:
	ADD_ROW
	NEXT_ROW
	JNZ row
	VZEROUPPER
	RET
