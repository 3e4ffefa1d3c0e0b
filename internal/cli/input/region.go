package input

import (
	"cmp"

	"geostat/internal/cli"
	"geostat/internal/region"
)

// RegionFlags name the boundaries of a region, which is what they have in common.
type RegionFlags struct {
	Solids, Outlines []string // each list is a union
	Topography       string
}

// Given tells whether there is any boundary.
func (f *RegionFlags) Given() bool { return f.Encloses() || f.Topography != "" }

// Encloses tells whether a boundary closes the region in plan.
func (f *RegionFlags) Encloses() bool { return len(f.Solids)+len(f.Outlines) > 0 }

func (f *RegionFlags) Add(flags cli.Flags) {
	flags.Paths(&f.Solids, "solid",
		"keep what is inside the wireframe in this `FILE`: STL, OBJ or DXF; repeat it for a union")
	flags.Paths(&f.Outlines, "outline",
		"keep what is inside, in plan, the polygon in this `FILE`: x, y, or DXF; repeat it for a union")
	flags.Path(&f.Topography, "topography",
		"keep what is below the surface in this `FILE`: a wireframe, or points x, y, z")
}

// ReadRegion reads the boundaries, for points of this dimension. It returns nil if none is given.
func ReadRegion(a *cli.App, f *RegionFlags, tables *TableFlags, dim int) (*region.Region, error) {
	if !f.Given() {
		return nil, nil
	}
	shapes := region.Shapes{SurfaceName: cli.DisplayName(f.Topography)}
	if err := cmp.Or(
		a.RefuseIf(dim < 3, "without a z coordinate", "solid", "topography"),
		a.RefuseIf(dim < 2, "without a y coordinate", "outline"),
	); err != nil {
		return nil, err
	}
	for _, path := range f.Solids {
		solid, err := ReadSolid(a, path)
		if err != nil {
			return nil, err
		}
		shapes.AddSolid(solid)
	}
	for _, path := range f.Outlines {
		outline, err := ReadOutlineAs(a, path, tables)
		if err != nil {
			return nil, err
		}
		shapes.AddOutline(outline)
	}
	if f.Topography != "" {
		var err error
		if shapes.Surface, err = ReadSurface(a, f.Topography, tables); err != nil {
			return nil, err
		}
	}
	return region.New(shapes), nil
}
