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
	readBinary func(data []byte) ([]geom.Triangle, error)
	// isText is asked about the words of each line, from the top, until some format knows one.
	isText   func(words []string) bool
	readText func(text string) (triangles []geom.Triangle, notes []string, err error)
}

// formats are tried in this order. Binary STL has no signature, so a format that has one belongs before it.
var formats = []format{stl, obj, dxf}

var (
	errFormat  = errors.New("not an STL, OBJ or DXF wireframe")
	errTooMany = fmt.Errorf("more than the limit of %d triangles; simplify the wireframe", MaxTriangles)
)

// readTriangles reads a file in any of the formats. It also returns the content, which may prove to be a table.
func readTriangles(r io.Reader, name string, log *diag.Log) (triangles []geom.Triangle, data []byte, err error) {
	var notes []string
	if data, err = table.ReadAll(r, MaxBytes); err == nil {
		triangles, notes, err = parse(data)
	}
	switch {
	case errors.Is(err, table.ErrTooLarge):
		return nil, nil, fmt.Errorf("%s: %w; simplify the wireframe", name, err)
	case err != nil:
		return nil, data, fmt.Errorf("%s: %w", name, err)
	case len(triangles) == 0:
		return nil, nil, errors.New(strings.Join(slices.Insert(notes, 0, name+": the file has no triangles"), "; "))
	}
	for _, note := range notes {
		log.Notef("%s: %s", name, note)
	}
	return triangles, data, nil
}

func parse(data []byte) (triangles []geom.Triangle, notes []string, err error) {
	for _, f := range formats {
		if f.isBinary != nil && f.isBinary(data) {
			triangles, err = f.readBinary(data)
			return triangles, nil, err
		}
	}
	decoded, err := table.DecodeText(bytes.NewReader(data), MaxBytes)
	if err != nil {
		return nil, nil, fmt.Errorf("%w: %w", errFormat, err)
	}
	text := string(decoded)
	for _, words := range lines(text) {
		for _, f := range formats {
			if f.isText != nil && f.isText(words) {
				return f.readText(text)
			}
		}
	}
	return nil, nil, errFormat
}
