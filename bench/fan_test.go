package bench

import (
	"testing"

	"geostat/internal/testutil/realdata"
)

// BenchmarkFan times the fan of Babbitt's copper beside a plain variogram of the same reach.
func BenchmarkFan(b *testing.B) {
	line := "variogram " + realdata.Path(b, "babbitt/composites.csv") + " --var CU -o out.csv "
	b.Run("fan", func(b *testing.B) { timeRuns(b, b.TempDir(), line+"--fan") })
	b.Run("plain", func(b *testing.B) { timeRuns(b, b.TempDir(), line+"--lag 10 --lags 622") })
}
