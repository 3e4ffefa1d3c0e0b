package view

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"geostat/internal/format/table"
	"geostat/internal/geom"
)

func tableInput(t testing.TB, name, text string) Input {
	t.Helper()
	read, err := table.Read(strings.NewReader(text), name, table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return Input{Name: name, Table: read}
}

func build(t testing.TB, o Options, inputs ...Input) *Page {
	t.Helper()
	p, _, err := Build(inputs, o)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// unpack reads an array back into values of the right type and length.
func unpack[T geom.Vec | float32 | uint32](t *testing.T, p *Page, a array) []T {
	t.Helper()
	r, err := zlib.NewReader(bytes.NewReader(p.arrays[a.Index]))
	if err != nil {
		t.Fatal(err)
	}
	planes, _ := io.ReadAll(r)
	plain, rows := make([]byte, len(planes)), len(planes)/a.Stride
	for i, b := range planes {
		plain[i%rows*a.Stride+i/rows] = b
	}
	values := make([]T, rows)
	if _, err := binary.Decode(plain, binary.LittleEndian, values); err != nil {
		t.Fatal(err)
	}
	return values
}

// rotatedModel is a synthetic model of 10 x 8 x 5 blocks at UTM coordinates, which it rounds to the millimetre.
func rotatedModel(nx, ny, nz int, azimuth float64) string {
	var text strings.Builder
	text.WriteString("x,y,z,dx,dy,dz,CU\n")
	sin, cos := math.Sincos(azimuth * math.Pi / 180)
	for i := range nx * ny * nz {
		u, v, z := float64(10*(i%nx)), float64(8*(i/nx%ny)), 5*(i/nx/ny)
		fmt.Fprintf(&text, "%.3f,%.3f,%d,10,8,5,%.1f\n", 512000+cos*u+sin*v, 7145000-sin*u+cos*v, z, float64(i%7)/10)
	}
	return text.String()
}

func TestKindsGoByContent(t *testing.T) {
	for _, c := range []struct {
		text, kind string
		size       geom.Vec
	}{
		{"x,y,z,Dy\n1,2,3,4\n", points, geom.Vec{}},
		{"hole,x,y,z\nA,1,2,3\n", points, geom.Vec{5, 5, 5}},
		{"x,y,z\n1,2,3\n6,2,3\n1,12,8\n", blocks, geom.Vec{5, 5, 5}},
		{"x,y,z\n1,2,3\n7,2,3\n1,12,8\n", points, geom.Vec{5, 5, 5}},
		{"XC,YC,ZC,XINC,YINC,ZINC\n1,2,3,4,5,6\n", blocks, geom.Vec{}},
		{"x,y,dx,dy\n1,2,3,4\n", blocks, geom.Vec{}},
		{"BHID,FROM,TO,X,Y,Z\nA,0,1,1,2,3\n", holes, geom.Vec{}},
		{"x1,y1,z1,x2,y2,z2\n1,2,3,4,5,6\n", holes, geom.Vec{5, 5, 5}},
	} {
		p := build(t, Options{Size: c.size}, tableInput(t, "a.stl", c.text))
		if kind := p.scene.Layers[0].Kind; kind != c.kind {
			t.Errorf("%q is taken for %s, want %s", c.text, kind, c.kind)
		}
	}
}

func TestEndsOfStraightHolesAreRecovered(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var lines []string
	want := map[geom.Vec][2]geom.Vec{}
	for hole := range 20 {
		collar := geom.Vec{512000 + random.Float64(), 7145000 + 50*float64(hole), 400}
		direction := geom.Vec{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
		at := func(depth float64) geom.Vec { return collar.Add(direction.Scale(depth / direction.Norm())) }
		for from := 0.0; from < 60; from += 5 * float64(random.IntN(2)) {
			to := from + 1 + float64(random.IntN(4))
			middle := at((from + to) / 2)
			lines = append(lines, fmt.Sprintf("H%d,%v,%v,%v,%v,%v", hole, from, to, middle[0], middle[1], middle[2]))
			want[middle], from = [2]geom.Vec{at(from), at(to)}, to
		}
	}
	lone := geom.Vec{512000, 7145000, 0}
	lines, want[lone] = append(lines, "lone,0,2,512000,7145000,0"), [2]geom.Vec{lone, lone}
	random.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
	p := build(t, Options{}, tableInput(t, "s", "hole,from,to,x,y,z\n"+strings.Join(lines, "\n")))
	arrays := p.scene.Layers[0].Arrays
	tops, bottoms := unpack[geom.Vec](t, p, arrays["tops"]), unpack[geom.Vec](t, p, arrays["bottoms"])
	for i, middle := range unpack[geom.Vec](t, p, arrays["places"]) {
		if ends := want[middle]; !(tops[i].Sub(ends[0]).Norm()+bottoms[i].Sub(ends[1]).Norm() < 1e-6) {
			t.Fatalf("%s has the ends %v and %v, want %v", lines[i], tops[i], bottoms[i], ends)
		}
	}
}

func TestRotationIsFoundFromTheCentres(t *testing.T) {
	for _, azimuth := range []float64{0, 12.345, 33.37, 90, 151.06} {
		found := build(t, Options{}, tableInput(t, "b", rotatedModel(60, 30, 1, azimuth))).scene.Layers[0].Azimuth
		if math.Abs(math.Remainder(found-azimuth, 180)) > 1e-3 {
			t.Errorf("the azimuth is %v, want %v", found, azimuth)
		}
	}
}

func TestSharesOfABlockComeTogether(t *testing.T) {
	p := build(t, Options{}, tableInput(t, "b", "x,y,z,dx,dy,dz,fraction\n"+
		"0,0,0,2,2,2,0.7\n2,0,0,2,2,2,\n0,0,0,2,2,2,0.3\n"))
	arrays := p.scene.Layers[0].Arrays
	lines, fractions := unpack[uint32](t, p, arrays["lines"]), unpack[float32](t, p, arrays["fractions"])
	if !slices.Equal(lines, []uint32{4, 2, 3}) || !slices.Equal(fractions, []float32{0.3, 0.7, 1}) {
		t.Errorf("the lines are %v, with the fractions %v", lines, fractions)
	}
}

func TestThinningIsEvenAndSaid(t *testing.T) {
	p := build(t, Options{MaxRows: 1000}, tableInput(t, "b", rotatedModel(10, 10, 100, 0)))
	var columns [10]int
	for _, centre := range unpack[geom.Vec](t, p, p.scene.Layers[0].Arrays["places"]) {
		columns[int(centre[0]-512000)/10]++
	}
	if slices.Min(columns[:]) < 70 || slices.Max(columns[:]) > 130 {
		t.Errorf("the blocks along x number %v", columns)
	}
	if want := "b: thinned at random to 1000 of its 10000 rows"; !slices.Equal(p.scene.Warnings, []string{want}) {
		t.Errorf("the page warns %q", p.scene.Warnings)
	}
}

func TestLabelsKeepTheirSpelling(t *testing.T) {
	in := tableInput(t, "s", "x,y,lode,Co,CO\n0,0,1.1,1,2\n1,0,1.10,3,4\n2,0,,5,6\n")
	l := build(t, Options{}, in).scene.Layers[0]
	if !slices.Equal(l.Columns[0].Labels, []string{"1.1", "1.10"}) ||
		l.Columns[1].Key == l.Columns[2].Key || l.Colour != 1 {
		t.Errorf("the columns are %+v, and the colour is that of %d", l.Columns, l.Colour)
	}
}

func TestEveryScriptIsInThePage(t *testing.T) {
	entries, _ := files.ReadDir("page")
	for _, entry := range entries {
		name, isScript := strings.CutSuffix(entry.Name(), ".js")
		if isScript != slices.Contains(scripts, name) || strings.Contains(embedded(entry.Name()), "</script") {
			t.Errorf("%s is not listed, or would end the script early", entry.Name())
		}
	}
}

func BenchmarkMillionBlocks(b *testing.B) {
	in := tableInput(b, "b", rotatedModel(125, 160, 50, 33.37))
	for b.Loop() {
		if err := build(b, Options{}, in).Write(io.Discard); err != nil {
			b.Fatal(err)
		}
	}
}
