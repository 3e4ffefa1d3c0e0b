package input

import (
	"io"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/format/wireframe"
	"geostat/internal/geom"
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
