package build

import (
	"io"
	"math"
	"runtime"
	"testing"

	"geostat/internal/format/output"
	"geostat/internal/geom"
)

// lumpy returns a synthetic body of 200,000 triangles that nearly fills a cube of side 1000 at the mine.
func lumpy(radius float64) (triangles []geom.Triangle) {
	const around, down = 400, 251
	at := func(i, j int) geom.Vec {
		u, v := 2*math.Pi*float64(i%around)/around, math.Pi*float64(j)/down
		width := math.Sin(math.Pi * float64(j%down) / down)
		r := radius * (1 + 0.1*width*math.Sin(7*u)*math.Sin(9*v))
		return mine.Add(geom.Vec{500 + r*width*math.Cos(u), 500 + r*width*math.Sin(u), 500 + r*math.Cos(v)})
	}
	for n := range around * down {
		i, j := n%around, n/around
		a, b, c, d := at(i, j), at(i, j+1), at(i+1, j+1), at(i+1, j)
		triangles = append(triangles, geom.Triangle{a, b, c}, geom.Triangle{a, c, d})
	}
	return triangles
}

// BenchmarkMillionParents repairs the wireframes, and writes as CSV a model with a background. In "contact" a second
// domain surrounds the first, and shares every triangle with it.
func BenchmarkMillionParents(b *testing.B) {
	body := lumpy(440)
	for _, c := range []struct {
		name    string
		cells   [3]int
		contact bool
	}{{"sub-blocks", [3]int{4, 4, 4}, false}, {"partial", [3]int{}, false}, {"contact", [3]int{4, 4, 4}, true}} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				o := cube(solid(b, "ORE", body))
				o.Count, o.SubBlocks, o.Threads = &geom.Vec{100, 100, 100}, c.cells, runtime.GOMAXPROCS(0)
				if o.Background = "HOST"; c.contact {
					walls := box(b, "", geom.Vec{}, geom.Vec{1000, 1000, 1000}).Triangles
					o.Solids = append(o.Solids, solid(b, "HALO", append(walls, body...)))
				}
				m, _, err := New(o)
				if err == nil {
					_, err = m.Write(func(columns []string) (*output.Writer, error) {
						return output.NewWriter(io.Discard, columns, output.Options{Format: output.CSV})
					})
				}
				if err != nil {
					b.Fatal(err)
				}
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "MB")
		})
	}
}
