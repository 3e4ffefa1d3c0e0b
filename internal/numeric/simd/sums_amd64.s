//go:build !purego

#include "textflag.h"

// In every kernel AX points at the sum, SI and DI at the two inputs, and CX counts the groups left, at least one.
// The Go twins are in sums.go.

// func addProductsAVX2(sum, a, b *Lanes, count int)
TEXT ·addProductsAVX2(SB), NOSPLIT, $0-32
	MOVQ    sum+0(FP), AX
	MOVQ    a+8(FP), SI
	MOVQ    b+16(FP), DI
	MOVQ    count+24(FP), CX
	VMOVUPD (AX), Y0
	VMOVUPD 32(AX), Y1

group:
	VMOVUPD     (SI), Y2
	VMOVUPD     32(SI), Y3
	VFMADD231PD (DI), Y2, Y0
	VFMADD231PD 32(DI), Y3, Y1
	ADDQ        $64, SI
	ADDQ        $64, DI
	DECQ        CX
	JNZ         group
	VMOVUPD     Y0, (AX)
	VMOVUPD     Y1, 32(AX)
	VZEROUPPER
	RET

// PLACE spreads the coordinates at DX over three registers.
#define PLACE(x, y, z) \
	VBROADCASTSD (DX), x  \
	VBROADCASTSD 8(DX), y \
	VBROADCASTSD 16(DX), z

// DISTANCE adds to sum the weighted distances of the lanes from the given byte on. It spoils d and r.
#define DISTANCE(from, x, y, z, d, r, sum) \
	VSUBPD      from(SI), x, d       \
	VMULPD      d, d, r              \
	VSUBPD      (from+64)(SI), y, d  \
	VFMADD231PD d, d, r              \
	VSUBPD      (from+128)(SI), z, d \
	VFMADD231PD d, d, r              \
	VSQRTPD     r, r                 \
	VFMADD231PD from(DI), r, sum

// func addDistancesAVX2(sum *Lanes, groups *Points, weights *Lanes, count int, to *[3]float64)
TEXT ·addDistancesAVX2(SB), NOSPLIT, $0-40
	MOVQ    sum+0(FP), AX
	MOVQ    groups+8(FP), SI
	MOVQ    weights+16(FP), DI
	MOVQ    count+24(FP), CX
	MOVQ    to+32(FP), DX
	PLACE(Y2, Y3, Y4)
	VMOVUPD (AX), Y0
	VMOVUPD 32(AX), Y1

group:
	DISTANCE(0, Y2, Y3, Y4, Y5, Y6, Y0)
	DISTANCE(32, Y2, Y3, Y4, Y5, Y6, Y1)
	ADDQ    $192, SI
	ADDQ    $64, DI
	DECQ    CX
	JNZ     group
	VMOVUPD Y0, (AX)
	VMOVUPD Y1, 32(AX)
	VZEROUPPER
	RET

// func addDistancesAVX512(sum *Lanes, groups *Points, weights *Lanes, count int, to *[3]float64)
TEXT ·addDistancesAVX512(SB), NOSPLIT, $0-40
	MOVQ    sum+0(FP), AX
	MOVQ    groups+8(FP), SI
	MOVQ    weights+16(FP), DI
	MOVQ    count+24(FP), CX
	MOVQ    to+32(FP), DX
	PLACE(Z2, Z3, Z4)
	VMOVUPD (AX), Z0

group:
	DISTANCE(0, Z2, Z3, Z4, Z5, Z6, Z0)
	ADDQ    $192, SI
	ADDQ    $64, DI
	DECQ    CX
	JNZ     group
	VMOVUPD Z0, (AX)
	VZEROUPPER
	RET
