package output

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/omf"
	"geostat/internal/format/table"
	"geostat/internal/geom"
)

// OMF is version 1 of the Open Mining Format, with one element: a grid for blocks that lie on one, lines for samples
// with two ends, and points for the rest. The other columns are its attributes.
const OMF Format = "omf"

func init() {
	formats[OMF] = definition{extensions: []string{".omf"}, binary: true, foreign: true, typed: true,
		newSink: newOMFSink}
}

type omfSink struct {
	typedRows
	places  places
	ends    places // of lines: the first end as its centres, and the second as its sizes
	element omf.Element
}

func newOMFSink(to *destination) (sink, error) {
	s := &omfSink{typedRows: holdTypedRows(to), element: omf.Element{Name: cmp.Or(to.Name, "geostat")}}
	s.places = s.findPlaces()
	sides := to.Layout.Sides
	if sides == nil {
		sides = []string{"dx", "dy", "dz"} // with a unit too
	}
	if named := s.named(sides[:min(len(sides), len(s.places.centres))]); len(named) == len(s.places.centres) {
		s.places.sizes = named
	}
	if ends := s.named(table.EndNames); ends != nil && s.places.sizes == nil {
		s.ends = places{centres: ends[:3], sizes: ends[3:]}
	} else if len(s.places.centres) < 2 {
		return nil, diag.Invalidf("the format omf cannot apply to this result, which has no coordinates x, y, z; " +
			"it is for blocks and samples, so choose csv, parquet or xlsx")
	}
	return s, nil
}

// named returns the columns of these names, or nil unless all are there.
func (s *omfSink) named(names []string) (columns []*heldColumn) {
	header := table.Table{Header: s.names}
	for _, name := range names {
		col := slices.IndexFunc(s.names, func(own string) bool {
			bare, _, _ := strings.Cut(own, "(")
			return table.Key(bare) == table.Key(name)
		})
		if exact, ok := header.Find(name); ok {
			col = exact
		} else if col < 0 {
			return nil
		}
		columns = append(columns, &s.columns[col])
	}
	return columns
}

func (s *omfSink) row(cells []Cell) error { return s.heldRows.row(s.plain(cells)) }

func (s *omfSink) close() error {
	if name := cmp.Or(s.places.textColumn(), s.ends.textColumn()); name != "" {
		return fmt.Errorf("column %s holds text, and the format omf needs numbers there", name)
	}
	s.sortCodes()
	s.noteWords()
	if err := s.findUnit(); err != nil {
		return err
	}
	if s.places.sizes != nil {
		err := s.makeGrid()
		if err == nil {
			return omf.Write(s.out, &s.element)
		}
		s.log.Warnf(FormatLimit, "the OMF file has the blocks as points, with their sides as attributes, since %v; "+
			"other programs will not take them for a block model, so send those CSV", err)
		s.warnOfRotation()
	}
	if err := s.makeVertices(); err != nil {
		return err
	}
	return omf.Write(s.out, &s.element)
}

// findUnit takes the unit of length that the command was told, or else that of the headings.
func (s *omfSink) findUnit() error {
	s.element.Units = s.Layout.LengthUnit
	for _, c := range slices.Concat(s.places.sizes, s.places.centres) {
		own := table.LengthUnitOf(c.name)
		if s.element.Units = cmp.Or(s.element.Units, own); own != "" && own != s.element.Units {
			return fmt.Errorf("column %s is in %s, and the OMF file would record %s; it has one unit of length, and "+
				"nothing is converted", c.name, own, s.element.Units)
		}
	}
	return nil
}

// makeVertices makes points or lines of the rows that have a place.
func (s *omfSink) makeVertices() error {
	e, corners := &s.element, [][]*heldColumn{s.places.centres}
	if e.Kind = omf.Points; s.ends.centres != nil {
		e.Kind, corners = omf.Lines, [][]*heldColumn{s.ends.centres, s.ends.sizes}
	} else if len(s.places.centres) < 3 {
		e.Description = omf.InPlan
		s.log.Warnf(FormatLimit, "the rows have no elevation, so other programs will find the OMF file's points at 0")
	}
	var rows []int32
	for row := range s.rows {
		first, last := vectorAt(corners[0], row), vectorAt(corners[len(corners)-1], row)
		if !(first.Norm()+last.Norm() < math.Inf(1)) {
			continue
		}
		if rows, e.Vertices = append(rows, int32(row)), append(e.Vertices, first); e.Kind == omf.Lines {
			n := int32(len(e.Vertices))
			e.Vertices, e.Segments = append(e.Vertices, last), append(e.Segments, [2]int32{n - 1, n})
		}
	}
	if len(e.Vertices) > omf.MaxParts {
		return fmt.Errorf("the result is over the limit of %d vertices in an OMF file; write it as Parquet",
			omf.MaxParts)
	} else if len(rows) < s.rows {
		s.log.Warnf(FormatLimit, "the OMF file leaves out %d of %d rows, which lack a coordinate",
			s.rows-len(rows), s.rows)
	}
	s.addAttributes(rows, slices.Concat(corners...))
	return nil
}

// addAttributes makes an attribute of each column that did not go into the geometry. rows has the row of each part of
// the element, or -1.
func (s *omfSink) addAttributes(rows []int32, geometry []*heldColumn) {
	for i := range s.columns {
		c := &s.columns[i]
		if slices.Contains(geometry, c) {
			continue
		}
		a := omf.Attribute{Name: c.name, OnVertices: s.element.Kind == omf.Points, Labels: c.labels}
		a.Values = mapped(rows, func(row int32) float64 {
			if row < 0 || math.IsNaN(c.values[row]) {
				return math.NaN()
			} else if c.labels != nil {
				return c.values[row] - 1
			}
			return c.values[row]
		})
		s.element.Attributes, c.values = append(s.element.Attributes, a), nil
	}
}

// blockAxes returns the axes that the blocks came with, or else those of their rotation.
func (s *omfSink) blockAxes() geom.Mat {
	if s.Layout.Axes != nil {
		return *s.Layout.Axes
	}
	s.places.orient(&s.heldRows)
	return s.places.rotation.Axes()
}
