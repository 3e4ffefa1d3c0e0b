//go:build unix

package bench

import "testing"

func BenchmarkExactBlocks(b *testing.B) {
	timeRuns(b, deposit(b, 400, 50), "krige"+onGrid+"--size 50,50,10 --count 80,60,50 --discretize exact")
}

func BenchmarkZoneTotal(b *testing.B) {
	timeRuns(b, deposit(b, 400, 50), blocks+"--size 50,50,10 --count 80,60,50 --total")
}

// BenchmarkSplineSurface passes a thin-plate spline through 5,000 points, onto a million nodes.
func BenchmarkSplineSurface(b *testing.B) {
	dir := deposit(b, 5000, 1)
	write(b, dir, "spline.yaml", "structures: [{type: spline, slope: 1}]")
	timeRuns(b, dir, "krige samples.csv --var v --z none --model spline.yaml --drift linear --max all --no-variance "+
		"--origin 500000,7000000 --size 4,3 --count 1000,1000 --discretize 1 -o out.csv")
}

func BenchmarkSimulate(b *testing.B) {
	const line = "simulate" + onGrid + "--gaussian --mean 0.4 --realizations 10 "
	dir := deposit(b, 400, 50)
	b.Run("240k", func(b *testing.B) { timeRuns(b, dir, line+"--size 50,50,10 --count 80,60,50") })
	b.Run("2400k", func(b *testing.B) { timeRuns(b, dir, line+"--size 25,25,4 --count 160,120,125") })
}
