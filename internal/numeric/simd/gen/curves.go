package main

import (
	"math"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (v isa) curves() {
	const expLimit = 200
	v.curve("spherical", v.withinRange(func(r2 batch) batch {
		return v.mulAdd(v.polynomial(r2, -1.5, 0.5), v.apply(b.VSQRTPD, r2), 1)
	}))
	v.curve("cubic", v.withinRange(func(r2 batch) batch {
		return v.mulAdd(v.mulAdd(v.polynomial(r2, 8.75, -3.5, 0.75), v.apply(b.VSQRTPD, r2), -7), r2, 1)
	}))
	// The square roots of the next lags are under way during the series, since another unit computes them.
	v.curve("exponential", func(next func() batch, add adder) {
		root := func() batch { return v.apply(b.VSQRTPD, v.apply(b.VMINPD, constant(expLimit*expLimit), next())) }
		r, left := root(), param("run")
		b.SUBQ(op.Imm(1), left)
		countDown(left, 1, func() {
			ahead := root()
			add(v.expNegative(r), 1)
			v.each(b.VMOVUPD, ahead, r)
		})
		add(v.expNegative(r), 0)
	})
	v.curve("gaussian", v.everywhere(func(r2 batch) batch {
		return v.expNegative(v.apply(b.VMINPD, constant(expLimit), r2))
	}))
	v.curve("negativePower", v.everywhere(func(r2 batch) batch {
		x := v.log(r2)
		v.each(b.VMULPD, v.number("parameter"), x, x)
		v.each(b.VMULPD, constant(-0.5), x, x)
		c := v.expNegative(x)
		// The factor is -1, but 0 at r = 0.
		v.each(b.VMULPD, constant(-1e300), r2, r2)
		v.each(b.VMAXPD, constant(-1), r2, r2)
		return v.apply(b.VMULPD, r2, c)
	}))
	v.curve("squareLog", v.everywhere(func(r2 batch) batch {
		c := v.log(r2)
		v.each(b.VMULPD, constant(0.5), r2, r2)
		return v.apply(b.VMULPD, r2, c)
	}))
}

// runSum writes the loop that adds a curve to some sums over their runs. next loads the next squared lags.
type runSum func(next func() batch, add adder)

// adder adds a curve's values to the sums. Since their lags were loaded, next has been called so many times more.
type adder func(values batch, ahead int)

func (v isa) addTo(sums batch) adder {
	return func(values batch, _ int) { v.each(b.VADDPD, values, sums, sums) }
}

func (v isa) everywhere(value func(r2 batch) batch) runSum {
	return func(next func() batch, add adder) {
		repeat("run", func() { add(value(next()), 0) })
	}
}

// withinRange is for a curve that is 0 from r = 1 on. It passes over a batch that lies wholly there.
func (v isa) withinRange(value func(r2 batch) batch) runSum {
	return func(next func() batch, add adder) {
		repeat("run", func() {
			r2, beyond := v.apply(b.VMINPD, constant(1), next()), label("beyond")
			least := r2[:1]
			for _, x := range r2[1:] {
				least = v.apply(b.VMINPD, x, least)
			}
			v.testSigns(v.apply(b.VSUBPD, constant(1), least)[0])
			b.JEQ(op.LabelRef(beyond))
			add(value(r2), 0)
			b.Label(beyond)
		})
	}
}

// testSigns sets the zero flag if no lane is negative.
func (v isa) testSigns(x op.Op) {
	if v.name != "AVX512" {
		b.VTESTPD(x, x)
		return
	}
	signs := b.K()
	b.VPMOVQ2M(x, signs)
	b.KORTESTB(signs, signs)
}

// number returns a parameter in every lane.
func (v isa) number(name string) vector {
	place, _ := b.Param(name).Resolve()
	return v.broadcast(place.Addr)
}

// curve writes simd.AddCurve and the kernels that fuse it with distances, for runs that are not empty.
func (v isa) curve(name string, add runSum) {
	v.curveSums(name, add)
	v.curveProducts(name, add)
	v.begin(name, "dst *float64, groups int, squared *float64, run int, parameter, weight float64")
	dst, squared, stride := param("dst"), param("squared"), param("run")
	b.SHLQ(op.Imm(6), stride)
	inBatches(map[string]int{"AVX512": 4, "AVX2": 1, "NEON": 1}[v.name], func(groups int) {
		var runs []reg.Register
		var lags batch
		for g := range groups {
			runs = append(runs, b.GP64())
			b.MOVQ(squared, runs[g])
			b.ADDQ(stride, squared)
			lags = append(lags, v.rows(at(runs[g], 0), 1, 0)...)
		}
		sums, out := v.fill(len(lags), constant(0)), v.rows(at(dst, 0), groups, rowBytes)
		add(func() batch {
			r2 := v.apply(b.VMOVUPD, lags)
			for _, run := range runs {
				advance(run, rowBytes)
			}
			return r2
		}, v.addTo(sums))
		total := v.apply(b.VMOVUPD, out)
		v.each(b.VFMADD231PD, v.number("weight"), sums, total)
		v.each(b.VMOVUPD, total, out)
		advance(dst, groups*rowBytes)
	})
	end()
}

// ln 2 in two parts, the first of which has few enough bits for its multiples to be exact.
const (
	ln2High = 0x1.62e42fp-1
	ln2Low  = math.Ln2 - ln2High
)

// expNegative returns exp(-x) as 2ⁿ exp(-f), with |f| ≤ ln 2 / 2, for |x| < 700. It overwrites x.
func (v isa) expNegative(x batch) batch {
	const rounder = 0x1.8p52 // adding it leaves the nearest integer in the low bits
	bits := v.fill(len(x), constant(rounder))
	v.each(b.VFNMADD231PD, constant(math.Log2E), x, bits)
	n := v.apply(b.VSUBPD, constant(rounder), bits)
	v.each(b.VFMADD231PD, constant(ln2High), n, x)
	v.each(b.VFMADD231PD, constant(ln2Low), n, x)
	// The series is summed as its even and odd halves, whose chains of operations overlap.
	var halves [2][]float64
	for k, term := 0, 1.0; k <= 12; k++ {
		halves[k%2] = append(halves[k%2], term)
		term /= -float64(k + 1)
	}
	square := v.apply(b.VMULPD, x, x)
	sum := v.polynomial(square, halves[0]...)
	v.each(b.VFMADD231PD, x, v.polynomial(square, halves[1]...), sum)
	return v.apply(b.VPADDQ, v.apply(b.VPSLLQ, op.Imm(52), bits), sum)
}

// log returns ln max(x, 1e-300) as n ln 2 + 2 artanh((m-1)/(m+1)), where x = 2ⁿ m and m is within √2 of 1.
func (v isa) log(x batch) batch {
	m := v.apply(b.VMAXPD, constant(1e-300), x)
	n := v.apply(b.VPADDQ, constantBits(math.Float64bits(1)-math.Float64bits(math.Sqrt2/2)), m)
	v.each(b.VPSRLQ, op.Imm(52), n, n) // n + 1023
	v.each(b.VPSUBQ, v.apply(b.VPSLLQ, op.Imm(52), n), m, m)
	v.each(b.VPADDQ, constant(1), m, m)
	v.each(b.VORPD, constant(0x1p52), n, n)
	v.each(b.VSUBPD, constant(0x1p52+1023), n, n)
	s := v.apply(b.VDIVPD, v.apply(b.VADDPD, constant(1), m), v.apply(b.VSUBPD, constant(1), m))
	var series []float64
	for k := 1.0; k <= 19; k += 2 {
		series = append(series, 2/k)
	}
	sum := v.apply(b.VMULPD, s, v.polynomial(v.apply(b.VMULPD, s, s), series...))
	v.each(b.VFMADD231PD, constant(math.Ln2), n, sum)
	return sum
}
