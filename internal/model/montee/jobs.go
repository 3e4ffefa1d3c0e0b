package montee

import (
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
)

// The kinds of error that a caller can remedy.
const (
	VerticalScales diag.Code = "vertical-scales"
	NoModelType    diag.Code = "no-model-type"
	LagDimension   diag.Code = "lag-dimension"
)

// Options say which montée to take. See Of.
type Options struct {
	Order    float64   // below 0 for a descente
	Vertical []float64 // for the order -1 of an anisotropic model, each structure's vertical scale
}

func (o Options) apply(m *model.Model, log *diag.Log) (*Result, error) {
	result, err := Of(m, o.Order, o.Vertical)
	if err == nil && m.Nugget != 0 && o.Order != 0 {
		log.Notef("the nugget, %g, has no extent to integrate over, and is left out", m.Nugget)
	}
	return result, err
}

// AtLags evaluates the montée of a model's covariance.
func AtLags(m *model.Model, lags []geom.Vec, o Options) (c *model.Curve, log diag.Log, err error) {
	result, err := o.apply(m, &log)
	if err != nil {
		return nil, log, err
	}
	c, err = evaluate(lags, result.Dim, result.At)
	return c, log, err
}

// OfSet returns the montée of every direct and cross model, as a set that a model file can hold.
func OfSet(set *model.Set, o Options) (raised *model.Set, log diag.Log, err error) {
	n := len(set.Pairs)
	raised = &model.Set{Variables: set.Variables, Pairs: slices.Collect(slices.Chunk(make([]model.Model, n*n), n))}
	for _, pair := range model.VariablePairs(n) {
		i, j := pair[0], pair[1]
		result, err := o.apply(&set.Pairs[i][j], &log)
		if err != nil {
			return nil, log, err
		}
		if raised.Pairs[i][j], err = result.Model(); err != nil {
			return nil, log, NoModelType.Wrap(err)
		}
		raised.Pairs[j][i] = raised.Pairs[i][j]
	}
	if _, err := model.Parse(raised.Marshal(), "the result"); err != nil {
		return nil, log, fmt.Errorf("there is no montée that a model file can hold: %w", err)
	}
	return raised, log, nil
}

// BandsAtLags evaluates the covariance on a line whose turning bands in dim dimensions give the model. A structure's
// bands lie in the space where it is isotropic, and a zonal one's only along the axes where it varies. The nugget
// stays a nugget.
func BandsAtLags(m *model.Model, lags []geom.Vec, dim int) (*model.Curve, error) {
	if dim < 1 || dim > 3 {
		return nil, diag.Invalidf("turning bands work in 1 to 3 dimensions, not %d", dim)
	}
	return evaluate(lags, dim, func(h geom.Vec) (float64, error) {
		if err := m.CheckDim(dim); err != nil {
			return 0, err
		}
		return sumAt(m, h, func(s model.Structure, r float64) (float64, error) { return Line(s.Shape, s.Span(dim), r) })
	})
}

// evaluate tabulates a function of lags of dim dimensions.
func evaluate(lags []geom.Vec, dim int, f func(geom.Vec) (float64, error)) (*model.Curve, error) {
	if n := model.LagDim(lags...); n > dim {
		return nil, LagDimension.Invalidf("the result is %d-D, so a lag cannot have a %c component", dim, "xyz"[n-1])
	}
	return model.NewCurve("value", lags, f)
}

// CheckSpectra notes the first dimension in which each structure's spectrum is negative somewhere.
func CheckSpectra(m *model.Model) (log diag.Log) {
	for i, s := range m.Structures {
		for dim := 1; dim <= 3; dim++ {
			frequency, found := NegativeFrequency(s.Shape, s.Span(dim))
			if !found {
				continue
			}
			where := "at short wavelengths"
			if !math.IsInf(frequency, 1) {
				where = fmt.Sprintf("at a wavelength of %.3g times its scale", 1/frequency)
			}
			log.Notef("structure %d (%s) is not valid in %d-D: its spectrum there is negative %s",
				i+1, s.Shape.Traits().Name, dim, where)
			break
		}
	}
	return log
}
