//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// In every kernel R0 points at sample i of group a, R1 at group b and R2 at its sample j, R3 at the next distances and
// R4 at the next labels. R5 counts the rows left, and R6 the pairs left in the row. The Go twins are in pairs.go.

#define START_ROW \
	MOVD R1, R2 \
	MOVD $const_GroupSize, R6

// NEXT moves on by some pairs, and sets the zero flag after the last of the row.
#define NEXT(pairs) \
	ADD  $(8*pairs), R2 \
	SUBS $pairs, R6

// NEXT_ROW moves on to sample i+1 of a, and sets the zero flag after the last.
#define NEXT_ROW \
	ADD  $8, R0 \
	SUBS $1, R5

// PLACE spreads the coordinates of sample i over V0 to V2.
#define PLACE \
	SPREAD(PairGroup_X(R0), V0) \
	SPREAD(PairGroup_Y(R0), V1) \
	SPREAD(PairGroup_Z(R0), V2)

// SEPARATE finds the vectors to sample i from four samples: those of the first two in V3 to V5, the others in V6 to V8.
#define SEPARATE \
	FLDPQ PairGroup_X(R2), (F3, F6)  \
	FLDPQ PairGroup_Y(R2), (F4, F7)  \
	FLDPQ PairGroup_Z(R2), (F5, F8)  \
	FSUB2D(3, 0, 3); FSUB2D(6, 0, 6) \
	FSUB2D(4, 1, 4); FSUB2D(7, 1, 7) \
	FSUB2D(5, 2, 5); FSUB2D(8, 2, 8)

// DOT finds the scalar product of the three registers from x on with those from u on. It spoils V9.
#define DOT(x, u, sum) \
	FMUL2D(u, x, sum)   \
	FMUL2D(u+1, x+1, 9) \
	FADD2D(9, sum, sum) \
	FMUL2D(u+2, x+2, 9) \
	FADD2D(9, sum, sum)

// CLASSIFY finds the distances and the classes of two separations. A NaN gives way to the discard.
#define CLASSIFY(x, distance, class) \
	DOT(x, x, distance)         \
	FSQRT2D(distance, distance) \
	FMUL2D(20, distance, class) \
	FADD2D(21, class, class)    \
	FMINNM2D(22, class, class)  \
	FCVTZS2D(class, class)

// func PairClasses(a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels)
TEXT ·PairClasses(SB), NOSPLIT, $0-40
	MOVD    a+0(FP), R0
	MOVD    b+8(FP), R1
	MOVD    rule+16(FP), R8
	MOVD    distances+24(FP), R3
	MOVD    labels+32(FP), R4
	SPREAD(PairRule_Scale(R8), V20)
	SPREAD(PairRule_Offset(R8), V21)
	MOVW    PairRule_Discard(R8), R7
	SCVTFWD R7, F22
	VDUP    V22.D[0], V22.D2
	MOVD    $const_GroupSize, R5

row:
	PLACE
	START_ROW

four:
	SEPARATE
	CLASSIFY(3, 10, 12)
	CLASSIFY(6, 11, 13)
	VUZP1  V13.S4, V12.S4, V12.S4
	VST1.P [V10.D2, V11.D2], 32(R3)
	VST1.P [V12.S4], 16(R4)
	NEXT(4)
	BNE    four
	NEXT_ROW
	BNE    row
	RET

// INSIDE replaces two distances by the mask of those pairs whose squared distance from the axis, in V12, is at most
// the squared width of the cone there.
#define INSIDE(x, d) \
	DOT(x, 20, 12)     \
	DOT(x, 23, 13)     \
	FMUL2D(12, 12, 12) \
	FMUL2D(13, 13, 13) \
	FADD2D(13, 12, 12) \
	FMUL2D(26, d, d)   \
	FADD2D(27, d, d)   \
	FMINNM2D(28, d, d) \
	FMUL2D(d, d, d)    \
	FCMGE2D(12, d, d)

// func PairsInCone(a, b *PairGroup, cone *PairCone, distances *PairDistances, labels, kept *PairLabels, discard int32)
TEXT ·PairsInCone(SB), NOSPLIT, $0-52
	MOVD a+0(FP), R0
	MOVD b+8(FP), R1
	MOVD cone+16(FP), R8
	MOVD distances+24(FP), R3
	MOVD labels+32(FP), R4
	MOVD kept+40(FP), R9
	MOVW discard+48(FP), R7
	VDUP R7, V29.S4
	SPREAD((PairCone_Across+0)(R8), V20)
	SPREAD((PairCone_Across+8)(R8), V21)
	SPREAD((PairCone_Across+16)(R8), V22)
	SPREAD((PairCone_Across+24)(R8), V23)
	SPREAD((PairCone_Across+32)(R8), V24)
	SPREAD((PairCone_Across+40)(R8), V25)
	SPREAD(PairCone_Sine(R8), V26)
	SPREAD(PairCone_Slack(R8), V27)
	SPREAD(PairCone_Band(R8), V28)
	MOVD $const_GroupSize, R5

row:
	PLACE
	START_ROW

four:
	SEPARATE
	VLD1.P 32(R3), [V10.D2, V11.D2]
	INSIDE(3, 10)
	INSIDE(6, 11)
	VUZP1  V11.S4, V10.S4, V10.S4
	VLD1.P 16(R4), [V11.S4]
	VBSL   V29.B16, V11.B16, V10.B16
	VST1.P [V10.S4], 16(R9)
	NEXT(4)
	BNE    four
	NEXT_ROW
	BNE    row
	RET

// ADD_PAIR adds the distance and the product in a register, and a count of 1, to one lane of the next pair's class.
// A class takes 256 bytes.
#define ADD_PAIR(lane, sums) \
	MOVWU.P 4(R4), R7                           \
	ADD     R7<<8, R8, R7                       \
	FLDPQ   (PairSums__size*(lane))(R7), (F7, F8) \
	FADD2D(sums, 7, 7)                          \
	FADD2D(20, 8, 8)                            \
	FSTPQ   (F7, F8), (PairSums__size*(lane))(R7)

#define ADD_TWO(lane) \
	FMOVQ  (PairGroup_U+8*lane)(R2), F2 \
	FMOVQ  (PairGroup_V+8*lane)(R2), F3 \
	FSUB2D(2, 0, 2)                     \
	FSUB2D(3, 1, 3)                     \
	FMUL2D(3, 2, 2)                     \
	VLD1.P 16(R3), [V4.D2]              \
	VZIP1  V2.D2, V4.D2, V5.D2          \
	VZIP2  V2.D2, V4.D2, V6.D2          \
	ADD_PAIR(lane, 5)                   \
	ADD_PAIR(lane+1, 6)

// func pairAddNEON(table *[pairLanes]PairSums, a, b *PairGroup, distances *PairDistances, labels *PairLabels, discard int32)
TEXT ·pairAddNEON(SB), NOSPLIT, $0-44
	MOVD  table+0(FP), R8
	MOVD  a+8(FP), R0
	MOVD  b+16(FP), R1
	MOVD  distances+24(FP), R3
	MOVD  labels+32(FP), R4
	MOVWU discard+40(FP), R9
	ORR   R9<<32, R9
	FMOVD $1.0, F20           // (1, 0)
	MOVD  $const_GroupSize, R5

row:
	// Pass over a row of nothing but discards.
	MOVD $0, R6

look:
	MOVD (R4)(R6), R7
	CMP  R9, R7
	BNE  add
	ADD  $8, R6
	CMP  $(4*const_GroupSize), R6
	BNE  look
	ADD  $(8*const_GroupSize), R3
	ADD  $(4*const_GroupSize), R4
	B    next

add:
	SPREAD(PairGroup_U(R0), V0)
	SPREAD(PairGroup_V(R0), V1)
	START_ROW

eight:
	ADD_TWO(0)
	ADD_TWO(2)
	ADD_TWO(4)
	ADD_TWO(6)
	NEXT(8)
	BNE eight

next:
	NEXT_ROW
	BNE row
	RET
