package wireframe

import (
	"fmt"

	"geostat/internal/diag"
	"geostat/internal/format/omf"
	"geostat/internal/geom"
)

var omfElement = format{isBinary: omf.Is, readBinary: readOMF, hasParts: true}

// readOMF reads the triangles of a surface, or the closed runs of lines. Other elements can be read as tables.
func readOMF(data []byte, r request) (c content, err error) {
	e, err := omf.Open(data, r.layer)
	if err != nil {
		return c, err
	}
	switch {
	case e.Kind == omf.Surface && !r.rings, e.Kind == omf.Lines && r.rings:
	case r.rings && e.Kind != omf.Points:
		return c, fmt.Errorf("element %.60q is %s, and an outline needs lines or points", e.Name, e.Kind)
	default:
		return c, elementError{e.Name, e.Kind}
	}
	if e.InFeet() {
		c.notes = []string{omf.FeetNote}
	}
	log, err := e.ReadGeometry()
	if c.warnings = log.Texts(diag.Warning); err != nil {
		return c, err
	} else if r.rings {
		c.addRuns(e.Name, runs(&e.Element))
		return c, nil
	} else if len(e.Triangles) > MaxTriangles {
		return c, errTooMany
	}
	for _, t := range e.Triangles {
		c.triangles = append(c.triangles, geom.Triangle{e.Vertices[t[0]], e.Vertices[t[1]], e.Vertices[t[2]]})
	}
	attributes, textures := e.Extras()
	if attributes > 0 {
		c.extras = append(c.extras, diag.Count(attributes, "attribute"))
	}
	if textures > 0 {
		c.extras = append(c.extras, diag.Count(textures, "texture"))
	}
	return c, nil
}

// elementError tells that an element is no wireframe. It is errFormat, since the element can be read as a table.
type elementError struct {
	name string
	kind omf.Kind
}

func (e elementError) Error() string {
	return fmt.Sprintf("element %.60q is %s, not a wireframe", e.name, e.kind)
}

func (elementError) Is(target error) bool { return target == errFormat }

// runs joins segments that meet end to end, in whatever order and direction they are listed.
func runs(e *omf.Element) (runs [][]geom.Vec) {
	at, used := map[geom.Vec][]int{}, make([]bool, len(e.Segments))
	for i, s := range e.Segments {
		for _, end := range s {
			at[e.Vertices[end]] = append(at[e.Vertices[end]], i)
		}
	}
	forks := map[geom.Vec]bool{}
	for v, segments := range at {
		forks[v] = len(segments) > 2
	}
	follow := func(from geom.Vec, toFork bool) {
		run := []geom.Vec{from}
		for here := from; len(at[here]) > 0 && (len(run) < 3 || here != from) && (!toFork || !forks[here]); {
			i := at[here][0]
			if at[here] = at[here][1:]; used[i] {
				continue
			}
			next := e.Vertices[e.Segments[i][0]]
			if used[i] = true; next == here {
				next = e.Vertices[e.Segments[i][1]]
			}
			run, here = append(run, next), next
		}
		if len(run) > 1 {
			runs = append(runs, run)
		}
	}
	var loose []geom.Vec // the ends of open runs, which are followed first, so that none runs on into a ring
	for _, v := range e.Vertices {
		if len(at[v]) == 1 {
			loose = append(loose, v)
		}
	}
	for _, v := range loose {
		follow(v, true)
	}
	for i, s := range e.Segments {
		for !used[i] {
			follow(e.Vertices[s[0]], false)
		}
	}
	return runs
}
