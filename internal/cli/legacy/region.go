package legacy

import (
	"slices"
	"sync/atomic"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/krige"
	domain "geostat/internal/region"
)

// regionFlags name the boundaries of a domain. It is what they have in common.
type regionFlags struct{ solid, outline, topography string }

func (f *regionFlags) add(cmd *cobra.Command) {
	flags := cli.NewFlags(cmd)
	flags.Path(&f.solid, "solid", "keep what is inside the wireframe in this `FILE`: STL, OBJ or DXF")
	flags.Path(&f.outline, "outline", "keep what is inside, in plan, the polygon in this `FILE` of x, y")
	flags.Path(&f.topography, "topography", "keep what is below the surface in this `FILE`: a wireframe, or points x, y, z")
}

// region is a domain that counts what its topography does not cover.
type region struct {
	*domain.Region
	topography string
	uncovered  atomic.Int64
	vertices   map[int][]geom.Vec // of the outline and the solid, by the number of axes that each bounds
}

// readRegion returns nil if no boundary is given.
func readRegion(a *cli.App, f *regionFlags, dim int) (*region, error) {
	if *f == (regionFlags{}) {
		return nil, nil
	}
	if err := a.Refuse("without a z coordinate", "solid", "topography"); dim < 3 && err != nil {
		return nil, err
	}
	if err := a.Refuse("without a y coordinate", "outline"); dim < 2 && err != nil {
		return nil, err
	}
	var shapes domain.Shapes
	var err error
	if f.solid != "" {
		shapes.Solid, err = input.ReadSolid(a, f.solid)
	}
	if f.outline != "" && err == nil {
		shapes.Outline = new(geom.Polygon)
		*shapes.Outline, err = input.ReadOutline(a, f.outline)
	}
	if f.topography != "" && err == nil {
		shapes.Surface, err = input.ReadSurface(a, f.topography)
	}
	if err != nil {
		return nil, err
	}
	r := &region{Region: domain.New(shapes), topography: f.topography, vertices: map[int][]geom.Vec{}}
	if shapes.Outline != nil {
		r.vertices[2] = slices.Concat(shapes.Outline.Rings...)
	}
	for i := 0; shapes.Solid != nil && i < len(shapes.Solid.Triangles); i++ {
		r.vertices[3] = append(r.vertices[3], shapes.Solid.Triangles[i][:]...)
	}
	return r, nil
}

// holds is Contains, with the count.
func (r *region) holds(p geom.Vec) bool {
	if r.topography != "" && !r.Covers(p, geom.Vec{}) {
		r.uncovered.Add(1)
	}
	return r.Contains(p)
}

// warnIfUncovered tells of what lay beyond the topography since the last call.
func (r *region) warnIfUncovered(a *cli.App, counted func(n int) string) {
	if n := r.uncovered.Swap(0); n > 0 {
		a.Warnf("%s does not cover %s; what lies beyond its edge counts as outside", cli.DisplayName(r.topography), counted(int(n)))
	}
}

// bound makes the targets keep to a region.
func (ts *targets) bound(r *region) {
	origin := ts.at(0).Centre
	turned := r.Transformed(origin, ts.turn.Azimuth)
	ts.region = r
	ts.fraction = func(t *krige.Target) float64 {
		if t.Size == (geom.Vec{}) {
			if r.holds(t.Centre) {
				return 1
			}
			return 0
		}
		centre := ts.turn.ToGrid(t.Centre.Sub(origin))
		if r.topography != "" && !turned.Covers(centre, t.Size) {
			r.uncovered.Add(1)
		}
		return turned.Fraction(centre, t.Size)
	}
}

func countedSamples(n int) string { return diag.Plural(n, "sample", "samples") }

// keepInside leaves out the samples that are outside the region.
func keepInside(a *cli.App, o *observations, r *region) error {
	if r == nil {
		return a.Refuse("without --solid, --outline or --topography", "samples-inside")
	}
	inside := 0
	for i, p := range o.set.Points {
		if !r.holds(p) {
			o.domainOf[i] = -1
		} else if o.domainOf[i] >= 0 {
			inside++
		}
	}
	r.warnIfUncovered(a, countedSamples)
	a.Notef("%s: %d of %s are inside the boundaries", o.table.Name, inside, countedSamples(o.set.Len()))
	return o.dropEmptyDomains()
}
