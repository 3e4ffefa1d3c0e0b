//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// The Go twins are in pairsets.go.

// BITS sets V25 to the bit in R7 and the next one.
#define BITS \
	VMOV R7, V25.D[0] \
	LSL  $1, R7       \
	VMOV R7, V25.D[1]

// TEST sets in V5 the bits of the two pairs at an offset in a row, if they pass. V20 to V22 hold the test's
// numbers, and V23 and V24 the signs that are cleared from x and y.
#define TEST(at) \
	FMOVQ (at)(R3), F2       \
	FMOVQ (at)(R6), F3       \
	FSUB2D(2, 0, 2)          \
	FSUB2D(3, 1, 3)          \
	BIC2D(23, 2, 2)          \
	BIC2D(24, 3, 3)          \
	FMUL2D(20, 2, 2)         \
	VMOV  V22.B16, V4.B16    \
	FMLA2D(21, 3, 4)         \
	FCMGT2D(4, 2, 2)         \
	AND2D(25, 2, 2)          \
	VSHL  $((at)/8), V2.D2, V2.D2 \
	ORR2D(2, 5, 5)

#define TEST8(at) TEST(at); TEST(at+16); TEST(at+32); TEST(at+48)

// func pairsOverNEON(s *PairSet, test *PairTest, xFrom, xTo *float64, xStride int, yFrom, yTo *float64, yStride int)
TEXT ·pairsOverNEON(SB), NOSPLIT, $0-64
	MOVD  s+0(FP), R0
	MOVD  test+8(FP), R1
	MOVD  xFrom+16(FP), R2
	MOVD  xTo+24(FP), R3
	MOVD  xStride+32(FP), R4
	MOVD  yFrom+40(FP), R5
	MOVD  yTo+48(FP), R6
	MOVD  yStride+56(FP), R8
	SPREAD(PairTest_Left(R1), V20)
	SPREAD(PairTest_Right(R1), V21)
	SPREAD(PairTest_Constant(R1), V22)
	MOVBU PairTest_Size(R1), R7
	LSL   $63, R7
	VDUP  R7, V23.D2
	SPREAD($(1<<63), V24)
	MOVD  $1, R7
	BITS
	MOVD  $const_GroupSize, R9

row:
	VLD1R.P 8(R2), [V0.D2]
	VLD1R.P 8(R5), [V1.D2]
	CLEAR(5)
	TEST8(0); TEST8(64); TEST8(128); TEST8(192)
	VADDP   V5.D2, V5.D2, V5.D2
	FMOVS.P F5, 4(R0)
	ADD     R4<<3, R3
	ADD     R8<<3, R6
	SUBS    $1, R9
	BNE     row
	RET

// In pairMoments, V0 to V9 hold the sums in the order of PairMoments. R8 to R10 point at the terms' From, R11 to R13 at
// their To, and R6 at the matrix's row. V20 to V22 hold the row's From, and V23 its bits.

#define TERM(at, to, k) \
	FMOVQ at(to), F14      \
	FSUB2D(14, 20+k, 10+k) \
	AND2D(13, 10+k, 10+k)  \
	FADD2D(10+k, k, k)     \
	FMLA2D(10+k, 10+k, 3+k)

#define ADD_TWO(at) \
	CMTST2D(25, 23, 13)      \
	VUSHR $8, V23.D2, V23.D2 \
	TERM(at, R11, 0)         \
	TERM(at, R12, 1)         \
	TERM(at, R13, 2)         \
	FMLA2D(10, 11, 6)        \
	FMLA2D(10, 12, 7)        \
	FMLA2D(11, 12, 8)        \
	FMOVQ at(R6), F14        \
	AND2D(13, 14, 14)        \
	FADD2D(14, 9, 9)

#define OPERANDS(k, from, to) \
	MOVD (k*PairTerm__size+PairTerm_From)(R4), from \
	MOVD (k*PairTerm__size+PairTerm_To)(R4), to     \
	ADD  R2<<3, to

// func pairMomentsNEON(s *PairSet, sums *[10]Lanes, lane int, rows uint32, terms *[3]PairTerm, matrix *PairDistances)
TEXT ·pairMomentsNEON(SB), NOSPLIT, $0-48
	MOVD  s+0(FP), R0
	MOVD  sums+8(FP), R1
	MOVD  lane+16(FP), R2
	MOVWU rows+24(FP), R3
	MOVD  terms+32(FP), R4
	MOVD  matrix+40(FP), R5
	ADD   R2<<3, R1
	ADD   R2<<3, R5
	OPERANDS(0, R8, R11)
	OPERANDS(1, R9, R12)
	OPERANDS(2, R10, R13)
	MOVD  $1, R7
	LSL   R2, R7
	BITS
	CLEAR(0); CLEAR(1); CLEAR(2); CLEAR(3); CLEAR(4); CLEAR(5); CLEAR(6); CLEAR(7); CLEAR(8); CLEAR(9)

row:
	RBIT  R3, R2
	CLZ   R2, R2 // the first row that is left
	SUB   $1, R3, R7
	AND   R7, R3
	ADD   R2<<8, R5, R6
	SPREAD((R8)(R2<<3), V20)
	SPREAD((R9)(R2<<3), V21)
	SPREAD((R10)(R2<<3), V22)
	MOVWU (R0)(R2<<2), R7
	VDUP  R7, V23.D2
	ADD_TWO(0); ADD_TWO(64); ADD_TWO(128); ADD_TWO(192)
	CBNZ  R3, row
	FMOVQ F0, (R1); FMOVQ F1, 64(R1); FMOVQ F2, 128(R1); FMOVQ F3, 192(R1); FMOVQ F4, 256(R1)
	FMOVQ F5, 320(R1); FMOVQ F6, 384(R1); FMOVQ F7, 448(R1); FMOVQ F8, 512(R1); FMOVQ F9, 576(R1)
	RET
