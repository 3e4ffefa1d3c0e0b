package implicit

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/geom"
)

// utm is the centre of every synthetic body.
var utm = geom.Vec{512000, 7145000, 300}

// known tells whether a place, from utm, is in a body.
type known func(p geom.Vec) bool

// drill composites a straight hole whose middle is at a place from utm. No composite crosses a contact.
func (body known) drill(name string, through, down geom.Vec, length, composite float64) (composites []Composite) {
	const step = 0.02
	at := func(depth float64) geom.Vec { return through.Add(down.Scale(depth - length/2)) }
	for from := 0.0; from < length; {
		inside, to := body(at(from+step/2)), from+step
		for to < from+composite-step/2 && body(at(to+step/2)) == inside {
			to += step
		}
		composites = append(composites, Composite{
			Hole: name, From: from, To: to, Middle: at((from + to) / 2).Add(utm), Inside: inside, Grade: math.NaN(),
			Ends: &[2]geom.Vec{at(from).Add(utm), at(to).Add(utm)},
		})
		from = to
	}
	return composites
}

// campaign drills 2 n + 1 holes each way, on a square mesh along the first two axes, and against the third.
func (body known) campaign(axes geom.Mat, shift geom.Vec, n int, spacing, length float64) (composites []Composite) {
	for i := -n; i <= n; i++ {
		for j := -n; j <= n; j++ {
			through := shift.Add(axes[0].Scale(float64(i) * spacing)).Add(axes[1].Scale(float64(j) * spacing))
			composites = append(composites, body.drill(fmt.Sprint(i, j), through, axes[2].Scale(-1), length, 4)...)
		}
	}
	return composites
}

var upright = geom.Mat{{1}, {0, 1}, {0, 0, 1}}

func ellipsoid(e geom.Ellipsoid) (body known, volume float64) {
	metric, r := e.Metric(), e.Radii
	return func(p geom.Vec) bool { return metric.Apply(p).Norm() < 1 }, 4 * math.Pi / 3 * r[0] * r[1] * r[2]
}

// build fails unless the wireframe is closed, manifold and outward.
func build(t testing.TB, composites []Composite, o Options) (*Result, diag.Log) {
	t.Helper()
	r, log, err := Model(composites, o)
	if err != nil {
		t.Fatal(err)
	}
	_, faces := geom.ShareVertices(r.Solid.Triangles)
	third, fans, start := map[[2]int32]int32{}, map[int32]int{}, map[int32]int32{}
	for _, f := range faces {
		for k, a := range f {
			if _, twice := third[[2]int32{a, f[(k+1)%3]}]; twice || a == f[(k+1)%3] {
				t.Fatal("two triangles run the same way along an edge")
			}
			third[[2]int32{a, f[(k+1)%3]}], fans[a], start[a] = f[(k+2)%3], fans[a]+1, f[(k+1)%3]
		}
	}
	for edge := range third {
		if _, ok := third[[2]int32{edge[1], edge[0]}]; !ok {
			t.Fatal("an edge has one triangle")
		}
	}
	for a, first := range start {
		count := 1
		for b := third[[2]int32{a, first}]; b != first; b = third[[2]int32{a, b}] {
			count++
		}
		if count != fans[a] {
			t.Fatal("two surfaces meet at a vertex")
		}
	}
	_, repairs, err := geom.NewSolid(r.Solid.Triangles)
	if want := (geom.Repairs{Shells: r.Bodies, Voids: r.Voids}); err != nil || repairs != want {
		t.Fatalf("repairs %+v, want %+v; %v", repairs, want, err)
	}
	return r, log
}

func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %g, want %g within %g%%", what, got, want, 100*share)
	}
}

func warns(log diag.Log, code diag.Code) bool {
	return slices.ContainsFunc(log, func(m diag.Message) bool { return m.Code == code && m.Severity == diag.Warning })
}

func holds(r *Result, p geom.Vec) bool {
	return geom.NewTriangleTree(r.Solid.Triangles).Winding(p.Add(utm)) > 0
}
