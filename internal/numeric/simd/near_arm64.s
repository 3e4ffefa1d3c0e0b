//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// The Go twins are in near.go. In scan and between, R8 and R9 point at the distances and the tags that are kept, and
// R0 counts them. V0 holds two distances, V1 their tags, V13 the open octants as a tag, V14 Inner and V15 Outer.

// START takes the list in R0 and the shell in R1.
#define START \
	MOVD  Near_Squared(R0), R8 \
	MOVD  Near_Tags(R0), R9    \
	MOVD  Shell_Inner(R1), R0  \
	VDUP  R0, V14.D2           \
	MOVD  Shell_Outer(R1), R0  \
	VDUP  R0, V15.D2           \
	MOVBU Shell_Open(R1), R0   \
	LSL   $32, R0              \
	VDUP  R0, V13.D2           \
	MOVD  $0, R0

// TEST sets V2 to -1 in the lanes that are in the shell.
#define TEST \
	CMTST2D(13, 1, 2) \
	FCMGT2D(14, 0, 3) \
	FCMGE2D(0, 15, 4) \
	AND2D(3, 2, 2)    \
	AND2D(4, 2, 2)

// KEEP appends a lane, and counts it if it passed the test.
#define KEEP(lane) \
	ADD  R0<<3, R8, R1     \
	VST1 V0.D[lane], (R1)  \
	ADD  R0<<3, R9, R1     \
	VST1 V1.D[lane], (R1)  \
	VMOV V2.D[lane], R1    \
	SUB  R1, R0

// GAP finds the gap between two boxes and the centre on one axis. That of an unused place is NaN.
// The corners stay in registers, and the centre is in V10 to V12.
#define GAP(at, axis, lo, hi, gap) \
	FMOVQ (at+64*axis)(R2), lo   \
	FMOVQ (at+64*axis)(R3), hi   \
	FMAX2D(16+axis, 10+axis, gap) \
	FMIN2D(20+axis, gap, gap)     \
	FSUB2D(10+axis, gap, gap)

// SIDES clears the bits of the octants that the boxes miss on one axis. V24 to V26 hold those below the centre, and
// V27 to V29 those at or above it.
#define SIDES(axis) \
	FCMGE2D(10+axis, 16+axis, 2) \
	FCMGT2D(20+axis, 10+axis, 3) \
	AND2D(24+axis, 2, 2)         \
	AND2D(27+axis, 3, 3)         \
	BIC2D(2, 1, 1)               \
	BIC2D(3, 1, 1)

#define SCAN(at, keep) \
	GAP(at, 0, F16, F20, 0) \
	FMUL2D(0, 0, 0)         \
	GAP(at, 1, F17, F21, 1) \
	FMLA2D(1, 1, 0)         \
	GAP(at, 2, F18, F22, 1) \
	FMLA2D(1, 1, 0)         \
	FMOVD.P 8(R4), F1       \
	VUXTL   V1.S2, V1.D2    \
	ORR2D(13, 1, 1)         \
	CBZ     R7, keep        \
	SIDES(0)                \
	SIDES(1)                \
	SIDES(2)                \
keep:                       \
	TEST                    \
	KEEP(0)                 \
	KEEP(1)

#define OCTANTS(bits, v) \
	MOVD $(bits<<32), R1 \
	VDUP R1, v.D2

// func scan(n *Near, boxes *Boxes, blocks []Tag, centre *[3]float64, shell *Shell, byOctant bool) int
TEXT ·scan(SB), NOSPLIT, $0-72
	MOVD  n+0(FP), R0
	MOVD  shell+48(FP), R1
	START
	MOVD  boxes+8(FP), R11
	MOVD  blocks_base+16(FP), R10
	MOVD  blocks_len+24(FP), R5
	MOVD  centre+40(FP), R1
	VLD3R (R1), [V10.D2, V11.D2, V12.D2]
	MOVBU byOctant+56(FP), R7
	OCTANTS(0x55, V24); OCTANTS(0x33, V25); OCTANTS(0x0f, V26)
	OCTANTS(0xaa, V27); OCTANTS(0xcc, V28); OCTANTS(0xf0, V29)
	MOVD  $(24*const_BlockSize), R12
	MOVD  $(4*const_BlockSize), R13

	// R2, R3 and R4 point at the low corners, the high corners and the numbers of a block, and R6 at the end of those.
block:
	MOVWU.P 8(R10), R1
	MOVD    Boxes_Lo(R11), R2
	MOVD    Boxes_Hi(R11), R3
	MOVD    Boxes_Numbers(R11), R4
	MADD    R1, R2, R12, R2
	MADD    R1, R3, R12, R3
	MADD    R1, R4, R13, R4
	ADD     R13, R4, R6

group:
	SCAN(0, first)
	SCAN(16, second)
	SCAN(32, third)
	SCAN(48, fourth)
	ADD  $192, R2
	ADD  $192, R3
	CMP  R6, R4
	BNE  group
	SUBS $1, R5
	BNE  block
	MOVD R0, ret+64(FP)
	RET

// func between(n, from *Near, count int, shell *Shell) int
TEXT ·between(SB), NOSPLIT, $0-40
	MOVD n+0(FP), R0
	MOVD shell+24(FP), R1
	START
	MOVD from+8(FP), R1
	MOVD Near_Squared(R1), R2
	MOVD Near_Tags(R1), R3
	MOVD count+16(FP), R5
	CBZ  R5, done

two:
	VLD1.P 16(R2), [V0.D2]
	VLD1.P 16(R3), [V1.D2]
	TEST
	KEEP(0)
	SUBS   $2, R5
	BLT    done
	KEEP(1)
	BGT    two

done:
	MOVD R0, ret+32(FP)
	RET

// func countLessNEON(ranks *[Width]int64, eight *Lanes, values []float64, place int) float64
TEXT ·countLessNEON(SB), NOSPLIT, $0-56
	MOVD eight+8(FP), R0
	MOVD values_base+16(FP), R1
	MOVD values_len+24(FP), R2
	VLD1 (R0), [V0.D2, V1.D2, V2.D2, V3.D2]
	CLEAR(4); CLEAR(5); CLEAR(6); CLEAR(7)

value:
	VLD1R.P 8(R1), [V8.D2]
	FCMGT2D(8, 0, 9); FCMGT2D(8, 1, 10); FCMGT2D(8, 2, 11); FCMGT2D(8, 3, 12)
	SUB2D(9, 4, 4); SUB2D(10, 5, 5); SUB2D(11, 6, 6); SUB2D(12, 7, 7)
	SUBS    $1, R2
	BNE     value
	MOVD    ranks+0(FP), R0
	VST1    [V4.D2, V5.D2, V6.D2, V7.D2], (R0)

	// Find the greatest value whose rank is at most the place.
	SPREAD(place+40(FP), V8)
	CMGT2D(8, 4, 4); CMGT2D(8, 5, 5); CMGT2D(8, 6, 6); CMGT2D(8, 7, 7)
	BIC2D(4, 0, 0); BIC2D(5, 1, 1); BIC2D(6, 2, 2); BIC2D(7, 3, 3)
	FMAX2D(1, 0, 0); FMAX2D(3, 2, 2); FMAX2D(2, 0, 0)
	VDUP  V0.D[1], V1.D2
	FMAXD F1, F0
	FMOVD F0, ret+48(FP)
	RET
