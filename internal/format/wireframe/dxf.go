package wireframe

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/geom"
)

const binaryDXF = "AutoCAD Binary DXF"

var dxf = format{
	isBinary: func(data []byte) bool { return bytes.HasPrefix(data, []byte(binaryDXF)) },
	readBinary: func([]byte) ([]geom.Triangle, error) {
		return nil, errors.New("this is a binary DXF file; save it as a text (ASCII) DXF")
	},
	isText: func(words []string) bool {
		return len(words) == 1 && (strings.EqualFold(words[0], "section") || strings.EqualFold(words[0], "3dface"))
	},
	readText: readDXF,
}

// dxfEntity holds the group codes that matter of one entity.
type dxfEntity struct {
	kind    string
	corners [4]geom.Vec // codes 10 to 33
	given   [4]bool
	flags   int    // code 70
	indices [4]int // codes 71 to 74
}

// The bits of code 70.
const (
	dxfPolyface = 64 // of a POLYLINE; of a VERTEX, that it is a place and not a face
	dxfOfMesh   = 128
)

// dxfDrawing gathers the faces of a drawing's entities.
type dxfDrawing struct {
	section   string
	triangles []geom.Triangle
	vertices  []geom.Vec // of the polyface mesh being read
	skipped   map[string]int
}

// readDXF reads the 3DFACE entities and polyface meshes of a text DXF: pairs of lines, a group code and its value.
func readDXF(text string) (triangles []geom.Triangle, notes []string, err error) {
	d := dxfDrawing{skipped: map[string]int{}}
	var entity dxfEntity
	line, code, wantCode := 0, 0, true
	for raw := range strings.Lines(text) {
		value := strings.TrimSpace(raw)
		switch line++; {
		case wantCode && value == "":
			continue
		case wantCode:
			if code, err = strconv.Atoi(value); err != nil {
				err = fmt.Errorf("%.40q is not a DXF group code", value)
			}
		case code == 0:
			err = d.add(&entity)
			entity = dxfEntity{kind: strings.ToUpper(value)}
		case code == 2 && entity.kind == "SECTION" && d.section == "":
			d.section = strings.ToUpper(value)
		case entity.kind == "3DFACE" || entity.kind == "VERTEX" || entity.kind == "POLYLINE":
			err = entity.set(code, value)
		}
		if err != nil {
			return nil, nil, atLine(line, err)
		}
		if wantCode = !wantCode; entity.kind == "EOF" {
			break
		}
	}
	if entity.kind != "EOF" && entity.kind != "ENDSEC" {
		return nil, nil, errors.New("the DXF file has no EOF; it is cut short, so export it again")
	}
	const mostKinds = 8
	var counts []string
	for _, kind := range slices.Sorted(maps.Keys(d.skipped))[:min(len(d.skipped), mostKinds)] {
		counts = append(counts, fmt.Sprintf("%d %.20s", d.skipped[kind], kind))
	}
	if counts != nil {
		notes = []string{"only 3DFACE entities and polyface meshes are read, which leaves out " +
			strings.Join(counts, ", ") + "; explode any that belong to the shape"}
	}
	return d.triangles, notes, nil
}

func (e *dxfEntity) set(code int, value string) (err error) {
	switch {
	case code >= 10 && code <= 33 && code%10 < 4:
		e.corners[code%10][code/10-1], err = coordinate(value)
		e.given[code%10] = true
		return err
	case code == 70:
		e.flags, err = strconv.Atoi(value)
	case code >= 71 && code <= 74:
		e.indices[code-71], err = strconv.Atoi(value)
	}
	if err != nil {
		return fmt.Errorf("%.40q is not a whole number", value)
	}
	return nil
}

// add takes an entity that has just ended. Those of the other sections are settings, or blocks that are not in place.
func (d *dxfDrawing) add(e *dxfEntity) (err error) {
	switch {
	case e.kind == "ENDSEC":
		d.section = ""
	case d.section != "ENTITIES" && d.section != "":
	case e.kind == "3DFACE":
		corners := e.corners[:]
		if !e.given[0] || !e.given[1] || !e.given[2] {
			return errors.New("the 3DFACE that ends here has fewer than three corners")
		} else if !e.given[3] || corners[3] == corners[2] || corners[3] == corners[0] {
			corners = corners[:3]
		}
		d.triangles, err = appendFace(d.triangles, corners)
	case e.kind == "POLYLINE" && e.flags&dxfPolyface != 0:
		d.vertices = d.vertices[:0]
	case e.kind == "VERTEX" && e.flags&dxfPolyface != 0:
		d.vertices = append(d.vertices, e.corners[0])
	case e.kind == "VERTEX" && e.flags&dxfOfMesh != 0:
		return d.addMeshFace(e.indices)
	case !slices.Contains([]string{"", "SECTION", "VERTEX", "SEQEND"}, e.kind):
		d.skipped[e.kind]++
	}
	return err
}

// addMeshFace takes a face's vertices by number: negative where the edge is hidden, and 0 for none.
func (d *dxfDrawing) addMeshFace(indices [4]int) (err error) {
	var corners []geom.Vec
	for _, n := range indices {
		if n < -len(d.vertices) || n > len(d.vertices) {
			return fmt.Errorf("the face that ends here names vertex %d, and its mesh has %d", n, len(d.vertices))
		} else if n != 0 {
			corners = append(corners, d.vertices[max(n, -n)-1])
		}
	}
	if len(corners) == 4 && corners[3] == corners[2] {
		corners = corners[:3]
	}
	d.triangles, err = appendFace(d.triangles, corners)
	return err
}
