package wireframe

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
)

// The limits on a shape.
const (
	MaxTriangles       = 5_000_000
	MaxBytes           = 2000 << 20 // unpacked
	MaxOutlineVertices = 200_000
	MaxRings           = 20_000
	MaxCoordinate      = 1e15
	maxFaceVertices    = 1000
)

// A format of triangles has a binary form, a text form, or both.
type format struct {
	isBinary   func(data []byte) bool
	readBinary func(data []byte) (content, error)
	// isText is asked about the words of each line, from the top, until some format knows one.
	isText   func(words []string) bool
	readText func(text string, r request) (content, error)
}

// request says what is wanted of a drawing. The other formats hold only triangles, in no layers.
type request struct {
	layer string // all that are not frozen, if empty
	rings bool   // closed polylines, in place of triangles
}

// content is what a file holds.
type content struct {
	triangles []geom.Triangle
	layers    []layer
	openLines int      // polylines left out of the rings
	step      geom.Vec // to which the format rounds coordinates, where that is known
	notes     []string
}

// formats are tried in this order. Binary STL has no signature, so a format that has one belongs before it.
var formats = []format{stl, obj, dxf}

var (
	errFormat  = errors.New("not an STL, OBJ or DXF wireframe")
	errTooMany = fmt.Errorf("more than the limit of %d triangles; simplify the wireframe", MaxTriangles)
)

// read reads a file in any of the formats. It also returns the bytes, which may prove to be a table.
func (f File) read(r io.Reader, rings bool, log *diag.Log) (c content, data []byte, err error) {
	known, wanted := formats, "triangles"
	if rings {
		known, wanted = []format{dxf}, "closed polylines"
	}
	if data, err = table.ReadAll(r, MaxBytes); err == nil {
		c, err = parse(data, known, request{f.Layer, rings})
	}
	switch {
	case errors.Is(err, table.ErrTooLarge):
		return c, nil, fmt.Errorf("%s: %w; simplify the wireframe", f.Name, err)
	case f.Layer != "" && (errors.Is(err, errFormat) || err == nil && c.layers == nil && c.triangles != nil):
		return c, nil, fmt.Errorf("%s: the file is not a DXF drawing, so it has no layers", f.Name)
	case err != nil:
		return c, data, fmt.Errorf("%s: %w", f.Name, err)
	case len(c.triangles) > MaxTriangles:
		return c, nil, fmt.Errorf("%s: %w", f.Name, errTooMany)
	case len(c.triangles)+len(c.layers) == 0:
		return c, nil, errors.New(strings.Join(slices.Insert(c.notes, 0, f.Name+": the file has no "+wanted), "; "))
	}
	for _, note := range c.notes {
		log.Notef("%s: %s", f.Name, note)
	}
	return c, data, nil
}

func parse(data []byte, known []format, r request) (content, error) {
	for _, f := range known {
		if f.isBinary != nil && f.isBinary(data) {
			return f.readBinary(data)
		}
	}
	decoded, err := table.DecodeText(bytes.NewReader(data), MaxBytes)
	if err != nil {
		return content{}, fmt.Errorf("%w: %w", errFormat, err)
	}
	text := string(decoded)
	for _, words := range lines(text) {
		for _, f := range known {
			if f.isText != nil && f.isText(words) {
				return f.readText(text, r)
			}
		}
	}
	return content{}, errFormat
}
