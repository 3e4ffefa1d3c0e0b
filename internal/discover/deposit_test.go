package discover

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"geostat/internal/format/wireframe"
	"geostat/internal/geom"
)

// files is a database, by the names of its files.
type files map[string]string

func (db files) find() (*Plan, error) {
	var sources []Source
	for _, name := range slices.Sorted(maps.Keys(db)) {
		sources = append(sources, Source{name, func() (io.ReadCloser, error) {
			return io.NopCloser(strings.NewReader(db[name])), nil
		}})
	}
	return Find(sources)
}

func (db files) plan(t *testing.T) *Plan {
	t.Helper()
	plan, err := db.find()
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// want compares values as they print.
func want[T any](t *testing.T, what string, got T, wanted string) {
	t.Helper()
	if text := fmt.Sprint(got); text != wanted {
		t.Errorf("%s: got %s, want %s", what, text, wanted)
	}
}

func wantAssumed(t *testing.T, plan *Plan, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if all := strings.Join(plan.Assumed, "\n"); !strings.Contains(all, part) {
			t.Errorf("nothing assumed has %q:\n%s", part, all)
		}
	}
}

func domainsOf(plan *Plan) (texts []string) {
	for _, d := range plan.Domains {
		texts = append(texts, fmt.Sprintf("%s: %s%s vein=%v", d.Name, d.Inside, d.Solid, d.Vein))
	}
	return texts
}

func unusedOf(plan *Plan) (files []File) {
	for _, u := range plan.Unused {
		files = append(files, u.Value)
	}
	return files
}

// campaign is 8 by 8 holes that point east, with a dip.
type campaign struct {
	corner                      geom.Vec
	spacing, depth, sample, dip float64
}

var usual = campaign{geom.Vec{500000, 7000000, 400}, 40, 160, 2, -60}

// interval is a sample, at a place counted from the corner, with a lognormal factor of mean 1.
type interval struct {
	hole, row int
	from, to  float64
	at        geom.Vec
	noise     float64
}

func (c campaign) offset(hole int) geom.Vec {
	return geom.Vec{float64(hole%8) * c.spacing, float64(hole/8) * c.spacing, float64(hole%8) / 2}
}

func (c campaign) collars(header string, row func(hole int, p geom.Vec) string) string {
	lines := []string{header}
	for hole := range 64 {
		lines = append(lines, row(hole, c.corner.Add(c.offset(hole))))
	}
	return strings.Join(slices.DeleteFunc(lines, func(s string) bool { return s == "" }), "\n") + "\n"
}

func (c campaign) plainCollars() string {
	return c.collars("hole,x,y,z,azimuth,dip", func(h int, p geom.Vec) string {
		return fmt.Sprintf("H%d,%.2f,%.2f,%.2f,90,%g", h, p[0], p[1], p[2], c.dip)
	})
}

// intervals writes a table. An empty row is left out.
func (c campaign) intervals(header string, row func(interval) string) string {
	random, text := rand.New(rand.NewPCG(1, 2)), header+"\n"
	var rows []string
	for hole := range 64 {
		for from := 0.0; from < c.depth; from += c.sample {
			at := c.offset(hole).Add(geom.Direction(90, c.dip).Scale(from + c.sample/2))
			noise := math.Exp(0.4*random.NormFloat64() - 0.08)
			rows = append(rows, row(interval{hole, len(rows), from, from + c.sample, at, noise}))
		}
	}
	return text + strings.Join(slices.DeleteFunc(rows, func(s string) bool { return s == "" }), "\n") + "\n"
}

// The lens is a box, counted from the corner.
var lensLo, lensHi = geom.Vec{90, 60, -100}, geom.Vec{270, 220, -40}

func (i interval) inLens() bool {
	for axis, x := range i.at {
		if x < lensLo[axis] || x > lensHi[axis] {
			return false
		}
	}
	return true
}

// grade is about one figure in the lens, and another outside it.
func (i interval) grade(inside, outside float64) float64 {
	if i.inLens() {
		return inside * i.noise
	}
	return outside * i.noise
}

func (i interval) place() string { return fmt.Sprintf("H%d,%g,%g", i.hole, i.from, i.to) }

func copper() files {
	return files{"collar.csv": usual.plainCollars(), "assay.csv": usual.intervals("hole,from,to,Cu_pct",
		func(i interval) string { return fmt.Sprintf("%s,%.3f", i.place(), i.grade(0.9, 0.03)) })}
}

// obj writes triangles that are counted from the usual corner.
func obj(t *testing.T, triangles []geom.Triangle) string {
	t.Helper()
	var out bytes.Buffer
	triangles = geom.MapTriangles(triangles, usual.corner.Add)
	if err := wireframe.Write(&out, ".obj", wireframe.About{}, triangles); err != nil {
		t.Fatal(err)
	}
	return out.String()
}
