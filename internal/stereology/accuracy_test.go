package stereology

import (
	"math"
	"math/rand/v2"
	"testing"
)

// BenchmarkAccuracy reports, over 50 samples of 300 measurements, the relative error of the results and how often their
// 90% limits hold the truth. Run it with -benchtime 1x.
func BenchmarkAccuracy(b *testing.B) {
	r := rand.New(rand.NewPCG(21, 2))
	for _, l := range distributions() {
		for _, method := range []struct {
			name     string
			estimate func() (*estimate, error)
		}{
			{"thin", func() (*estimate, error) { return cutBalls(r, l, 0, 0.03, 300) }},
			{"thick", func() (*estimate, error) { return cutBalls(r, l, 0.5, 0.03, 300) }},
			{"doublets", func() (*estimate, error) { return View{}.unfold(look(r, l, View{}, 300), nil) }},
		} {
			b.Run(l.name+"/"+method.name, func(b *testing.B) {
				estimates := make([]*estimate, 50)
				for i := range estimates {
					estimates[i] = must(b)(method.estimate())
					estimates[i].resample(1)
				}
				reportAccuracy(b, "mean", estimates, Population.Mean, l.mean)
				if method.name != "doublets" {
					reportAccuracy(b, "number", estimates, Population.Total, 1)
				}
			})
		}
	}
}

func reportAccuracy(b *testing.B, name string, estimates []*estimate, figure func(Population) float64, truth float64) {
	var squares, held float64
	for _, e := range estimates {
		off := figure(e.Population)/truth - 1
		squares += off * off
		if v := e.limits(0.9, figure); v.Low <= truth && truth <= v.High {
			held++
		}
	}
	b.ReportMetric(math.Sqrt(squares/float64(len(estimates))), name+"-error")
	b.ReportMetric(held/float64(len(estimates)), name+"-held")
}
