package variogram

import (
	"math"

	"geostat/internal/sample"
)

// Unpaired returns the group of one variable's samples with no points, for work that needs only its names and Stats.
func Unpaired(samples *sample.Set, domain string, o Options) Group {
	g := Group{Result: newResult(samples.Names, o), Domain: domain, Stats: []Stats{newStats(samples)}}
	if g.Dim = samples.Dim; g.Transforms[0] != "" && g.Stats[0].Variance > 0 {
		g.Stats[0].Mean, g.Stats[0].Variance = math.NaN(), math.NaN()
	}
	return g
}
