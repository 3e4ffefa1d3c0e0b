package geometric

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/geom"
	"geostat/internal/spacing/lattice"
)

// drawn reads a plan of ore (#), waste (.) and undrilled nodes (?), on a mesh of 50 by 40.
func drawn(plan string) *Drilling {
	mesh := &lattice.Mesh{Basis: []geom.Vec{{50}, {0, 40}}}
	var positive []bool
	for j, row := range strings.Fields(plan) {
		for i, mark := range row {
			if mark != '?' {
				mesh.Nodes, mesh.Points = append(mesh.Nodes, Node{i, j}), append(mesh.Points, mesh.Place(Node{i, j}))
				positive = append(positive, mark == '#')
			}
		}
	}
	return NewDrilling(mesh, positive)
}

func TestTheOutlineOfPositiveHoles(t *testing.T) {
	e := drawn(`
		.........
		.#####...
		.#.#?#.##
		.#####...
		......#..`).Extent()
	near(t, "variance", e.RelativeVariance, (7.0/6+0.0609*100/7)/(16*16), 1e-14)
	if e.Size != 32000 || !slices.Equal(e.Runs, []float64{7, 10}) || !slices.Equal(e.Variations, []float64{280, 500}) ||
		e.Lenses != 3 || e.Voids != 2 || e.OpenSides != 6 || e.Skipped != 1 {
		t.Errorf("%+v", e)
	}
}

// The error that each drilling reports is, on average, the error that drillings make. Each has its own spacing,
// so that the fluctuating term, which no drilling can see, averages out.
func TestHolesPredictTheirError(t *testing.T) {
	for _, c := range []struct {
		dim, reach     int
		spacing, noise float64
	}{{2, 13, 0.1, 0}, {2, 13, 0.1, 0.5}, {3, 6, 0.24, 0.3}} {
		rng := rand.New(rand.NewPCG(5, 5))
		size := []float64{math.Pi * 0.7, 4 * math.Pi / 3 * 0.7}[c.dim-2]
		var sizeErrors, sizeClaims, totalErrors, totalClaims []float64
		for range []int{800, 400}[c.dim-2] {
			a := c.spacing * (0.85 + 0.3*rng.Float64())
			mesh := &lattice.Mesh{Basis: []geom.Vec{{a}, {0, a}, {0, 0, a}}[:c.dim]}
			mesh.Origin = mesh.At(geom.Vec{rng.Float64(), rng.Float64(), rng.Float64()})
			var thickness []float64
			side := 2 * c.reach
			for i := range int(math.Pow(float64(side), float64(c.dim))) {
				node := Node{i%side - c.reach, i/side%side - c.reach, (i/side/side - c.reach) * (c.dim - 2)}
				if p := mesh.Place(node); p[0]*p[0]+p[1]*p[1]/0.49+p[2]*p[2] < 1 {
					mesh.Nodes, mesh.Points = append(mesh.Nodes, node), append(mesh.Points, p)
					thickness = append(thickness, 2+0.5*p[0]+c.noise*rng.NormFloat64())
				}
			}
			d := NewDrilling(mesh, slices.Repeat([]bool{true}, len(mesh.Nodes)))
			e := d.Extent()
			total := d.Total(e, thickness)
			sizeErrors, sizeClaims = append(sizeErrors, e.Size/size-1), append(sizeClaims, e.RelativeVariance)
			totalErrors = append(totalErrors, total.Value/(2*size)-1)
			totalClaims = append(totalClaims, total.Geometric+total.Inner)
		}
		near(t, "size", stat.Mean(sizeClaims, nil), stat.Variance(sizeErrors, nil), 0.15)
		near(t, "tonnage", stat.Mean(totalClaims, nil), stat.Variance(totalErrors, nil), 0.15)
	}
}
