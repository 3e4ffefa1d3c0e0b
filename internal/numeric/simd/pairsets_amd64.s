//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The Go twins are in pairsets.go.

#define COUNT(at) POPCNTQ (at)(SI), BX; ADDQ BX, DX

// MEMBERS takes in the n-th eight rows. AX has a bit for each empty one.
#define MEMBERS(n) \
	VPOR      (32*n)(SI), Y0, Y0 \
	VPCMPEQD  (32*n)(SI), Y1, Y2 \
	VMOVMSKPS Y2, BX             \
	SHLL      $(8*n), BX         \
	ORL       BX, AX             \
	COUNT(32*n); COUNT(32*n+8); COUNT(32*n+16); COUNT(32*n+24)

// func pairMembersAVX2(s *PairSet) (first, second uint32, count int)
TEXT ·pairMembersAVX2(SB), NOSPLIT, $0-24
	MOVQ         s+0(FP), SI
	XORL         AX, AX
	XORL         DX, DX
	VPXOR        Y0, Y0, Y0
	VPXOR        Y1, Y1, Y1
	MEMBERS(0); MEMBERS(1); MEMBERS(2); MEMBERS(3)
	NOTL         AX
	VEXTRACTI128 $1, Y0, X1
	VPOR         X1, X0, X0
	VMOVQ        X0, BX
	VPEXTRQ      $1, X0, CX
	ORQ          CX, BX
	MOVQ         BX, CX
	SHRQ         $32, CX
	ORL          CX, BX
	MOVL         AX, first+8(FP)
	MOVL         BX, second+12(FP)
	MOVQ         DX, count+16(FP)
	VZEROUPPER
	RET

#define SPLIT(n) \
	VMOVDQU (32*n)(SI), Y2     \
	VPAND   (32*n)(DX), Y2, Y3 \
	VPXOR   Y3, Y2, Y2         \
	VMOVDQU Y2, (32*n)(SI)     \
	VMOVDQU Y3, (32*n)(DI)     \
	VPOR    Y2, Y0, Y0         \
	VPOR    Y3, Y1, Y1

// func pairSplitAVX2(s, by, passed *PairSet) (someLeft, somePassed bool)
TEXT ·pairSplitAVX2(SB), NOSPLIT, $0-26
	MOVQ   s+0(FP), SI
	MOVQ   by+8(FP), DX
	MOVQ   passed+16(FP), DI
	VPXOR  Y0, Y0, Y0
	VPXOR  Y1, Y1, Y1
	SPLIT(0); SPLIT(1); SPLIT(2); SPLIT(3)
	VPTEST Y0, Y0
	SETNE  someLeft+24(FP)
	VPTEST Y1, Y1
	SETNE  somePassed+25(FP)
	VZEROUPPER
	RET

// START_TEST takes the test in AX, and spreads its numbers and the masks that take the sizes of x and y.
#define START_TEST(left, right, constant, xSize, ySize) \
	VBROADCASTSD PairTest_Left(AX), left         \
	VBROADCASTSD PairTest_Right(AX), right       \
	VBROADCASTSD PairTest_Constant(AX), constant \
	MOVBQZX      PairTest_Size(AX), AX           \
	SHLQ         $63, AX                         \
	VMOVQ        AX, X0                          \
	VPBROADCASTQ X0, xSize                       \
	BTSQ         $63, AX                         \
	VMOVQ        AX, X0                          \
	VPBROADCASTQ X0, ySize                       \
	XORL         CX, CX

// SIDES finds both sides of the test for some pairs of a row. SI and DI point at the row's To.
#define SIDES(at, xFrom, yFrom, left, right, constant, xSize, ySize, x, y) \
	VSUBPD      (at)(SI), xFrom, x \
	VSUBPD      (at)(DI), yFrom, y \
	VANDNPD     x, xSize, x        \
	VANDNPD     y, ySize, y        \
	VMULPD      left, x, x         \
	VFMADD213PD constant, right, y

#define TEST4(n) \
	SIDES(32*n, Y0, Y1, Y10, Y11, Y12, Y13, Y14, Y2, Y3) \
	VCMPPD    $0x1e, Y3, Y2, Y2                          \
	VMOVMSKPD Y2, BX                                     \
	SHLL      $(4*n), BX                                 \
	ORL       BX, AX

#define TEST8(n) \
	SIDES(64*n, Z0, Z1, Z10, Z11, Z12, Z13, Z14, Z2, Z3) \
	VCMPPD $0x1e, Z3, Z2, K1                             \
	KMOVB  K1, n(DX)(CX*4)

#define NEXT_ROW \
	LEAQ (SI)(R10*8), SI \
	LEAQ (DI)(R11*8), DI \
	INCQ CX              \
	CMPQ CX, $const_GroupSize

// func pairsOverAVX2(s *PairSet, test *PairTest, xFrom, xTo *float64, xStride int, yFrom, yTo *float64, yStride int)
TEXT ·pairsOverAVX2(SB), NOSPLIT, $0-64
	MOVQ s+0(FP), DX
	MOVQ test+8(FP), AX
	MOVQ xFrom+16(FP), R8
	MOVQ xTo+24(FP), SI
	MOVQ xStride+32(FP), R10
	MOVQ yFrom+40(FP), R9
	MOVQ yTo+48(FP), DI
	MOVQ yStride+56(FP), R11
	START_TEST(Y10, Y11, Y12, Y13, Y14)

row:
	VBROADCASTSD (R8)(CX*8), Y0
	VBROADCASTSD (R9)(CX*8), Y1
	XORL         AX, AX
	TEST4(0); TEST4(1); TEST4(2); TEST4(3); TEST4(4); TEST4(5); TEST4(6); TEST4(7)
	MOVL         AX, (DX)(CX*4)
	NEXT_ROW
	JB           row
	VZEROUPPER
	RET

// func pairsOverAVX512(s *PairSet, test *PairTest, xFrom, xTo *float64, xStride int, yFrom, yTo *float64, yStride int)
TEXT ·pairsOverAVX512(SB), NOSPLIT, $0-64
	MOVQ s+0(FP), DX
	MOVQ test+8(FP), AX
	MOVQ xFrom+16(FP), R8
	MOVQ xTo+24(FP), SI
	MOVQ xStride+32(FP), R10
	MOVQ yFrom+40(FP), R9
	MOVQ yTo+48(FP), DI
	MOVQ yStride+56(FP), R11
	START_TEST(Z10, Z11, Z12, Z13, Z14)

row:
	VBROADCASTSD (R8)(CX*8), Z0
	VBROADCASTSD (R9)(CX*8), Z1
	TEST8(0); TEST8(1); TEST8(2); TEST8(3)
	NEXT_ROW
	JB           row
	VZEROUPPER
	RET

// In pairMoments, vectors 0 to 9 hold the sums in the order of PairMoments. Pair j of a row goes to lane j mod 8, so
// that both kernels give the same bits. AX holds the rows that are left, CX is i, and DX points at the matrix's row.

// START_MOMENTS takes the terms in AX, and points R8 to R10 at their From and R11 to R13 at their To.
#define START_MOMENTS \
	MOVQ PairTerm_From(AX), R8                       \
	MOVQ (PairTerm__size+PairTerm_From)(AX), R9      \
	MOVQ (2*PairTerm__size+PairTerm_From)(AX), R10   \
	MOVQ PairTerm_To(AX), R11                        \
	MOVQ (PairTerm__size+PairTerm_To)(AX), R12       \
	MOVQ (2*PairTerm__size+PairTerm_To)(AX), R13

#define EACH_SUM(DO) DO(0, X0, Y0, Z0); DO(1, X1, Y1, Z1); DO(2, X2, Y2, Z2); DO(3, X3, Y3, Z3); DO(4, X4, Y4, Z4); \
	DO(5, X5, Y5, Z5); DO(6, X6, Y6, Z6); DO(7, X7, Y7, Z7); DO(8, X8, Y8, Z8); DO(9, X9, Y9, Z9)

#define CLEAR(n, x, y, z) VXORPD x, x, x

// TOTAL stores the sum of four lanes in the PairMoments at DI.
#define TOTAL(n, x, y, z) \
	VEXTRACTF128 $1, y, X10 \
	VADDPD       X10, x, x  \
	VUNPCKHPD    x, x, X10  \
	VADDSD       X10, x, x  \
	VMOVSD       x, (8*n)(DI)

#define TAKE_ROW \
	BSFL  AX, CX                         \
	BTRL  CX, AX                         \
	IMUL3Q $(8*const_GroupSize), CX, DX  \
	ADDQ  DI, DX

#define PRODUCTS(x, y, z, sx, sy, sz, xx, yy, zz, xy, xz, yz) \
	VADDPD      x, sx, sx \
	VADDPD      y, sy, sy \
	VADDPD      z, sz, sz \
	VFMADD231PD x, x, xx  \
	VFMADD231PD y, y, yy  \
	VFMADD231PD z, z, zz  \
	VFMADD231PD x, y, xy  \
	VFMADD231PD x, z, xz  \
	VFMADD231PD y, z, yz

#define TERM4(n, from, to, term) \
	VBROADCASTSD (from)(CX*8), term     \
	VSUBPD       (32*n)(to), term, term \
	VANDPD       Y13, term, term

// ADD4 adds the n-th four pairs of a row. R14 points at the laneMasks.
#define ADD4(n) \
	MOVBLZX (n/2)(SI)(CX*4), BX  \
	SHLL    $(5-n%2*4), BX       \
	ANDL    $(15*32), BX         \
	VMOVDQU (R14)(BX*1), Y13     \
	TERM4(n, R8, R11, Y10)       \
	TERM4(n, R9, R12, Y11)       \
	TERM4(n, R10, R13, Y12)      \
	VANDPD  (32*n)(DX), Y13, Y13 \
	VADDPD  Y13, Y9, Y9          \
	PRODUCTS(Y10, Y11, Y12, Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7, Y8)

#define SAVE(n, x, y, z) VMOVUPD y, (32*n)(SP)
#define ADD_SAVED(n, x, y, z) VADDPD (32*n)(SP), y, y

// func pairMomentsAVX2(s *PairSet, m *PairMoments, rows uint32, terms *[3]PairTerm, matrix *PairDistances)
TEXT ·pairMomentsAVX2(SB), NOSPLIT, $320-40
	MOVQ s+0(FP), SI
	MOVQ terms+24(FP), AX
	MOVQ matrix+32(FP), DI
	START_MOMENTS
	LEAQ ·laneMasks(SB), R14
	EACH_SUM(CLEAR)
	MOVL rows+16(FP), AX

low:
	TAKE_ROW
	ADD4(0); ADD4(2); ADD4(4); ADD4(6)
	TESTL AX, AX
	JNZ   low
	EACH_SUM(SAVE)
	EACH_SUM(CLEAR)
	MOVL  rows+16(FP), AX

high:
	TAKE_ROW
	ADD4(1); ADD4(3); ADD4(5); ADD4(7)
	TESTL AX, AX
	JNZ   high
	MOVQ  m+8(FP), DI
	EACH_SUM(ADD_SAVED)
	EACH_SUM(TOTAL)
	VZEROUPPER
	RET

#define ADD8(n) \
	KMOVB    n(SI)(CX*4), K1           \
	VSUBPD.Z (64*n)(R11), Z13, K1, Z10 \
	VSUBPD.Z (64*n)(R12), Z14, K1, Z11 \
	VSUBPD.Z (64*n)(R13), Z15, K1, Z12 \
	VADDPD   (64*n)(DX), Z9, K1, Z9    \
	PRODUCTS(Z10, Z11, Z12, Z0, Z1, Z2, Z3, Z4, Z5, Z6, Z7, Z8)

#define FOLD(n, x, y, z) VEXTRACTF64X4 $1, z, Y10; VADDPD Y10, y, y

// func pairMomentsAVX512(s *PairSet, m *PairMoments, rows uint32, terms *[3]PairTerm, matrix *PairDistances)
TEXT ·pairMomentsAVX512(SB), NOSPLIT, $0-40
	MOVQ s+0(FP), SI
	MOVQ terms+24(FP), AX
	MOVQ matrix+32(FP), DI
	START_MOMENTS
	EACH_SUM(CLEAR)
	MOVL rows+16(FP), AX

row:
	TAKE_ROW
	VBROADCASTSD (R8)(CX*8), Z13
	VBROADCASTSD (R9)(CX*8), Z14
	VBROADCASTSD (R10)(CX*8), Z15
	ADD8(0); ADD8(1); ADD8(2); ADD8(3)
	TESTL        AX, AX
	JNZ          row
	MOVQ         m+8(FP), DI
	EACH_SUM(FOLD)
	EACH_SUM(TOTAL)
	VZEROUPPER
	RET
