package output

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/grid"
)

// maxHeld limits the fields of a GSLIB, VTK or OMF file, which are held in memory at 8 bytes each.
const maxHeld = 500_000_000

// heldRows keeps a result by columns, for the formats that must know all of it before they write any.
type heldRows struct {
	*destination
	columns []heldColumn
	rows    int
}

// heldColumn is a column of numbers, with NaN for a missing one. From its first text on, all its values are codes.
type heldColumn struct {
	name   string
	values []float64
	codes  map[string]int
	labels []string // of the codes 1, 2, ..., after sortCodes
}

func holdRows(to *destination) heldRows {
	columns := mapped(to.names, func(name string) heldColumn { return heldColumn{name: name} })
	return heldRows{destination: to, columns: columns}
}

func (h *heldRows) row(cells []Cell) error {
	if h.rows++; h.rows*len(cells) > maxHeld {
		return fmt.Errorf("the result is over this format's limit of %d fields; write it as CSV, or in parts", maxHeld)
	}
	for i, cell := range cells {
		c := &h.columns[i]
		if cell.text != "" && !cell.isNumber && c.codes == nil {
			c.codes = map[string]int{}
			for row, x := range c.values {
				c.values[row] = c.value(Num(x))
			}
		}
		c.values = append(c.values, c.value(cell))
	}
	return nil
}

func (c *heldColumn) value(cell Cell) float64 {
	switch {
	case cell == Cell{}:
		return math.NaN()
	case c.codes == nil:
		return cell.number
	}
	text := cell.exact()
	if c.codes[text] == 0 {
		c.codes[text] = len(c.codes) + 1
	}
	return float64(c.codes[text])
}

// sortCodes numbers each column's texts in their sorted order, so that the order of the rows does not matter.
func (h *heldRows) sortCodes() {
	for i := range h.columns {
		c := &h.columns[i]
		if c.codes == nil {
			continue
		}
		c.labels = slices.Sorted(maps.Keys(c.codes))
		sorted := make([]float64, len(c.labels)+1)
		for rank, label := range c.labels {
			sorted[c.codes[label]] = float64(rank + 1)
		}
		for row, code := range c.values {
			if !math.IsNaN(code) {
				c.values[row] = sorted[int(code)]
			}
		}
	}
}

// notedCodes is the most codes of a column that a note lists.
const notedCodes = 12

// legend words the first codes of a column.
func (c *heldColumn) legend(most int) string {
	var entries []string
	for i, label := range c.labels[:min(most, len(c.labels))] {
		entries = append(entries, fmt.Sprintf("%d=%s", i+1, Printable(label)))
	}
	if len(c.labels) > most {
		entries = append(entries, fmt.Sprintf("and %d more", len(c.labels)-most))
	}
	return strings.Join(entries, ", ")
}

// Layout is what a command knows of its blocks beside their rows. Any part may be nil.
type Layout struct {
	Rotation      *grid.Rotation
	Origin, Count []float64 // of the whole grid, of which the rows may be a part
	Axes          *geom.Mat // as in table.Table, if the blocks came from a file that records them
	Sides         []string  // their columns, under whatever names
	LengthUnit    string    // "m" or "ft", if the command was told
}

// places reads the rows of a result as points or blocks.
type places struct {
	centres, sizes []*heldColumn // one for each axis; no sizes for points
	rotation       grid.Rotation
}

// findPlaces finds the coordinates and sizes, under the names of an input. With no x there are none.
func (h *heldRows) findPlaces() (p places) {
	header := table.Table{Header: h.names}
	for _, role := range []table.Role{table.X, table.Y, table.Z} {
		col, ok := header.Find(role.What)
		if !ok {
			if col, _ = header.Optional(role, ""); col < 0 {
				break
			}
		}
		p.centres = append(p.centres, &h.columns[col])
		if col, ok := header.Find("d"+role.What, role.What+"inc"); ok {
			p.sizes = append(p.sizes, &h.columns[col])
		}
	}
	if len(p.sizes) < len(p.centres) {
		p.sizes = nil
	}
	return p
}

func vectorAt(columns []*heldColumn, row int) (v geom.Vec) {
	for k, c := range columns {
		v[k] = c.values[row]
	}
	return v
}

func (p *places) centre(row int) geom.Vec { return vectorAt(p.centres, row) }
func (p *places) size(row int) geom.Vec   { return vectorAt(p.sizes, row) }

// placed reports whether a row has all its coordinates and sizes.
func (p *places) placed(row int) bool {
	size := p.size(row)
	return p.centre(row).Norm()+size.Norm() < math.Inf(1) && slices.Min(size[:]) >= 0
}

// textColumn returns the name of a coordinate or size that holds text, or "".
func (p *places) textColumn() string {
	for _, c := range slices.Concat(p.centres, p.sizes) {
		if c.codes != nil {
			return c.name
		}
	}
	return ""
}

// orient settles the rotation of blocks: the command's, or else the one that their centres show.
func (p *places) orient(h *heldRows) {
	block := func(row int) (centre, size geom.Vec) { return p.centre(row), p.size(row) }
	if h.Layout.Axes != nil {
		p.rotation = RotationOf(h.Layout.Axes)
	} else if h.Layout.Rotation != nil {
		p.rotation = *h.Layout.Rotation
	} else if found, ok := grid.FindTilt(h.rows, block, grid.Rotation{}); ok {
		p.rotation = found
		h.log.Notef("the blocks lie in tilted rows, so they are written at an azimuth, dip and rake of %s",
			JoinNumbers(found.Angles()...))
	} else if azimuth := p.shownRotation(h.rows); azimuth != 0 {
		p.rotation = grid.NewRotation(azimuth)
		h.log.Notef("the blocks lie in rotated rows, so their y axis is written at azimuth %s", Readable(azimuth))
	}
}

// shownRotation returns the rotation in which many blocks follow the one before by one side along x, or else 0.
func (p *places) shownRotation(rows int) float64 {
	if len(p.sizes) < 2 {
		return 0
	}
	var angles []float64
	for row := 1; row < rows; row++ {
		step, side := p.centre(row).Sub(p.centre(row-1)), p.size(row)[0]
		if step[2] == 0 && side > 0 && math.Abs(step.Norm()/side-1) < 1e-4 {
			angles = append(angles, math.Atan2(-step[1], step[0])*180/math.Pi)
		}
	}
	if len(angles) < 2 {
		return 0
	}
	// Square blocks also follow by a side along y, where a row is short: the median passes over those.
	slices.Sort(angles)
	median, sum, agreed := angles[len(angles)/2], 0.0, 0
	for _, angle := range angles {
		if math.Abs(angle-median) < 0.01 {
			sum, agreed = sum+angle, agreed+1
		}
	}
	// A right angle cannot be told from another order of the rows.
	if agreed < 2 || 4*agreed < rows || math.Abs(math.Remainder(median, 90)) < 0.01 {
		return 0
	}
	return math.Round(sum/float64(agreed)*1e4) / 1e4
}
