package wireframe

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"strconv"
	"strings"

	"geostat/internal/format/table"
	"geostat/internal/geom"
)

// The limits on a wireframe.
const (
	MaxTriangles      = 5_000_000
	MaxWireframeBytes = 2000 << 20 // unpacked
	maxFaceVertices   = 1000
)

var (
	// ErrFormat is wrapped by the error for a file that is in none of the formats of triangles.
	ErrFormat  = errors.New("not an STL, OBJ or DXF wireframe")
	errTooMany = fmt.Errorf("more than the limit of %d triangles; simplify the wireframe", MaxTriangles)
)

// Load reads a whole file of shapes, and unpacks it if it is gzipped.
func Load(r io.Reader) ([]byte, error) {
	buffered := bufio.NewReader(r)
	if magic, _ := buffered.Peek(3); string(magic) != "\x1f\x8b\x08" {
		return readUpTo(buffered, MaxWireframeBytes)
	}
	packed, err := readUpTo(buffered, MaxWireframeBytes)
	if err != nil {
		return nil, err
	}
	unpacker, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	return readUpTo(unpacker, min(MaxWireframeBytes, max(table.FreeUnpackBytes, table.MaxUnpackRatio*int64(len(packed)))))
}

func readUpTo(r io.Reader, limit int64) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, limit+1))
	if err == nil && int64(len(data)) > limit {
		return nil, fmt.Errorf("the file holds more than its limit of %d MB; simplify the wireframe", limit>>20)
	}
	return data, err
}

// Triangles reads an STL (binary or text), OBJ or DXF file, which it tells apart by their content. The notes say
// what it passed over. Its errors do not name the file.
func Triangles(data []byte) (triangles []geom.Triangle, notes []string, err error) {
	if isBinarySTL(data) {
		triangles, err = binarySTL(data)
	} else {
		triangles, notes, err = textTriangles(data)
	}
	switch {
	case err != nil:
		return nil, nil, err
	case len(triangles) == 0:
		return nil, nil, errors.New(strings.Join(append([]string{"the file has no triangles"}, notes...), "; "))
	}
	return triangles, notes, nil
}

func textTriangles(data []byte) (triangles []geom.Triangle, notes []string, err error) {
	if bytes.HasPrefix(data, []byte("AutoCAD Binary DXF")) {
		return nil, nil, errors.New("this is a binary DXF file; save it as a text (ASCII) DXF")
	}
	decoded, err := table.DecodeText(bytes.NewReader(data), MaxWireframeBytes)
	if err != nil {
		return nil, nil, fmt.Errorf("%w: %w", ErrFormat, err)
	}
	text := string(decoded)
	for _, words := range lines(text) {
		switch strings.ToLower(words[0]) {
		case "facet":
			triangles, err = textSTL(text)
			return triangles, nil, err
		case "v":
			if len(words) > 1 && words[1][0] <= '9' { // not a table's column of that name
				triangles, err = obj(text)
				return triangles, nil, err
			}
		case "section", "3dface":
			if len(words) == 1 {
				return dxf(text)
			}
		}
	}
	return nil, nil, ErrFormat
}

// lines yields the number and the words of each line that has any. The next line overwrites the words.
func lines(text string) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		var words []string
		number := 0
		for line := range strings.Lines(text) {
			number, words = number+1, words[:0]
			for word := range strings.FieldsSeq(line) {
				words = append(words, word)
			}
			if len(words) > 0 && !yield(number, words) {
				return
			}
		}
	}
}

// coordinate also takes a decimal comma, which some exporters write.
func coordinate(word string) (float64, error) {
	c, err := strconv.ParseFloat(strings.Replace(word, ",", ".", 1), 64)
	if err != nil || !(math.Abs(c) <= MaxCoordinate) {
		return 0, fmt.Errorf("%.40q is not a coordinate within ±%g", word, MaxCoordinate)
	}
	return c, nil
}

// vertex reads the first three words.
func vertex(words []string) (v geom.Vec, err error) {
	if len(words) < 3 {
		return v, fmt.Errorf("a vertex needs x, y and z, and this has %d of them", len(words))
	}
	for k := range v {
		if v[k], err = coordinate(words[k]); err != nil {
			break
		}
	}
	return v, err
}

func atLine(line int, err error) error { return fmt.Errorf("line %d: %w", line, err) }

// appendFace cuts a face into triangles. It takes corners off one at a time, so the face need not be convex.
func appendFace(triangles []geom.Triangle, corners []geom.Vec) ([]geom.Triangle, error) {
	if len(corners) < 3 || len(corners) > maxFaceVertices {
		return nil, fmt.Errorf("a face takes from 3 to %d vertices, and this has %d", maxFaceVertices, len(corners))
	}
	if len(triangles)+len(corners)-2 > MaxTriangles {
		return nil, errTooMany
	}
	var normal geom.Vec
	for i := 2; i < len(corners); i++ {
		normal = normal.Add((&geom.Triangle{corners[0], corners[i-1], corners[i]}).Normal())
	}
	for at := 1; len(corners) > 3; {
		for tries := len(corners); tries > 0 && !isEar(corners, at, normal); tries-- {
			at = (at + 1) % len(corners)
		}
		triangles = append(triangles, cornerAt(corners, at))
		corners = append(corners[:at], corners[at+1:]...)
		at %= len(corners)
	}
	return append(triangles, geom.Triangle(corners)), nil
}

func cornerAt(corners []geom.Vec, at int) geom.Triangle {
	n := len(corners)
	return geom.Triangle{corners[(at+n-1)%n], corners[at], corners[(at+1)%n]}
}

// isEar tells whether a corner is convex, with no other vertex in its triangle.
func isEar(corners []geom.Vec, at int, normal geom.Vec) bool {
	t := cornerAt(corners, at)
	leftOf := func(a, b, p geom.Vec) bool { return b.Sub(a).Cross(p.Sub(a)).Dot(normal) >= 0 }
	if t.Normal().Dot(normal) <= 0 {
		return false
	}
	for _, p := range corners {
		if p != t[0] && p != t[1] && p != t[2] && leftOf(t[0], t[1], p) && leftOf(t[1], t[2], p) && leftOf(t[2], t[0], p) {
			return false
		}
	}
	return true
}
