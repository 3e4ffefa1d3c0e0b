package simd

import "math"

// Points are eight points, as their x, their y and their z.
type Points [3]Lanes

// Curve names a covariance that has a kernel, as a function of the reduced lag r.
type Curve int

// The curves. The bounded ones are 1 at r = 0.
const (
	Spherical Curve = iota
	Cubic
	Exponential
	Gaussian
	NegativePower // -r^parameter
	SquareLog     // r² ln r
)

// expLimit bounds the argument of exp, which keeps products of covariances clear of slow subnormal numbers.
const expLimit = 200

func squaredDistancesGo(dst []Lanes, groups []Points, to [][3]float64) {
	for g := range groups {
		x, y, z := &groups[g][0], &groups[g][1], &groups[g][2]
		for q, p := range to {
			out := &dst[g*len(to)+q]
			for i := range out {
				dx, dy, dz := x[i]-p[0], y[i]-p[1], z[i]-p[2]
				out[i] = dx*dx + dy*dy + dz*dz
			}
		}
	}
}

func addCurveGo(dst, squared []Lanes, curve Curve, parameter, weight float64) {
	AddFunc(dst, squared, weight, curve.function(parameter))
}

func (curve Curve) function(parameter float64) func(r2 float64) float64 {
	if curve == NegativePower {
		return func(r2 float64) float64 { return -math.Pow(r2, parameter/2) }
	}
	return plainCurves[curve]
}

var plainCurves = [...]func(r2 float64) float64{
	Spherical: func(r2 float64) float64 {
		if r2 >= 1 {
			return 0
		}
		return 1 + math.Sqrt(r2)*(0.5*r2-1.5)
	},
	Cubic: func(r2 float64) float64 {
		if r2 >= 1 {
			return 0
		}
		return 1 + r2*(math.Sqrt(r2)*((0.75*r2-3.5)*r2+8.75)-7)
	},
	Exponential: func(r2 float64) float64 { return expNegative(math.Sqrt(r2)) },
	Gaussian:    expNegative,
	SquareLog:   func(r2 float64) float64 { return 0.5 * r2 * math.Log(max(r2, 1e-300)) },
}

// halvings holds 2 to the power of -k/32.
var halvings = func() (powers [32]float64) {
	for k := range powers {
		powers[k] = math.Exp2(-float64(k) / 32)
	}
	return powers
}()

// expNegative returns exp(-x), for x from 0 on, as a power of 2 times a short series. It is quicker than math.Exp.
func expNegative(x float64) float64 {
	const step, high = math.Ln2 / 32, 0x1.62e42fp-6 // whose multiples are exact
	if x > expLimit {
		x = expLimit
	}
	n := int64(x*(1/step) + 0.5)
	f := (float64(n)*high - x) + float64(n)*(step-high)
	square, scale := f*f, halvings[n&31]*math.Float64frombits(uint64(1023-n>>5)<<52)
	return scale + scale*(f+square*((1.0/2+f*(1.0/6))+square*(1.0/24+f*(1.0/120)+square*(1.0/720))))
}

// AddFunc is AddCurve for any function of the squared lag.
func AddFunc(dst, squared []Lanes, weight float64, f func(r2 float64) float64) {
	run := len(squared) / max(len(dst), 1)
	for g := range dst {
		var sum Lanes
		for q := range run {
			for i, r2 := range &squared[g*run+q] {
				sum[i] += f(r2)
			}
		}
		for i, s := range sum {
			dst[g][i] += weight * s
		}
	}
}

// Tile is a square of eight rows.
type Tile = [Width]Lanes

func updateTileGo(c *Tile, a, b []Lanes) {
	for i := range c {
		c0, c1, c2, c3, c4, c5, c6, c7 := c[i][0], c[i][1], c[i][2], c[i][3], c[i][4], c[i][5], c[i][6], c[i][7]
		for k := range a {
			f, row := a[k][i], &b[k]
			c0, c1, c2, c3 = c0-f*row[0], c1-f*row[1], c2-f*row[2], c3-f*row[3]
			c4, c5, c6, c7 = c4-f*row[4], c5-f*row[5], c6-f*row[6], c7-f*row[7]
		}
		c[i] = Lanes{c0, c1, c2, c3, c4, c5, c6, c7}
	}
}

func solveTileGo(u, b []Lanes) {
	done := len(u) - Width
	c, diagonal := (*Tile)(b[done:]), (*Tile)(u[done:])
	updateTileGo(c, u[:done], b)
	for i := range c {
		for lane := range c[i] {
			c[i][lane] *= diagonal[i][i]
			for j := i + 1; j < Width; j++ {
				c[j][lane] -= diagonal[i][j] * c[i][lane]
			}
		}
	}
}

func solveTilesGo(u []Lanes, bs ...[]Lanes) {
	for _, b := range bs {
		solveTileGo(u, b)
	}
}

// TilesAtOnce is the number of sets of right-hand sides that SolveTiles works on together.
const TilesAtOnce = 3

// SolveTiles is SolveTile for each of bs. It gives the same bits, with a third of the loads.
func SolveTiles(u []Lanes, bs [][]Lanes) {
	for ; len(bs) >= TilesAtOnce; bs = bs[TilesAtOnce:] {
		solveThreeTiles(u, bs[0], bs[1], bs[2])
	}
	for _, b := range bs {
		SolveTile(u, b)
	}
}

// Wave is Amplitude cos 2π(Frequency·p + Phase), a function of the point p.
type Wave struct {
	Frequency        [3]float64
	Phase, Amplitude float64
}

func addWavesGo(dst []Lanes, at []Points, waves []Wave) {
	for g := range at {
		sums, x, y, z := &dst[g], &at[g][0], &at[g][1], &at[g][2]
		for n := range waves {
			w := &waves[n]
			for i := range sums {
				cycles := w.Phase + w.Frequency[0]*x[i] + w.Frequency[1]*y[i] + w.Frequency[2]*z[i]
				u := cycles - math.RoundToEven(cycles)
				u *= u
				tail := -85.27084362694268 + u*(58.78694076315579-u*21.065429407711612)
				sums[i] += w.Amplitude * (0.9999991998413449 + u*(-19.73897817586144+u*(64.92858783993712+u*tail)))
			}
		}
	}
}
