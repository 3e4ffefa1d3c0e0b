package table

import (
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/omf"
	"geostat/internal/geom"
)

// EndNames are the columns of the two ends of a sample along a hole, or of a segment of a line.
var EndNames = []string{"x1", "y1", "z1", "x2", "y2", "z2"}

// An omfColumn takes its cells from an element's geometry or from an attribute.
type omfColumn struct {
	name   string
	value  func(part int) float64
	labels []string // if not nil, the values are places in it
}

// omfRows lists the columns of an element, and the parts of it that are the rows.
type omfRows struct {
	*omf.Element
	t       *Table
	columns []omfColumn
	count   int
	part    func(row int) int // -1 for none
}

// readOMF reads an element as a row for each point, segment, block, or vertex of a surface. A row's line is its number.
func (t *Table) readOMF(data []byte, opts Options) error {
	r, err := omf.Open(data, opts.Sheet)
	if err != nil {
		return err
	}
	log, err := r.ReadGeometry()
	if err == nil {
		err = r.ReadAttributes()
	}
	if err != nil {
		return err
	}
	for _, text := range log.Texts(diag.Warning) {
		t.warnf("%s", text)
	}
	if r.InFeet() && r.Kind != omf.Blocks {
		t.notef(omf.FeetNote)
	}
	rows := omfRows{Element: &r.Element, t: t, part: func(row int) int { return row }}
	switch onFaces := func(a omf.Attribute) bool { return !a.OnVertices }; {
	case r.Kind == omf.Blocks:
		rows.listBlocks()
	case r.Kind == omf.Lines:
		rows.listSegments()
	case len(r.Attributes) > 0 && len(slices.DeleteFunc(slices.Clone(r.Attributes), onFaces)) == 0:
		rows.listFaces()
	default:
		rows.count = len(r.Vertices)
		rows.addPlace(func(part int) geom.Vec { return r.Vertices[part] })
		rows.addAttributes(true, "vertices")
	}
	return rows.fill(opts)
}

func (r *omfRows) addNumbers(name string, value func(part int) float64) {
	r.columns = append(r.columns, omfColumn{name: name, value: value})
}

func (r *omfRows) addPlace(place func(part int) geom.Vec) {
	for k, name := range geom.AxisNames {
		if k < 2 || r.Description != omf.InPlan {
			r.addNumbers(name, func(part int) float64 { return place(part)[k] })
		}
	}
}

// addAttributes adds the attributes that have a value a row, and warns of the rest.
func (r *omfRows) addAttributes(onVertices bool, rows string) {
	var leftOut []string
	for _, a := range r.Attributes {
		if a.OnVertices == onVertices {
			r.addAttribute(a, a.Name, func(part int) float64 { return a.Values[part] })
		} else {
			leftOut = append(leftOut, shorten(a.Name))
		}
	}
	if leftOut != nil {
		r.t.warnf("the rows are the element's %s, which leaves out the attributes of its other parts: %s",
			rows, strings.Join(leftOut, ", "))
	}
}

func (r *omfRows) addAttribute(a omf.Attribute, name string, value func(part int) float64) {
	if len(r.columns) > MaxColumns {
		return // fill refuses the table
	}
	taken := func(c omfColumn) bool { return c.name == name }
	if slices.ContainsFunc(r.columns, taken) {
		name += "_attribute"
		r.t.notef("another column is called %s, so that attribute is read as %s", shorten(a.Name), shorten(name))
	}
	r.columns = append(r.columns, omfColumn{name, value, a.Labels})
}

func (r *omfRows) listFaces() {
	if r.count = len(r.Triangles); r.Gridded {
		r.count /= 2
	}
	r.addPlace(func(face int) geom.Vec {
		if v := r.Vertices; r.Gridded {
			return v[r.Triangles[2*face][0]].Add(v[r.Triangles[2*face][2]]).Scale(0.5)
		}
		corners := r.Triangles[face]
		return r.Vertices[corners[0]].Add(r.Vertices[corners[1]]).Add(r.Vertices[corners[2]]).Scale(1.0 / 3)
	})
	r.addAttributes(false, "faces")
}

// listSegments gives each segment its middle and its ends. Attributes x, y and z are the middle: along a curved hole
// that is not halfway between the ends.
func (r *omfRows) listSegments() {
	r.count = len(r.Segments)
	end := func(part, which int) geom.Vec { return r.Vertices[r.Segments[part][which]] }
	lacks := func(name string) bool {
		return !slices.ContainsFunc(r.Attributes, func(a omf.Attribute) bool { return a.Name == name && !a.OnVertices })
	}
	if slices.ContainsFunc(geom.AxisNames[:], lacks) {
		r.addPlace(func(part int) geom.Vec { return end(part, 0).Add(end(part, 1)).Scale(0.5) })
	}
	for i, name := range EndNames {
		r.addNumbers(name, func(part int) float64 { return end(part, i/3)[i%3] })
	}
	for _, a := range r.Attributes {
		if !a.OnVertices {
			r.addAttribute(a, a.Name, func(part int) float64 { return a.Values[part] })
			continue
		}
		for which, ending := range []string{"_1", "_2"} {
			r.addAttribute(a, a.Name+ending, func(part int) float64 { return a.Values[r.Segments[part][which]] })
		}
	}
}

// listBlocks gives each block its true centre and its sides, with the first axis running fastest.
func (r *omfRows) listBlocks() {
	g := &r.Grid
	nu, nv, nw := len(g.Sides[0]), len(g.Sides[1]), len(g.Sides[2])
	at := func(part int) [3]int { return [3]int{part / (nv * nw), part / nw % nv, part % nw} }
	edges := [3][]float64{g.Edges(0), g.Edges(1), g.Edges(2)}
	r.addPlace(func(part int) geom.Vec {
		var along geom.Vec
		for k, i := range at(part) {
			along[k] = edges[k][i] + g.Sides[k][i]/2
		}
		return g.Place(along)
	})
	axes, order := upright(g.Axes)
	unit := ""
	if r.InFeet() {
		unit = " (ft)"
	}
	for k, own := range order {
		r.addNumbers("d"+geom.AxisNames[k]+unit, func(part int) float64 { return g.Sides[own][at(part)[own]] })
	}
	present := r.takePresence()
	r.count, r.t.Axes = g.Len(), &axes
	r.part = func(row int) int {
		if part := g.Index([3]int{row % nu, row / nu % nv, row / (nu * nv)}); present == nil || present[part] != 0 {
			return part
		}
		return -1
	}
	r.addAttributes(false, "blocks")
	if azimuth, level := LevelAzimuth(&axes); !level {
		r.t.notef("the blocks are tilted, and dx, dy and dz are their sides along the grid's own axes")
	} else if azimuth != 0 {
		r.t.notef("the blocks are rotated, with their y axis at azimuth %.8g", azimuth)
	}
}

// takePresence removes and returns the attribute by which geostat marks the cells that only fill a grid, if any.
func (r *omfRows) takePresence() (present []float64) {
	at := slices.IndexFunc(r.Attributes, func(a omf.Attribute) bool {
		return a.Description == omf.Presence && !a.OnVertices && a.Labels == nil
	})
	if at < 0 {
		return nil
	}
	present, absent := r.Attributes[at].Values, 0
	for _, x := range present {
		if x == 0 {
			absent++
		}
	}
	r.t.notef("left out %s of the grid, which attribute %s marks as no part of the model",
		diag.Count(absent, "cell"), shorten(r.Attributes[at].Name))
	r.Attributes = slices.Delete(r.Attributes, at, at+1)
	return present
}

// levelSlack is the sine of the greatest tilt that is taken for the rounding of axes in single precision.
const levelSlack = 1e-6

// upright returns a grid's axes as those of its blocks' x, y and z, and which of its own each is. An axis that is
// vertical becomes z, and points up. The result is right-handed, which changes no block.
func upright(own geom.Mat) (axes geom.Mat, order [3]int) {
	order = [3]int{0, 1, 2}
	for k, rest := range [][3]int{{1, 2, 0}, {0, 2, 1}, {0, 1, 2}} {
		if math.Hypot(own[k][0], own[k][1]) <= levelSlack {
			order, own[k] = rest, geom.Vec{0, 0, 1}
		}
	}
	y, z := own[order[1]], own[order[2]]
	return geom.Mat{y.Cross(z), y, z}, order
}

// LevelAzimuth returns the azimuth of the y axis of blocks with these Axes, and whether their z axis is vertical.
func LevelAzimuth(axes *geom.Mat) (azimuth float64, level bool) {
	degrees := math.Atan2(axes[1][0], axes[1][1]) * 180 / math.Pi
	return math.Mod(math.Round((degrees+360)*1e9)/1e9, 360), axes[2] == geom.Vec{0, 0, 1}
}

func (r *omfRows) fill(opts Options) error {
	for _, c := range r.columns {
		if c.labels != nil {
			r.t.addColumn(c.name, StoredText)
		} else {
			r.t.addColumn(c.name, StoredNumbers)
		}
	}
	if err := r.t.checkSize(int64(r.count)); err != nil {
		return err
	}
	b := newBuilder(r.t, r.count)
	for row := range r.count {
		part := r.part(row)
		if part < 0 {
			continue
		}
		for _, c := range r.columns {
			if x := c.value(part); c.labels == nil || math.IsNaN(x) {
				b.number(x)
			} else {
				b.cell([]byte(c.labels[int(x)]))
			}
		}
		if err := b.endRow(int64(r.t.Len() + 1)); err != nil {
			return err
		}
	}
	b.finish(opts)
	return nil
}
