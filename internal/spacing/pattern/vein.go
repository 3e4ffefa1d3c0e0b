package pattern

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric/parallel"
)

// Workings are parallel drives or raises at equal steps. The set is centred on the vein, and so is each one's length.
type Workings struct {
	Lengths []float64
	Spacing float64
}

func (w Workings) length() (sum float64) {
	for _, length := range w.Lengths {
		sum += length
	}
	return sum
}

// area is that of the workings' zones of influence.
func (w Workings) area() float64 { return w.length() * w.Spacing }

// A Vein is a thin body known from workings in its plane. It is the union of the zones of influence of the drives,
// or with none, of the raises. Either set estimates it by its mean, weighted by length (XIV,2,4).
type Vein struct {
	Drives, Raises Workings
	Angles         geom.Angles // the raises follow their major axis, and the thickness their minor
	Thickness      float64     // may be 0
	Channels       float64     // the spacing of samples across the vein; 0 if the workings are known throughout
	Precision
	Threads int
}

func (v Vein) area() float64 { return cmp.Or(v.Drives.area(), v.Raises.area()) }

// VeinResult is the variance of the best weighted mean of drives and raises.
type VeinResult struct {
	Variance    float64
	DriveWeight float64    // the raises weigh the rest
	Alone       [2]float64 // the variances from the drives alone and the raises alone, or NaN

	// Approximation is Slice + Line: the extension of the workings to the vein, taking drives and raises as
	// independent (XIV,2,8), and that of the channels to the workings.
	Approximation, Slice, Line float64
	ApproximateWeight          float64 // of the drives (XIV,2,7)

	vein Vein
}

// A piece is a product of three rows, with a weight.
type piece struct {
	rows   [3]row
	weight float64
}

// pieces returns the workings that run along an axis, as they are sampled or, with zones, their zones of influence.
func (v Vein) pieces(w Workings, along int, zones bool) []piece {
	pieces := make([]piece, len(w.Lengths))
	for i, length := range w.Lengths {
		p := piece{weight: length / w.length()}
		p.rows[along], p.rows[2] = segment(length), segment(v.Thickness)
		p.rows[1-along] = row{count: 1, centre: (float64(i) - float64(len(pieces)-1)/2) * w.Spacing}
		if zones {
			p.rows[1-along].length = w.Spacing
		} else if v.Channels > 0 {
			n := max(math.Round(length/v.Channels), 1)
			p.rows[along] = row{count: int(n), step: v.Channels}
		}
		pieces[i] = p
	}
	return pieces
}

// Vein returns the estimation variance of a vein's mean grade, and the best weights of its drives and raises.
func (e *Engine) Vein(v Vein) (*VeinResult, diag.Log, error) {
	points := v.Channels > 0 && v.Thickness == 0
	if err := cmp.Or(v.check(), e.checkModel(2, v.Angles, points, v.Thickness > 0)); err != nil {
		return nil, nil, err
	}
	c := calculation{Engine: e}
	field := v.pieces(v.Drives, 0, true)
	if len(field) == 0 {
		field = v.pieces(v.Raises, 1, true)
	}
	sets := [3][]piece{v.pieces(v.Drives, 0, false), v.pieces(v.Raises, 1, false), field}
	var mean [3][3]float64
	for i := range sets {
		for j := i; j < len(sets); j++ {
			mean[i][j] = c.meanBetween(v, sets[i], sets[j], i == j)
		}
	}
	covariance := func(i, j int) float64 { return mean[i][2] + mean[j][2] - mean[i][j] - mean[2][2] }
	r := &VeinResult{Alone: [2]float64{covariance(0, 0), covariance(1, 1)}, vein: v}
	switch {
	case len(sets[1]) == 0:
		r.Variance, r.DriveWeight, r.Alone[1] = r.Alone[0], 1, math.NaN()
	case len(sets[0]) == 0:
		r.Variance, r.Alone[0] = r.Alone[1], math.NaN()
	default:
		r.DriveWeight = bestWeight(r.Alone[0], r.Alone[1], covariance(0, 1))
		d := r.DriveWeight
		r.Variance = d*d*r.Alone[0] + (1-d)*(1-d)*r.Alone[1] + 2*d*(1-d)*covariance(0, 1)
	}
	r.Variance = max(r.Variance, 0)
	if c.approximateVein(v, r); c.err != nil {
		return nil, nil, c.err
	}
	var log diag.Log
	if raised := v.Raises.area(); raised > 0 && math.Abs(raised/v.area()-1) > 0.1 {
		log.Warnf(UnequalZones, "the raises' zones of influence cover %.6g and the vein %.6g; "+
			"the approximation takes them to be the same", raised, v.area())
	}
	if e.model.Nugget > 0 && !points {
		log.Warnf(NuggetOnCores, "the nugget belongs to points, and vanishes on these samples")
	}
	return r, log, nil
}

func (r *VeinResult) Table() *output.Table {
	var row output.Row
	row.Numbers("area variance approximation", r.vein.area(), r.Variance, r.Approximation)
	row.Numbers("slice_term line_term drive_weight raise_weight", r.Slice, r.Line, r.DriveWeight, 1-r.DriveWeight)
	row.Numbers("approximate_drive_weight drive_variance raise_variance", r.ApproximateWeight, r.Alone[0], r.Alone[1])
	r.vein.AddErrors(&row, r.Variance)
	return output.TableOf(row)
}

// bestWeight returns the weight of the first of two estimates, from the variances and covariance of their errors.
func bestWeight(first, second, covariance float64) float64 {
	if apart := first + second - 2*covariance; apart > 0 {
		return (second - covariance) / apart
	}
	return 0.5
}

func (v Vein) check() error {
	const maxWorkings, maxChannels = 100, 10_000
	if len(v.Drives.Lengths)+len(v.Raises.Lengths) == 0 || !(v.Thickness >= 0 && v.Channels >= 0) {
		return diag.Invalidf("a vein needs drives or raises, and a thickness and a channel spacing of 0 or more")
	}
	for _, w := range []Workings{v.Drives, v.Raises} {
		switch {
		case len(w.Lengths) == 0:
		case !(slices.Min(w.Lengths) > 0 && w.Spacing > 0):
			return diag.Invalidf("drives and raises need positive lengths and spacings")
		case len(w.Lengths) > maxWorkings || v.Channels > 0 && slices.Max(w.Lengths)/v.Channels > maxChannels:
			return diag.Invalidf("the limits are %d drives, as many raises, and %d channels in each",
				maxWorkings, maxChannels)
		}
	}
	return nil
}

// meanBetween returns the mean variogram between two sets of pieces, which may be the same set.
func (c *calculation) meanBetween(v Vein, first, second []piece, same bool) (total float64) {
	frame, sums, failures := directions(v.Angles), make([]float64, len(first)), make([]error, len(first))
	parallel.For(v.Threads, len(first), func(_, i int) {
		a, own := first[i], *c
		for j, b := range second {
			weight := a.weight * b.weight
			if same && j > i {
				break
			} else if same && j < i {
				weight *= 2
			}
			axes := eachAxis(func(k int) axis { return pairAxis(frame[k], a.rows[k], b.rows[k]) })
			sums[i] += weight * (c.model.Nugget - own.structured(axes, meanTolerance, 0))
			if same && i == j { // channels where a drive and a raise cross are samples of their own
				samePoint := a.rows[0].coincidence() * a.rows[1].coincidence() * a.rows[2].coincidence()
				sums[i] -= weight * c.model.Nugget * samePoint
			}
		}
		failures[i] = own.err
	})
	for i, sum := range sums {
		total, c.err = total+sum, cmp.Or(c.err, failures[i])
	}
	return total
}

func (c *calculation) approximateVein(v Vein, r *VeinResult) {
	var slice, line [2]float64
	for along, w := range []Workings{v.Drives, v.Raises} {
		if len(w.Lengths) > 0 {
			slice[along], line[along] = c.sliceTerm(v, w, along), c.channelTerm(v, w, along)
		}
	}
	d := r.DriveWeight
	if len(v.Drives.Lengths) > 0 && len(v.Raises.Lengths) > 0 {
		d = bestWeight(slice[0], slice[1], 0)
	}
	r.Slice, r.Line = d*d*slice[0]+(1-d)*(1-d)*slice[1], d*d*line[0]+(1-d)*(1-d)*line[1]
	r.ApproximateWeight, r.Approximation = d, r.Slice+r.Line
}

// sliceTerm weights the extension variance of each working to its zone by the square of its length (XIV,2,5).
// Under De Wijs, for workings longer than they are apart, that is α (π/2) S / L² (XIV,2,6).
func (c *calculation) sliceTerm(v Vein, w Workings, along int) float64 {
	if alpha, ok := isotropicDeWijs(c.model); ok && w.Spacing <= slices.Min(w.Lengths) {
		return alpha * math.Pi / 2 * w.area() / (w.length() * w.length())
	}
	frame, sum := directions(v.Angles), 0.0
	for _, length := range w.Lengths {
		variance := c.structured([3]axis{
			extensionAxis(frame[1-along].Scale(w.Spacing), segment(0), segment(1)),
			dispersionAxis(frame[along].Scale(length), 1, 1), dispersionAxis(frame[2].Scale(v.Thickness), 1, 1),
		}, varianceTolerance, 0)
		sum += variance * length * length
	}
	return sum / (w.length() * w.length())
}

// channelTerm is the extension variance of a channel to its length of working, over the number of channels.
func (c *calculation) channelTerm(v Vein, w Workings, along int) float64 {
	if v.Channels == 0 {
		return 0
	}
	frame := directions(v.Angles)
	variance := c.integral([3]axis{
		extensionAxis(frame[along].Scale(v.Channels), segment(0), segment(1)),
		dispersionAxis(frame[2], v.Thickness, v.Thickness), unusedAxis(),
	})
	return variance * min(v.Channels/w.length(), 1/float64(len(w.Lengths)))
}

func isotropicDeWijs(m *model.Model) (alpha float64, ok bool) {
	for _, s := range m.Structures {
		if _, is := s.Shape.(model.DeWijs); !is || slices.Min(s.Scale.Radii[:]) != slices.Max(s.Scale.Radii[:]) {
			return 0, false
		}
		alpha += s.Sill
	}
	return alpha, true
}
