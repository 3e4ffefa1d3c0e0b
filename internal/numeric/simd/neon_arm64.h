// NEON instructions on two 64-bit lanes, most of which Go's assembler lacks. The arguments are the numbers of
// V registers, in Go's order: FSUB2D(m, n, d) is `fsub vd.2d, vn.2d, vm.2d`, which sets d to n - m.

#define NEON(code, m, n, d) WORD $((code) | (m)<<16 | (n)<<5 | (d))

#define FADD2D(m, n, d)   NEON(0x4e60d400, m, n, d)
#define FSUB2D(m, n, d)   NEON(0x4ee0d400, m, n, d)
#define FMUL2D(m, n, d)   NEON(0x6e60dc00, m, n, d)
#define FDIV2D(m, n, d)   NEON(0x6e60fc00, m, n, d)
#define FMLA2D(m, n, d)   NEON(0x4e60cc00, m, n, d)
#define FMLS2D(m, n, d)   NEON(0x4ee0cc00, m, n, d)
#define FMINNM2D(m, n, d) NEON(0x4ee0c400, m, n, d)
#define FMAXNM2D(m, n, d) NEON(0x4e60c400, m, n, d)
#define FMIN2D(m, n, d)   NEON(0x4ee0f400, m, n, d)
#define FMAX2D(m, n, d)   NEON(0x4e60f400, m, n, d)
#define FCMGT2D(m, n, d)  NEON(0x6ee0e400, m, n, d)
#define FCMGE2D(m, n, d)  NEON(0x6e60e400, m, n, d)
#define CMGT2D(m, n, d)   NEON(0x4ee03400, m, n, d)
#define CMTST2D(m, n, d)  NEON(0x4ee08c00, m, n, d)
#define ADD2D(m, n, d)    NEON(0x4ee08400, m, n, d)
#define SUB2D(m, n, d)    NEON(0x6ee08400, m, n, d)
#define ORR2D(m, n, d)    NEON(0x4ea01c00, m, n, d)
#define AND2D(m, n, d)    NEON(0x4e201c00, m, n, d)
#define BIC2D(m, n, d)    NEON(0x4e601c00, m, n, d)
#define FCVTZS2D(n, d)    NEON(0x4ee1b800, 0, n, d)
#define FSQRT2D(n, d)     NEON(0x6ee1f800, 0, n, d)
#define FRINTN2D(n, d)    NEON(0x4e618800, 0, n, d)

#define CLEAR(d) SUB2D(d, d, d)

// SPREAD puts a number in both lanes. It spoils R7.
#define SPREAD(from, v) \
	MOVD from, R7 \
	VDUP R7, v.D2
