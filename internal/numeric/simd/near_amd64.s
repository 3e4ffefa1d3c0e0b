//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The Go twins are in near.go. In scan and between, R8 and R9 point at the distances and the tags that are kept, and
// AX counts them. Vector 0 holds distances, 1 tags, 13 the open octants as a tag, 14 Inner and 15 Outer.

#define LESS $0x11
#define AT_MOST $0x12
#define GREATER $0x1e

// The bits of a tag for the octants below the centre on each axis, and for those at or above it.
DATA sides<>+0(SB)/8, $0x5500000000
DATA sides<>+8(SB)/8, $0xaa00000000
DATA sides<>+16(SB)/8, $0x3300000000
DATA sides<>+24(SB)/8, $0xcc00000000
DATA sides<>+32(SB)/8, $0x0f00000000
DATA sides<>+40(SB)/8, $0xf000000000
GLOBL sides<>(SB), RODATA|NOPTR, $48

// A mask of n lanes starts 8n bytes before the middle.
DATA lanes<>+0(SB)/8, $-1
DATA lanes<>+8(SB)/8, $-1
DATA lanes<>+16(SB)/8, $-1
DATA lanes<>+24(SB)/8, $-1
GLOBL lanes<>(SB), RODATA|NOPTR, $64

// START takes the list in AX and the shell in BX.
#define START(open, inner, outer) \
	MOVQ         Near_Squared(AX), R8   \
	MOVQ         Near_Tags(AX), R9      \
	VBROADCASTSD Shell_Inner(BX), inner \
	VBROADCASTSD Shell_Outer(BX), outer \
	MOVBQZX      Shell_Open(BX), BX     \
	SHLQ         $32, BX                \
	VMOVQ        BX, X13                \
	VPBROADCASTQ X13, open              \
	XORQ         AX, AX

// KEEP4 appends the lanes that are in the shell and in the mask Y2. R12 points at the packings.
#define KEEP4 \
	VCMPPD    GREATER, Y14, Y0, Y3 \
	VCMPPD    AT_MOST, Y15, Y0, Y4 \
	VPAND     Y3, Y2, Y2           \
	VPAND     Y4, Y2, Y2           \
	VMOVMSKPD Y2, BX               \
	SHLL      $5, BX               \
	VMOVDQU   (R12)(BX*1), Y2      \
	VPERMD    Y0, Y2, Y0           \
	VPERMD    Y1, Y2, Y1           \
	VMOVDQU   Y0, (R8)(AX*8)       \
	VMOVDQU   Y1, (R9)(AX*8)       \
	POPCNTL   BX, BX               \
	ADDQ      BX, AX

// KEEP8 appends the lanes that are in the shell and in the mask K1.
#define KEEP8 \
	VCMPPD        GREATER, Z14, Z0, K1, K1 \
	VCMPPD        AT_MOST, Z15, Z0, K1, K1 \
	VCOMPRESSPD   Z0, K1, Z0               \
	VPCOMPRESSQ   Z1, K1, Z1               \
	VMOVUPD       Z0, (R8)(AX*8)           \
	VMOVDQU64     Z1, (R9)(AX*8)           \
	KMOVB         K1, BX                   \
	POPCNTL       BX, BX                   \
	ADDQ          BX, AX

// OPEN4 sets the mask Y2 to the lanes that meet an open octant. Y9 is zero.
#define OPEN4 \
	VPAND    Y13, Y1, Y2 \
	VPCMPGTQ Y9, Y2, Y2

// NEXT_BLOCK points SI, DI and DX at the low corners, the high corners and the numbers of the next block, and R13 at
// the end of those. R10 points at the list of blocks and R11 at the Boxes.
#define NEXT_BLOCK \
	MOVL  (R10), DX              \
	ADDQ  $8, R10                \
	IMUL3Q $(24*const_BlockSize), DX, SI \
	MOVQ  SI, DI                 \
	ADDQ  Boxes_Lo(R11), SI      \
	ADDQ  Boxes_Hi(R11), DI      \
	IMULQ $(4*const_BlockSize), DX \
	ADDQ  Boxes_Numbers(R11), DX \
	LEAQ  (4*const_BlockSize)(DX), R13

// GAP finds the gap between the boxes and the centre on one axis. That of an unused place is NaN.
#define GAP(at, centre, gap) \
	VMAXPD (at)(SI), centre, gap \
	VMINPD (at)(DI), gap, gap    \
	VSUBPD centre, gap, gap

// MEASURE finds the squared distances and the tags of the boxes at an offset in a group.
#define MEASURE(at, x, y, z, open, squared, tags) \
	GAP(at, x, squared)                   \
	VMULPD      squared, squared, squared \
	GAP(at+64, y, tags)                   \
	VFMADD231PD tags, tags, squared       \
	GAP(at+128, z, tags)                  \
	VFMADD231PD tags, tags, squared       \
	VPMOVZXDQ   ((at)/2)(DX), tags        \
	VORPD       open, tags, tags

// SIDES4 and SIDES8 clear the bits of the octants that the boxes miss on one axis.
#define SIDES4(at, axis, centre) \
	VCMPPD       AT_MOST, (at+64*axis)(SI), centre, Y2 \
	VCMPPD       GREATER, (at+64*axis)(DI), centre, Y3 \
	VPBROADCASTQ sides<>+(16*axis)(SB), Y4             \
	VPBROADCASTQ sides<>+(16*axis+8)(SB), Y5           \
	VPAND        Y4, Y2, Y2                            \
	VPAND        Y5, Y3, Y3                            \
	VPANDN       Y1, Y2, Y1                            \
	VPANDN       Y1, Y3, Y1

#define SIDES8(axis, centre, below, above) \
	VCMPPD  AT_MOST, (64*axis)(SI), centre, K2 \
	VCMPPD  GREATER, (64*axis)(DI), centre, K3 \
	VPANDNQ Z1, below, K2, Z1                  \
	VPANDNQ Z1, above, K3, Z1

#define SCAN4(at, done) \
	MEASURE(at, Y10, Y11, Y12, Y13, Y0, Y1) \
	CMPB byOctant+56(FP), $0                \
	JEQ  done                               \
	SIDES4(at, 0, Y10)                      \
	SIDES4(at, 1, Y11)                      \
	SIDES4(at, 2, Y12)                      \
done:                                       \
	OPEN4                                   \
	KEEP4

// func scanAVX2(n *Near, boxes *Boxes, blocks []Tag, centre *[3]float64, shell *Shell, byOctant bool) int
TEXT ·scanAVX2(SB), NOSPLIT, $0-72
	MOVQ         n+0(FP), AX
	MOVQ         shell+48(FP), BX
	START(Y13, Y14, Y15)
	MOVQ         boxes+8(FP), R11
	MOVQ         blocks_base+16(FP), R10
	MOVQ         blocks_len+24(FP), CX
	MOVQ         centre+40(FP), BX
	VBROADCASTSD (BX), Y10
	VBROADCASTSD 8(BX), Y11
	VBROADCASTSD 16(BX), Y12
	VPXOR        Y9, Y9, Y9
	LEAQ         ·packings(SB), R12

block:
	NEXT_BLOCK

group:
	SCAN4(0, first)
	SCAN4(32, second)
	ADDQ $192, SI
	ADDQ $192, DI
	ADDQ $32, DX
	CMPQ DX, R13
	JB   group
	DECQ CX
	JNZ  block
	MOVQ AX, ret+64(FP)
	VZEROUPPER
	RET

// func scanAVX512(n *Near, boxes *Boxes, blocks []Tag, centre *[3]float64, shell *Shell, byOctant bool) int
TEXT ·scanAVX512(SB), NOSPLIT, $0-72
	MOVQ         n+0(FP), AX
	MOVQ         shell+48(FP), BX
	START(Z13, Z14, Z15)
	MOVQ         boxes+8(FP), R11
	MOVQ         blocks_base+16(FP), R10
	MOVQ         blocks_len+24(FP), CX
	MOVQ         centre+40(FP), BX
	VBROADCASTSD (BX), Z10
	VBROADCASTSD 8(BX), Z11
	VBROADCASTSD 16(BX), Z12
	VPBROADCASTQ sides<>+0(SB), Z4
	VPBROADCASTQ sides<>+8(SB), Z5
	VPBROADCASTQ sides<>+16(SB), Z6
	VPBROADCASTQ sides<>+24(SB), Z7
	VPBROADCASTQ sides<>+32(SB), Z8
	VPBROADCASTQ sides<>+40(SB), Z9

block:
	NEXT_BLOCK

group:
	MEASURE(0, Z10, Z11, Z12, Z13, Z0, Z1)
	CMPB byOctant+56(FP), $0
	JEQ  keep
	SIDES8(0, Z10, Z4, Z5)
	SIDES8(1, Z11, Z6, Z7)
	SIDES8(2, Z12, Z8, Z9)

keep:
	VPTESTMQ Z13, Z1, K1
	KEEP8
	ADDQ     $192, SI
	ADDQ     $192, DI
	ADDQ     $32, DX
	CMPQ     DX, R13
	JB       group
	DECQ     CX
	JNZ      block
	MOVQ     AX, ret+64(FP)
	VZEROUPPER
	RET

// LANES4 sets a mask to the first count lanes, for a count that is not negative. It spoils BX and R13.
#define LANES4(count, mask) \
	MOVQ    $4, BX            \
	SUBQ    count, BX         \
	MOVL    $0, R13           \
	CMOVQLT R13, BX           \
	LEAQ    lanes<>(SB), R13  \
	VMOVDQU (R13)(BX*8), mask

// LANES8 does so in a mask register.
#define LANES8(count, mask) \
	MOVL    $8, BX        \
	CMPQ    count, BX     \
	CMOVQLT count, BX     \
	XORL    R13, R13      \
	BTSL    BX, R13       \
	DECL    R13           \
	KMOVB   R13, mask

// func betweenAVX2(n, from *Near, count int, shell *Shell) int
TEXT ·betweenAVX2(SB), NOSPLIT, $0-40
	MOVQ  n+0(FP), AX
	MOVQ  shell+24(FP), BX
	START(Y13, Y14, Y15)
	MOVQ  from+8(FP), BX
	MOVQ  Near_Squared(BX), SI
	MOVQ  Near_Tags(BX), DI
	MOVQ  count+16(FP), CX
	VPXOR Y9, Y9, Y9
	LEAQ  ·packings(SB), R12

four:
	VMOVUPD (SI), Y0
	VMOVDQU (DI), Y1
	OPEN4
	LANES4(CX, Y3)
	VPAND   Y3, Y2, Y2
	KEEP4
	ADDQ    $32, SI
	ADDQ    $32, DI
	SUBQ    $4, CX
	JG      four
	MOVQ    AX, ret+32(FP)
	VZEROUPPER
	RET

// func betweenAVX512(n, from *Near, count int, shell *Shell) int
TEXT ·betweenAVX512(SB), NOSPLIT, $0-40
	MOVQ n+0(FP), AX
	MOVQ shell+24(FP), BX
	START(Z13, Z14, Z15)
	MOVQ from+8(FP), BX
	MOVQ Near_Squared(BX), SI
	MOVQ Near_Tags(BX), DI
	MOVQ count+16(FP), CX

eight:
	VMOVUPD   (SI), Z0
	VMOVDQU64 (DI), Z1
	LANES8(CX, K1)
	VPTESTMQ  Z13, Z1, K1, K1
	KEEP8
	ADDQ      $64, SI
	ADDQ      $64, DI
	SUBQ      $8, CX
	JG        eight
	MOVQ      AX, ret+32(FP)
	VZEROUPPER
	RET

// In countLess, each turn of the outer loop ranks two vectors of values, at DX, against all. CX counts those left.
// Vector 9 holds the greatest values so far whose rank is at most the place.

#define GREATEST \
	VEXTRACTF128 $1, Y9, X0 \
	VMAXPD       X0, X9, X9 \
	VUNPCKHPD    X9, X9, X0 \
	VMAXSD       X0, X9, X9

// func countLessAVX2(ranks *[mostRanked]int64, values []float64, place int) float64
TEXT ·countLessAVX2(SB), NOSPLIT, $0-48
	MOVQ ranks+0(FP), DI
	MOVQ values_base+8(FP), SI
	MOVQ values_len+16(FP), R8
	MOVQ R8, CX
	MOVQ SI, DX
	VPBROADCASTQ place+32(FP), Y8
	VXORPD Y9, Y9, Y9

eight:
	LANES4(CX, Y0)
	VMASKMOVPD (DX), Y0, Y0
	XORL       AX, AX
	SUBQ       $4, CX
	CMOVQLT    AX, CX
	LANES4(CX, Y1)
	VMASKMOVPD 32(DX), Y1, Y1
	VPXOR      Y2, Y2, Y2
	VPXOR      Y3, Y3, Y3

value:
	VBROADCASTSD (SI)(AX*8), Y4
	VCMPPD       LESS, Y0, Y4, Y5
	VCMPPD       LESS, Y1, Y4, Y6
	VPSUBQ       Y5, Y2, Y2
	VPSUBQ       Y6, Y3, Y3
	INCQ         AX
	CMPQ         AX, R8
	JB           value
	VMOVDQU      Y2, (DI)
	VMOVDQU      Y3, 32(DI)
	VPCMPGTQ     Y8, Y2, Y2
	VPCMPGTQ     Y8, Y3, Y3
	VANDNPD      Y0, Y2, Y0
	VANDNPD      Y1, Y3, Y1
	VMAXPD       Y0, Y9, Y9
	VMAXPD       Y1, Y9, Y9
	ADDQ         $64, DI
	ADDQ         $64, DX
	SUBQ         $4, CX
	JG           eight
	GREATEST
	VMOVSD       X9, ret+40(FP)
	VZEROUPPER
	RET

// func countLessAVX512(ranks *[mostRanked]int64, values []float64, place int) float64
TEXT ·countLessAVX512(SB), NOSPLIT, $0-48
	MOVQ ranks+0(FP), DI
	MOVQ values_base+8(FP), SI
	MOVQ values_len+16(FP), R8
	MOVQ R8, CX
	MOVQ SI, DX
	VPBROADCASTQ place+32(FP), Z8
	VXORPD Y9, Y9, Y9
	VPTERNLOGQ $0xff, Z7, Z7, Z7

sixteen:
	LANES8(CX, K1)
	VMOVUPD.Z (DX), K1, Z0
	XORL      AX, AX
	SUBQ      $8, CX
	CMOVQLT   AX, CX
	LANES8(CX, K1)
	VMOVUPD.Z 64(DX), K1, Z1
	VPXORQ    Z2, Z2, Z2
	VPXORQ    Z3, Z3, Z3

value:
	VBROADCASTSD (SI)(AX*8), Z4
	VCMPPD       LESS, Z0, Z4, K1
	VCMPPD       LESS, Z1, Z4, K2
	VPSUBQ       Z7, Z2, K1, Z2
	VPSUBQ       Z7, Z3, K2, Z3
	INCQ         AX
	CMPQ         AX, R8
	JB           value
	VMOVDQU64    Z2, (DI)
	VMOVDQU64    Z3, 64(DI)
	VPCMPQ       $2, Z8, Z2, K1    // Z2 <= Z8
	VPCMPQ       $2, Z8, Z3, K2
	VMAXPD       Z0, Z9, K1, Z9
	VMAXPD       Z1, Z9, K2, Z9
	ADDQ         $128, DI
	ADDQ         $128, DX
	SUBQ         $8, CX
	JG           sixteen
	VEXTRACTF64X4 $1, Z9, Y0
	VMAXPD       Y0, Y9, Y9
	GREATEST
	VMOVSD       X9, ret+40(FP)
	VZEROUPPER
	RET
