package input

import (
	"cmp"

	"geostat/internal/cli"
	"geostat/internal/geom"
	"geostat/internal/region"
)

// RegionFlags name the boundaries of a region, which is what they have in common.
type RegionFlags struct{ Solid, Outline, Topography string }

func (f *RegionFlags) Add(flags cli.Flags) {
	flags.Path(&f.Solid, "solid", "keep what is inside the wireframe in this `FILE`: STL, OBJ or DXF")
	flags.Path(&f.Outline, "outline", "keep what is inside, in plan, the polygon in this `FILE` of x, y")
	flags.Path(&f.Topography, "topography",
		"keep what is below the surface in this `FILE`: a wireframe, or points x, y, z")
}

// ReadRegion reads the boundaries, for points of this dimension. It returns nil if none is given.
func ReadRegion(a *cli.App, f *RegionFlags, dim int) (*region.Region, error) {
	if *f == (RegionFlags{}) {
		return nil, nil
	}
	shapes := region.Shapes{SurfaceName: cli.DisplayName(f.Topography)}
	err := cmp.Or(
		a.RefuseIf(dim < 3, "without a z coordinate", "solid", "topography"),
		a.RefuseIf(dim < 2, "without a y coordinate", "outline"),
	)
	if f.Solid != "" && err == nil {
		shapes.Solid, err = ReadSolid(a, f.Solid)
	}
	if f.Outline != "" && err == nil {
		shapes.Outline = new(geom.Polygon)
		*shapes.Outline, err = ReadOutline(a, f.Outline)
	}
	if f.Topography != "" && err == nil {
		shapes.Surface, err = ReadSurface(a, f.Topography)
	}
	if err != nil {
		return nil, err
	}
	return region.New(shapes), nil
}
