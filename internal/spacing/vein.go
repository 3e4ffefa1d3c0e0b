package spacing

import (
	"cmp"
	"math"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/model"
	"geostat/internal/spacing/pattern"
)

// VeinOptions describe a vein and its workings.
type VeinOptions struct {
	pattern.Vein
	Precision
	Threads int
}

// VeinResult is the error on a vein's mean grade.
type VeinResult struct {
	pattern.VeinResult
	Area      float64
	precision Precision
}

// Vein returns the estimation variance of a vein's mean grade, and the best weights of its drives and raises.
func Vein(m *model.Model, o VeinOptions) (*VeinResult, diag.Log, error) {
	r, err := pattern.New(m).Vein(o.Vein, o.Threads)
	if err != nil {
		return nil, nil, err
	}
	var log diag.Log
	area := cmp.Or(o.Drives.Area(), o.Raises.Area())
	if raised := o.Raises.Area(); raised > 0 && math.Abs(raised/area-1) > 0.1 {
		log.Warnf(RoughVariance, "the raises' zones of influence cover %.6g and the vein %.6g; "+
			"the approximation takes them to be the same", raised, area)
	}
	if m.Nugget > 0 && (o.Thickness > 0 || o.Channels == 0) {
		log.Warnf(NuggetOnCores, "the nugget belongs to points, and vanishes on these samples")
	}
	r.Variance = max(r.Variance, 0)
	return &VeinResult{r, area, o.Precision}, log, nil
}

func (r *VeinResult) Table() *output.Table {
	var row output.Row
	row.Numbers("area variance approximation", r.Area, r.Variance, r.Approximation)
	row.Numbers("slice_term line_term drive_weight raise_weight", r.Slice, r.Line, r.DriveWeight, 1-r.DriveWeight)
	row.Numbers("approximate_drive_weight drive_variance raise_variance", r.ApproximateWeight, r.Alone[0], r.Alone[1])
	r.precision.addErrors(&row, r.Variance)
	return output.TableOf(row)
}
