package estimate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"geostat/internal/blockmodel"
	"geostat/internal/follow"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/krige/search"
	"geostat/internal/model"
	"geostat/internal/sample"
)

func foldHeight(x float64) float64 { return 60 * math.Sin(x/70) }

// foldGrade is that of a synthetic folded layer, whose grades run in thin bands along it.
func foldGrade(p geom.Vec) float64 {
	across := p[2] - foldHeight(p[0])
	return 3 + math.Sin(across/4+p[1]/150) + math.Cos(across/7+p[0]/120)
}

// fold returns vertical holes through that layer, a kriging with level axes, and the layer's middle.
func fold(tb testing.TB) (Data, KrigingOptions, *follow.Surface) {
	tb.Helper()
	random := rand.New(rand.NewPCG(3, 3))
	d := Data{Set: &sample.Set{Dim: 3, Names: []string{"a"}, Values: make([][]float64, 1)}}
	for hole := range 400 {
		x, y := 30*(float64(hole%20)+random.Float64()), 30*(float64(hole/20)+random.Float64())
		for depth := -20.0; depth <= 20; depth += 2 {
			p := geom.Vec{x, y, foldHeight(x) + depth}
			d.Points, d.Holes = append(d.Points, p), append(d.Holes, int32(hole))
			d.Values[0] = append(d.Values[0], foldGrade(p)+0.1*random.NormFloat64())
		}
	}
	var triangles []geom.Triangle
	for x := 0.0; x < 600; x += 10 {
		a, b, north := geom.Vec{x, 0, foldHeight(x)}, geom.Vec{x + 10, 0, foldHeight(x + 10)}, geom.Vec{0, 600}
		triangles = append(triangles, geom.Triangle{a, b, b.Add(north)}, geom.Triangle{a, b.Add(north), a.Add(north)})
	}
	layered := model.Structure{Shape: model.Spherical{}, Sill: 1, Scale: geom.Ellipsoid{Radii: geom.Vec{200, 120, 12}}}
	o := KrigingOptions{Options: Options{
		Models: []Model{{Set: model.Single(model.Model{Nugget: 0.02, Structures: []model.Structure{layered}})}},
		Search: search.Options{Ellipsoid: geom.Ellipsoid{Radii: geom.Vec{200, 150, 30}}, Max: 24},
	}}
	return d, o, must(follow.New("the fold", triangles, 0, 1))
}

// foldBlocks fill the layer.
func foldBlocks(side float64) Targets {
	b, g := &blockmodel.Blocks{Dim: 3}, grid.Grid{Origin: geom.Vec{0, 0, -80}, Size: geom.Vec{side, side, 5}}
	g.Count = [3]int{int(600 / side), int(600 / side), 32}
	for i := range g.Len() {
		if p := g.Centre(i); math.Abs(p[2]-foldHeight(p[0])) < 18 {
			b.Centres, b.Sizes = append(b.Centres, p), append(b.Sizes, g.Size)
		}
	}
	return Targets{Blocks: b}
}

func TestFollowingAFoldLowersTheError(t *testing.T) {
	d, o, surface := fold(t)
	ts := foldBlocks(40)
	ts.Blocks.Sizes = nil
	errors := func() (atPoints, byHole float64) {
		for i, x := range kriged(d, ts, o)["a"] {
			atPoints += math.Pow(x-foldGrade(ts.Blocks.Centres[i]), 2) / float64(len(ts.Blocks.Centres))
		}
		_, _, s := must(must(NewValidator(d, o.Options)).CrossValidate(true)).compare(0, -1)
		return math.Sqrt(atPoints), s.RMSE
	}
	fixed, fixedByHole := errors()
	o.Follow = surface
	followed, followedByHole := errors()
	t.Log(fixed, followed, fixedByHole, followedByHole)
	if !(followed < fixed/2 && followedByHole < fixedByHole/2) {
		t.Error("following does not halve the errors")
	}
}

func TestLocalAnglesMatchFixedOnesInEveryColumn(t *testing.T) {
	d, o, surface := fold(t)
	ts := foldBlocks(150)
	o.Checks, o.Limits, o.Follow = true, 0.9, surface
	o.Search.Restrict = search.Restriction{Grade: 3.5, Radii: geom.Vec{50, 30, 4}}
	followed := kriged(d, ts, o)
	o.Local, o.Threads, ts.Blocks.Values = Local{Angles: angleColumns}, 3, followed
	for name, values := range kriged(d, ts, o) {
		if !slices.Equal(values, followed[name]) {
			t.Errorf("the angles that were written give another %s", name)
		}
	}
	o.Local = Local{}
	for _, i := range []int{0, 41, 77} {
		angles := geom.Angles{followed[angleColumns[0]][i], followed[angleColumns[1]][i], followed[angleColumns[2]][i]}
		o.Search.Ellipsoid.Angles, o.Models[0].Pairs[0][0].Structures[0].Scale.Angles = angles, angles
		one := &blockmodel.Blocks{Dim: 3, Centres: ts.Blocks.Centres[i : i+1], Sizes: ts.Blocks.Sizes[i : i+1]}
		for name, values := range kriged(d, Targets{Blocks: one}, o) {
			tolerance := 1e-9
			if name == "a_lower" || name == "a_upper" {
				tolerance = 0.02
			}
			if !(math.Abs(values[0]-followed[name][i]) < tolerance) {
				t.Errorf("block %d: %s is %g, and %g with fixed angles", i, name, followed[name][i], values[0])
			}
		}
	}
}

// BenchmarkFold kriges the same blocks with fixed angles, with their own, and following a surface.
func BenchmarkFold(b *testing.B) {
	d, o, surface := fold(b)
	ts := foldBlocks(10)
	o.Follow = surface
	ts.Blocks.Values = kriged(d, ts, o)
	for i, local := range []Local{{}, {Angles: angleColumns}, {Follow: surface}} {
		b.Run([]string{"fixed", "columns", "follow"}[i], func(b *testing.B) {
			for o.Local = local; b.Loop(); {
				kriged(d, ts, o)
			}
		})
	}
}
