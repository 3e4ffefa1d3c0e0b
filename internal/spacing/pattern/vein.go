package pattern

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric/parallel"
)

// The limits of a vein.
const (
	maxWorkings = 100    // drives, and as many raises
	maxChannels = 10_000 // in one of them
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

// Area returns the area of the workings' zones of influence.
func (w Workings) Area() float64 { return w.length() * w.Spacing }

// A Vein is a thin body known from workings in its plane. It is the union of the zones of influence of the drives,
// or with none, of the raises. Either set estimates it by its mean, weighted by length (XIV,2,4).
type Vein struct {
	Drives, Raises Workings
	Angles         geom.Angles // the raises follow their major axis, and the thickness their minor
	Thickness      float64     // may be 0
	Channels       float64     // the spacing of samples across the vein; 0 if the workings are known throughout
}

// VeinResult is the variance of the best weighted mean of drives and raises.
type VeinResult struct {
	Variance    float64
	DriveWeight float64    // the raises weigh the rest
	Alone       [2]float64 // the variances from the drives alone and the raises alone, or NaN

	// Approximation is Slice + Line: the extension of the workings to the vein, taking drives and raises as
	// independent (XIV,2,8), and that of the channels to the workings.
	Approximation, Slice, Line float64
	ApproximateWeight          float64 // of the drives (XIV,2,7)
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

// Vein returns the estimation variance of a vein.
func (e *Engine) Vein(v Vein, threads int) (VeinResult, error) {
	points := v.Channels > 0 && v.Thickness == 0
	if err := cmp.Or(v.check(), e.checkModel(2, v.Angles, points, v.Thickness > 0)); err != nil {
		return VeinResult{}, err
	}
	field := v.pieces(v.Drives, 0, true)
	if len(field) == 0 {
		field = v.pieces(v.Raises, 1, true)
	}
	sets := [3][]piece{v.pieces(v.Drives, 0, false), v.pieces(v.Raises, 1, false), field}
	var mean [3][3]float64
	for i := range sets {
		for j := i; j < len(sets); j++ {
			var err error
			if mean[i][j], err = e.meanBetween(directions(v.Angles), sets[i], sets[j], i == j, threads); err != nil {
				return VeinResult{}, err
			}
		}
	}
	covariance := func(i, j int) float64 { return mean[i][2] + mean[j][2] - mean[i][j] - mean[2][2] }
	r := VeinResult{Alone: [2]float64{covariance(0, 0), covariance(1, 1)}}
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
	return r, e.approximateVein(v, &r)
}

// bestWeight returns the weight of the first of two estimates, from the variances and covariance of their errors.
func bestWeight(first, second, covariance float64) float64 {
	if apart := first + second - 2*covariance; apart > 0 {
		return (second - covariance) / apart
	}
	return 0.5
}

func (v Vein) check() error {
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
func (e *Engine) meanBetween(frame geom.Mat, first, second []piece, same bool, threads int) (float64, error) {
	sums, failures := make([]float64, len(first)), make([]error, len(first))
	parallel.For(threads, len(first), func(_, i int) {
		a := first[i]
		for j, b := range second {
			weight := a.weight * b.weight
			if same && j > i {
				break
			} else if same && j < i {
				weight *= 2
			}
			axes := eachAxis(func(k int) axis { return pairAxis(frame[k], a.rows[k], b.rows[k]) })
			minusMean, _, err := e.structured(axes, meanTolerance, 0)
			if failures[i] = err; err != nil {
				return
			}
			sums[i] += weight * (e.model.Nugget - minusMean)
			if same && i == j { // channels where a drive and a raise cross are samples of their own
				samePoint := a.rows[0].coincidence() * a.rows[1].coincidence() * a.rows[2].coincidence()
				sums[i] -= weight * e.model.Nugget * samePoint
			}
		}
	})
	total := 0.0
	for _, sum := range sums {
		total += sum
	}
	return total, cmp.Or(failures...)
}

func (e *Engine) approximateVein(v Vein, r *VeinResult) error {
	var slice, line [2]float64
	for along, w := range []Workings{v.Drives, v.Raises} {
		if len(w.Lengths) == 0 {
			continue
		}
		var err error
		if slice[along], err = e.sliceTerm(v, w, along); err != nil {
			return err
		}
		if line[along], err = e.channelTerm(v, w, along); err != nil {
			return err
		}
	}
	d := r.DriveWeight
	if len(v.Drives.Lengths) > 0 && len(v.Raises.Lengths) > 0 {
		d = bestWeight(slice[0], slice[1], 0)
	}
	r.Slice, r.Line = d*d*slice[0]+(1-d)*(1-d)*slice[1], d*d*line[0]+(1-d)*(1-d)*line[1]
	r.ApproximateWeight, r.Approximation = d, r.Slice+r.Line
	return nil
}

// sliceTerm weights the extension variance of each working to its zone by the square of its length (XIV,2,5).
// Under De Wijs, for workings longer than they are apart, that is α (π/2) S / L² (XIV,2,6).
func (e *Engine) sliceTerm(v Vein, w Workings, along int) (float64, error) {
	if alpha, ok := isotropicDeWijs(e.model); ok && w.Spacing <= slices.Min(w.Lengths) {
		return alpha * math.Pi / 2 * w.Area() / (w.length() * w.length()), nil
	}
	frame, sum := directions(v.Angles), 0.0
	for _, length := range w.Lengths {
		variance, _, err := e.structured([3]axis{
			extensionAxis(frame[1-along].Scale(w.Spacing), segment(0), segment(1)),
			dispersionAxis(frame[along].Scale(length), 1, 1), dispersionAxis(frame[2].Scale(v.Thickness), 1, 1),
		}, varianceTolerance, 0)
		if err != nil {
			return 0, err
		}
		sum += variance * length * length
	}
	return sum / (w.length() * w.length()), nil
}

// channelTerm is the extension variance of a channel to its length of working, over the number of channels.
func (e *Engine) channelTerm(v Vein, w Workings, along int) (float64, error) {
	if v.Channels == 0 {
		return 0, nil
	}
	frame := directions(v.Angles)
	variance, _, err := e.variance([3]axis{
		extensionAxis(frame[along].Scale(v.Channels), segment(0), segment(1)),
		dispersionAxis(frame[2], v.Thickness, v.Thickness), unusedAxis(),
	})
	return variance * min(v.Channels/w.length(), 1/float64(len(w.Lengths))), err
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
