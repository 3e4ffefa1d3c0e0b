package kna

import (
	"math"
	"slices"
	"strconv"

	"geostat/internal/blockmodel"
	"geostat/internal/format/output"
	"geostat/internal/sample"
)

// Row is what one alternative gives in one group. Means and shares weigh each block by its volume and fraction.
type Row struct {
	Setting
	Blocks, Estimated, Compared int
	Share                       float64 // of the blocks, that have an estimate
	Common                      Means   // over the blocks that every alternative of this size estimates
	Own                         Means   // over those that this one does
}

// Means are those of krige's diagnostics over some blocks. They are NaN if no block has them.
type Means struct {
	Slope, Efficiency, NegativeWeights float64
	Variance, BlockVariance            float64
	Samples, Holes                     float64
	LowSlope                           float64 // the tenth percentile
}

// compare returns a row for each kriging of a ground, for one variable in some of its blocks. A kriging that estimates
// none of them has no say in those that are compared.
func compare(ground *blockmodel.Blocks, runs []*blockmodel.Blocks, name string, blocks []int) []Row {
	weights, total := make([]float64, len(ground.Centres)), 0.0 // 0 for the other blocks
	for _, i := range blocks {
		weights[i] = ground.Fractions[i]
		for _, side := range ground.Sizes[i][:ground.Dim] {
			weights[i] *= side
		}
		total += weights[i]
	}
	rows, own := make([]Row, len(runs)), make([][]int, len(runs))
	votes, voters := make([]int, len(weights)), 0
	for n, run := range runs {
		rows[n].Blocks = len(blocks)
		for at, x := range run.Values[name] {
			if i := int(run.Values[number][at]); weights[i] > 0 && !math.IsNaN(x) {
				own[n] = append(own[n], at)
				rows[n].Share += weights[i]
				votes[i]++
			}
		}
		if own[n] != nil {
			voters++
		}
	}
	for n, run := range runs {
		row, numbers := &rows[n], run.Values[number]
		common := slices.DeleteFunc(slices.Clone(own[n]), func(at int) bool { return votes[int(numbers[at])] < voters })
		row.Estimated, row.Compared, row.Share = len(own[n]), len(common), row.Share/total
		row.Own, row.Common = meansOf(run, name, own[n], weights), meansOf(run, name, common, weights)
	}
	return rows
}

// meansOf averages some rows of a kriging. The weights go by the blocks' numbers.
func meansOf(run *blockmodel.Blocks, name string, rows []int, byNumber []float64) Means {
	column := func(suffix string) []float64 { return sample.Pick(run.Values[name+suffix], rows) }
	weights, blockVariances := make([]float64, len(rows)), column("_variance")
	for i, efficiency := range column("_efficiency") {
		weights[i] = byNumber[int(run.Values[number][rows[i]])]
		blockVariances[i] /= 1 - efficiency
	}
	mean := func(values []float64) float64 {
		sum, total := 0.0, 0.0
		for i, x := range values {
			if !math.IsNaN(x) && !math.IsInf(x, 0) {
				sum, total = sum+weights[i]*x, total+weights[i]
			}
		}
		return sum / total
	}
	m := Means{
		Slope: mean(column("_slope")), Efficiency: mean(column("_efficiency")),
		NegativeWeights: mean(column("_negative_weights")), Variance: mean(column("_variance")),
		BlockVariance: mean(blockVariances), Samples: mean(column("_samples")), Holes: mean(column("_holes")),
		LowSlope: math.NaN(),
	}
	if slopes, err := sample.NewDistribution(column("_slope"), weights); err == nil {
		m.LowSlope = slopes.Quantile(0.1)
	}
	return m
}

// Table returns a row for each alternative in each group.
func (r *Result) Table() *output.Table {
	t := output.NewTable()
	for _, g := range r.Groups {
		for _, a := range g.Rows {
			row, m := &output.Row{}, a.Common
			row.Add("variable", output.Text(g.Variable))
			if r.data.DomainName != "" {
				row.Add("domain", output.Text(g.Domain))
			}
			for k, value := range a.Setting {
				if x, err := strconv.ParseFloat(value, 64); err == nil {
					row.Number(settingNames[k], x)
				} else {
					row.Add(settingNames[k], output.Text(value))
				}
			}
			row.Numbers("blocks estimated_percent compared", float64(a.Blocks), 100*a.Share, float64(a.Compared))
			row.Numbers("slope slope_p10 efficiency", m.Slope, m.LowSlope, m.Efficiency)
			row.Number("negative_weights", m.NegativeWeights)
			row.Numbers("samples holes variance block_variance", m.Samples, m.Holes, m.Variance, m.BlockVariance)
			row.Numbers("own_slope own_efficiency own_negative_weights",
				a.Own.Slope, a.Own.Efficiency, a.Own.NegativeWeights)
			row.AddTo(t)
		}
	}
	return t
}
