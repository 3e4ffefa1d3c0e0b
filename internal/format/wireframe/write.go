package wireframe

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"geostat/internal/format/omf"
	"geostat/internal/geom"
)

// About is what an OMF file records beside the triangles: the name of its element, and any unit of length.
type About struct{ Name, LengthUnit string }

// A writer leaves its errors in the stream, whose Flush returns the first.
var writers = map[string]func(out *bufio.Writer, about About, triangles []geom.Triangle){
	".obj": writeOBJ, ".stl": writeSTL, ".dxf": writeDXF, ".ply": writePLY, ".omf": writeOMF,
}

// Extensions lists those that Write knows.
func Extensions() []string { return slices.Sorted(maps.Keys(writers)) }

// Write writes triangles in the format of a lower-case extension, such as ".obj". Text keeps every digit.
func Write(w io.Writer, extension string, about About, triangles []geom.Triangle) error {
	write := writers[extension]
	if write == nil {
		return fmt.Errorf("no format of wireframes has the extension %q", extension)
	}
	out := bufio.NewWriterSize(w, 1<<16)
	write(out, about, triangles)
	return out.Flush()
}

// digits spells a number with no exponent, which some readers do not take.
func digits(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func spell(v geom.Vec) string { return digits(v[0]) + " " + digits(v[1]) + " " + digits(v[2]) }

func writeOBJ(out *bufio.Writer, _ About, triangles []geom.Triangle) {
	vertices, faces := geom.ShareVertices(triangles)
	for _, v := range vertices {
		_, _ = fmt.Fprintf(out, "v %s\n", spell(v))
	}
	for _, f := range faces {
		_, _ = fmt.Fprintf(out, "f %d %d %d\n", f[0]+1, f[1]+1, f[2]+1)
	}
}

// writeDXF writes a drawing of entities alone, as release 12 allows. A 3DFACE whose fourth corner repeats its third
// is a triangle.
func writeDXF(out *bufio.Writer, _ About, triangles []geom.Triangle) {
	_, _ = out.WriteString("0\nSECTION\n2\nENTITIES\n")
	for _, t := range triangles {
		_, _ = out.WriteString("0\n3DFACE\n8\n0\n")
		for corner := range 4 {
			for axis, c := range t[min(corner, 2)] {
				_, _ = fmt.Fprintf(out, "%d\n%s\n", 10*(axis+1)+corner, digits(c))
			}
		}
	}
	_, _ = out.WriteString("0\nENDSEC\n0\nEOF\n")
}

// writePLY writes the binary form, with coordinates in double precision.
func writePLY(out *bufio.Writer, _ About, triangles []geom.Triangle) {
	vertices, faces := geom.ShareVertices(triangles)
	_, _ = fmt.Fprintf(out, "ply\nformat binary_little_endian 1.0\ncomment from geostat\n"+
		"element vertex %d\nproperty double x\nproperty double y\nproperty double z\n"+
		"element face %d\nproperty list uchar int vertex_indices\nend_header\n", len(vertices), len(faces))
	for _, v := range vertices {
		for _, c := range v {
			_, _ = out.Write(binary.LittleEndian.AppendUint64(out.AvailableBuffer(), math.Float64bits(c)))
		}
	}
	for _, f := range faces {
		_ = out.WriteByte(3)
		for _, vertex := range f {
			_, _ = out.Write(binary.LittleEndian.AppendUint32(out.AvailableBuffer(), uint32(vertex)))
		}
	}
}

func writeOMF(out *bufio.Writer, about About, triangles []geom.Triangle) {
	e := omf.Element{Name: about.Name, Units: about.LengthUnit, Kind: omf.Surface}
	e.Vertices, e.Triangles = geom.ShareVertices(triangles)
	_ = omf.Write(out, &e)
}

func writeSTL(out *bufio.Writer, _ About, triangles []geom.Triangle) {
	if fitsSingle(triangles) {
		writeBinarySTL(out, triangles)
		return
	}
	_, _ = out.WriteString("solid wireframe\n")
	for _, t := range triangles {
		n := unitNormal(t)
		_, _ = fmt.Fprintf(out, "facet normal %.6f %.6f %.6f\nouter loop\nvertex %s\nvertex %s\nvertex %s\n"+
			"endloop\nendfacet\n", n[0], n[1], n[2], spell(t[0]), spell(t[1]), spell(t[2]))
	}
	_, _ = out.WriteString("endsolid wireframe\n")
}

func writeBinarySTL(out *bufio.Writer, triangles []geom.Triangle) {
	record := fmt.Appendf(nil, "%-*s", stlHeader-4, "binary STL, from geostat")
	_, _ = out.Write(binary.LittleEndian.AppendUint32(record, uint32(len(triangles))))
	for _, t := range triangles {
		record = record[:0]
		for _, v := range [4]geom.Vec{unitNormal(t), t[0], t[1], t[2]} {
			for _, c := range v {
				record = binary.LittleEndian.AppendUint32(record, math.Float32bits(float32(c)))
			}
		}
		_, _ = out.Write(append(record, 0, 0))
	}
}

// fitsSingle reports whether single precision moves no vertex by over a millionth of the shape's least width, and
// keeps all of them apart.
func fitsSingle(triangles []geom.Triangle) bool {
	vertices, _ := geom.ShareVertices(triangles)
	lo, hi := geom.Bounds(vertices)
	slack, seen := 1e-6*min(hi[0]-lo[0], hi[1]-lo[1], hi[2]-lo[2]), map[geom.Vec]bool{}
	for _, v := range vertices {
		single := geom.Vec{float64(float32(v[0])), float64(float32(v[1])), float64(float32(v[2]))}
		if seen[single] || single.Sub(v).Norm() > slack {
			return false
		}
		seen[single] = true
	}
	return true
}

// unitNormal is zero for a triangle with no area.
func unitNormal(t geom.Triangle) geom.Vec {
	n := t.Normal()
	if area := n.Norm(); area > 0 {
		return n.Scale(1 / area)
	}
	return geom.Vec{}
}
