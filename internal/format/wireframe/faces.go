package wireframe

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/geom"
	"geostat/internal/numeric"
)

// lines yields the number and the words of each line that has any. The next line overwrites the words.
func lines(text string) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		var words []string
		number := 0
		for line := range strings.Lines(text) {
			number, words = number+1, slices.AppendSeq(words[:0], strings.FieldsSeq(line))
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
	for k := 0; k < len(v) && err == nil; k++ {
		v[k], err = coordinate(words[k])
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
	triangles = numeric.Doubled(triangles)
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
	return t.Normal().Dot(normal) > 0 && !slices.ContainsFunc(corners, func(p geom.Vec) bool {
		return !slices.Contains(t[:], p) && leftOf(t[0], t[1], p) && leftOf(t[1], t[2], p) && leftOf(t[2], t[0], p)
	})
}
