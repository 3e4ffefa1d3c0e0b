package output

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/geom"
)

// VTK is an unstructured grid in VTK's legacy binary format, which every version of ParaView reads.
// Each block is a cell of its own size; rows with no sizes are vertices, with their values on the points.
const VTK Format = "vtk"

func init() {
	formats[VTK] = definition{extensions: []string{".vtk"}, binary: true, foreign: true, newSink: newVTKSink}
}

type vtkSink struct {
	heldRows
	places places
	file   *bufio.Writer // it keeps the first error for Flush
	drawn  []int32       // the rows that have a place
}

func newVTKSink(to *destination) (sink, error) {
	s := &vtkSink{heldRows: holdRows(to), file: bufio.NewWriterSize(to.out, 1<<16)}
	if s.places = s.findPlaces(); s.places.centres == nil {
		return nil, diag.Invalidf("the format vtk cannot apply to this result, which has no coordinates x, y, z; " +
			"it is for blocks and samples, so choose csv or xlsx")
	}
	return s, nil
}

func (s *vtkSink) close() error {
	if name := s.places.textColumn(); name != "" {
		return fmt.Errorf("column %s holds text, and the format vtk needs numbers there", name)
	}
	s.sortCodes()
	s.places.orient(&s.heldRows)
	for row := range s.rows {
		if s.places.placed(row) {
			s.drawn = append(s.drawn, int32(row))
		}
	}
	if len(s.drawn) < s.rows {
		s.log.Warnf(FormatLimit, "the VTK file leaves out %d of %d rows, which lack a coordinate or a size",
			s.rows-len(s.drawn), s.rows)
	}
	fmt.Fprintf(s.file, "# vtk DataFile Version 3.0\n%s\nBINARY\nDATASET UNSTRUCTURED_GRID\n", s.Title)
	s.writeCells()
	s.writeValues()
	return s.file.Flush()
}

// vtkCorners are the corners of a hexahedron in VTK's order. The first four are a quad's, and the first two a line's.
var vtkCorners = [8]geom.Vec{
	{-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1}, {-1, -1, 1}, {1, -1, 1}, {1, 1, 1}, {-1, 1, 1},
}

// vtkCellTypes are the vertex, line, quad and hexahedron, by dimension.
var vtkCellTypes = [4]int{1, 3, 9, 12}

// corners returns the points, and those of each cell. Blocks share the corners that they have in common,
// so that a model is one body to ParaView's filters.
func (s *vtkSink) corners() (points []geom.Vec, cells []int32) {
	p := &s.places
	if p.sizes == nil {
		for i, row := range s.drawn {
			points, cells = append(points, p.centre(int(row))), append(cells, int32(i))
		}
		return points, cells
	}
	least := math.MaxFloat64
	for _, row := range s.drawn {
		for _, side := range p.size(int(row)) {
			if side > 0 {
				least = min(least, side)
			}
		}
	}
	// Corners within this part of the least side are one. It is well above the rounding of coordinates in a file.
	const resolution = 1.0 / (1 << 14)
	known := make(map[geom.Vec]int32, len(s.drawn))
	for _, row := range s.drawn {
		centre, size := p.centre(int(row)), p.size(int(row))
		local := p.rotation.ToGrid(centre.Sub(p.centre(int(s.drawn[0]))))
		for _, corner := range vtkCorners[:1<<len(p.sizes)] {
			var key geom.Vec
			for k := range corner {
				corner[k] *= size[k] / 2
				key[k] = math.Round((local[k] + corner[k]) / (least * resolution))
			}
			index, ok := known[key]
			if !ok {
				index = int32(len(points))
				known[key], points = index, append(points, centre.Add(p.rotation.ToWorld(corner)))
			}
			cells = append(cells, index)
		}
	}
	return points, cells
}

func (s *vtkSink) writeCells() {
	points, cells := s.corners()
	fmt.Fprintf(s.file, "POINTS %d double\n", len(points))
	for _, point := range points {
		for _, x := range point {
			s.putDouble(x)
		}
	}
	dim := len(s.places.sizes)
	fmt.Fprintf(s.file, "\nCELLS %d %d\n", len(s.drawn), len(s.drawn)+len(cells))
	for cell := range slices.Chunk(cells, 1<<dim) {
		s.putInt(len(cell))
		for _, point := range cell {
			s.putInt(int(point))
		}
	}
	fmt.Fprintf(s.file, "\nCELL_TYPES %d\n", len(s.drawn))
	for range s.drawn {
		s.putInt(vtkCellTypes[dim])
	}
}

// writeValues writes every column as an array. Texts get codes too, since ParaView's thresholds take only numbers.
func (s *vtkSink) writeValues() {
	arrays, taken := len(s.columns), map[string]bool{}
	for _, c := range s.columns {
		if taken[c.name] = true; c.labels != nil {
			arrays++
		}
	}
	owner := "CELL_DATA"
	if s.places.sizes == nil {
		owner = "POINT_DATA"
	}
	fmt.Fprintf(s.file, "\n%s %d\nFIELD columns %d\n", owner, len(s.drawn), arrays)
	for _, c := range s.columns {
		name := c.name
		if c.labels != nil {
			s.writeTexts(&c)
			for taken[name] {
				name += "_code"
			}
			taken[name] = true
			s.log.Notef("the VTK file has column %s as text, and coded in %s: %s", c.name, name, c.legend(notedCodes))
		}
		fmt.Fprintf(s.file, "%s 1 %d double\n", vtkName(name), len(s.drawn))
		for _, row := range s.drawn {
			s.putDouble(c.values[row])
		}
		_ = s.file.WriteByte('\n')
	}
}

// writeTexts writes each text after its length, whose two top bits say how many bytes that takes.
func (s *vtkSink) writeTexts(c *heldColumn) {
	fmt.Fprintf(s.file, "%s 1 %d string\n", vtkName(c.name), len(s.drawn))
	for _, row := range s.drawn {
		text := ""
		if code := c.values[row]; !math.IsNaN(code) {
			text = c.labels[int(code)-1]
		}
		if len(text) < 1<<6 {
			_ = s.file.WriteByte(3<<6 | byte(len(text)))
		} else {
			s.putInt(1<<30 | len(text))
		}
		_, _ = s.file.WriteString(text)
	}
	_ = s.file.WriteByte('\n')
}

// vtkName escapes a name as the format asks, and cuts it to the 255 bytes that its readers take.
func vtkName(name string) string {
	var escaped strings.Builder
	for _, b := range []byte(name) {
		switch {
		case escaped.Len() > 252:
		case b <= ' ' || b > '~' || b == '%' || b == '"':
			fmt.Fprintf(&escaped, "%%%02X", b)
		default:
			escaped.WriteByte(b)
		}
	}
	return escaped.String()
}

func (s *vtkSink) putDouble(x float64) {
	if math.IsNaN(x) {
		x = math.NaN() // of the many, always the same
	}
	_, _ = s.file.Write(binary.BigEndian.AppendUint64(s.file.AvailableBuffer(), math.Float64bits(x)))
}

func (s *vtkSink) putInt(n int) {
	_, _ = s.file.Write(binary.BigEndian.AppendUint32(s.file.AvailableBuffer(), uint32(n)))
}
