//go:build unix

package bench

import "testing"

const (
	onGrid = " samples.csv --var v --model model.yaml --origin 500000,7000000,0 -o out.csv "
	blocks = "krige" + onGrid + "--discretize 4,4,2 "
)

func BenchmarkKrige(b *testing.B) {
	dir := deposit(b, 400, 50)
	b.Run("240k", func(b *testing.B) { timeRuns(b, dir, blocks+"--size 50,50,10 --count 80,60,50") })
	b.Run("2400k", func(b *testing.B) { timeRuns(b, dir, blocks+"--size 25,25,4 --count 160,120,125") })
	b.Run("240k-quotas", func(b *testing.B) {
		timeRuns(b, dir, blocks+"--size 50,50,10 --count 80,60,50 --max-per-hole 6 --max-per-octant 6")
	})
	b.Run("240k-gstat", func(b *testing.B) {
		timeGstat(b, dir, "krige(v ~ 1, d, g50, m, nmax = 32, block = cells, debug.level = 0)")
	})
}

func BenchmarkUnique(b *testing.B) {
	dir := deposit(b, 200, 10)
	b.Run("2k", func(b *testing.B) { timeRuns(b, dir, blocks+"--size 50,50,10 --count 80,60,1 --max all") })
	b.Run("2k-gstat", func(b *testing.B) {
		timeGstat(b, dir, "krige(v ~ 1, d, g1, m, block = cells, debug.level = 0)")
	})
}

func BenchmarkVariogram(b *testing.B) {
	const line = "variogram samples.csv --var v --lag 50 --lags 20 -o out.csv"
	dir := deposit(b, 400, 50)
	b.Run("20k", func(b *testing.B) { timeRuns(b, dir, line) })
	b.Run("20k-gstat", func(b *testing.B) { timeGstat(b, dir, "variogram(v ~ 1, d, boundaries = c(0, mids(21, 50)))") })
	b.Run("200k", func(b *testing.B) { timeRuns(b, deposit(b, 2000, 100), line) })
}
