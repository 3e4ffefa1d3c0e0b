package input

import (
	"cmp"
	"io"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/format/wireframe"
	"geostat/internal/geom"
	"geostat/internal/region"
)

// ReadOutline reads a polygon from a table of x, y and, for holes or several lenses, ring.
func ReadOutline(a *cli.App, path string) (geom.Polygon, error) {
	t, err := ReadTable(a, path, &TableFlags{})
	if err != nil {
		return geom.Polygon{}, err
	}
	polygon, log, err := wireframe.Outline(t)
	a.Print(log)
	return polygon, err
}

// ReadSolid reads a closed wireframe.
func ReadSolid(a *cli.App, path string) (*geom.Solid, error) {
	return readShape(a, path, wireframe.Solid)
}

// ReadSurface reads an open surface such as the ground: a wireframe, or a table of points.
func ReadSurface(a *cli.App, path string) (*geom.Surface, error) {
	a.Advise(tableRemedies)
	return readShape(a, path, wireframe.Surface)
}

func readShape[T any](a *cli.App, path string, read func(io.Reader, string) (*T, diag.Log, error)) (*T, error) {
	in, err := a.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = in.Close() }()
	shape, log, err := read(in, cli.DisplayName(path))
	a.Print(log)
	return shape, err
}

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
