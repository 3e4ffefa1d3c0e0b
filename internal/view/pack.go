package view

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"geostat/internal/geom"
)

type array struct {
	Index  int    `json:"index"`
	Type   string `json:"type"`
	Stride int    `json:"stride"`
}

// pack adds an array of so many values a row to the page. It puts the first bytes of all the rows before their second
// bytes, and so on, since those are much alike, and compresses that.
func pack[T float32 | float64 | uint32](p *Page, values []T, width int) array {
	plain, _ := binary.Append(nil, binary.LittleEndian, values) // no error, for these types
	stride := width * binary.Size(values[0])
	var packed bytes.Buffer
	w, _ := zlib.NewWriterLevel(&packed, zlib.BestSpeed)
	plane := make([]byte, len(plain)/stride)
	for k := range stride {
		for row := range plane {
			plane[row] = plain[row*stride+k]
		}
		_, _ = w.Write(plane) // a Buffer takes all
	}
	_ = w.Close()
	p.arrays = append(p.arrays, packed.Bytes())
	return array{Index: len(p.arrays) - 1, Type: fmt.Sprintf("%T", values[0]), Stride: stride}
}

func (p *Page) packVectors(vectors []geom.Vec) array {
	values := make([]float64, 0, 3*len(vectors))
	for _, v := range vectors {
		values = append(values, v[:]...)
	}
	return pack(p, values, 3)
}

// packNumbers keeps about seven digits, unless some numbers are large enough to be coordinates or serial numbers.
func (p *Page) packNumbers(values []float64) array {
	if slices.ContainsFunc(values, func(x float64) bool { return math.Abs(x) >= 1e5 }) {
		return pack(p, values, 1)
	}
	short := make([]float32, len(values))
	for i, x := range values {
		short[i] = float32(x)
	}
	return pack(p, short, 1)
}
