package build

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/region"
	"geostat/internal/testutil/shapetest"
)

// mine is a place in UTM coordinates, none of which is a binary fraction.
var mine = geom.Vec{512200.1, 7145100.3, 310.7}

func solid(t testing.TB, label string, triangles []geom.Triangle) Solid {
	s, _, err := geom.NewSolid(triangles)
	if err != nil {
		t.Fatal(err)
	}
	return Solid{s, label, label + ".stl"}
}

// box is a solid whose corners are measured from the mine.
func box(t testing.TB, label string, lo, hi geom.Vec) Solid {
	return solid(t, label, shapetest.Box(mine.Add(lo), mine.Add(hi)))
}

// ground is the plane z = level + rise x, from the mine, over a square from -100.
func ground(t testing.TB, level, rise, to float64) *geom.Surface {
	points := shapetest.Rectangle(-100, -100, to, to)
	for i, p := range points {
		points[i] = mine.Add(geom.Vec{p[0], p[1], level + rise*p[0]})
	}
	s, _, err := geom.Triangulate(points)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// cube is a grid of 4 by 4 by 4 blocks of 10, from the mine.
func cube(solids ...Solid) Options {
	return Options{Size: geom.Vec{10, 10, 10}, Origin: &mine, Count: &geom.Vec{4, 4, 4}, Solids: solids}
}

// inMemory makes the rows in memory, with their labels under DomainColumn.
func (m *Model) inMemory() (*blockmodel.Blocks, diag.Log, error) {
	b := &blockmodel.Blocks{Dim: 3, Rotation: m.Rotation, Values: map[string][]float64{}}
	var labels []string
	log, err := m.stream(func(*tile) {}, func(t *tile) error {
		for _, r := range t.rows {
			b.Centres, b.Sizes = append(b.Centres, r.centre), append(b.Sizes, r.size)
			b.Fractions, labels = append(b.Fractions, r.fraction), append(labels, m.labels[r.domain])
		}
		return nil
	})
	b.Labels = map[string][]string{DomainColumn: labels}
	return b, log, err
}

func run(t testing.TB, o Options) (*blockmodel.Blocks, diag.Log) {
	t.Helper()
	m, _, err := New(o)
	if err != nil {
		t.Fatal(err)
	}
	b, log, err := m.inMemory()
	if err != nil {
		t.Fatal(err)
	}
	return b, log
}

func wantVolumes(t *testing.T, b *blockmodel.Blocks, tolerance float64, want map[string]float64) {
	t.Helper()
	got := map[string]float64{}
	for i, label := range b.Labels[DomainColumn] {
		got[label] += volume(b.Sizes[i]) * b.Fractions[i]
	}
	for label, v := range want {
		if len(got) != len(want) || !(math.Abs(got[label]/v-1) <= tolerance) {
			t.Fatalf("got volumes %v, want %v", got, want)
		}
	}
}

// Boxes with whole corners are counted in unit cubes. Many of their faces coincide, or lie on those of blocks.
func TestBoxesAgainstACountOfCubes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 30 {
		o, rotation := cube(), grid.NewRotation(float64(trial%3)*37)
		labels := slices.Repeat([]string{"HOST"}, 40*40*40)
		for _, label := range []string{"A", "B", "C", "A"} {
			var lo, hi geom.Vec
			for k := range lo {
				lo[k] = float64(2 * rng.IntN(12))
				hi[k] = lo[k] + float64(2+2*rng.IntN(12))
			}
			place := func(p geom.Vec) geom.Vec { return mine.Add(rotation.ToWorld(p)) }
			o.Solids = append(o.Solids, solid(t, label, geom.MapTriangles(shapetest.Box(lo, hi), place)))
			for i := range labels {
				p := geom.Vec{float64(i % 40), float64(i / 40 % 40), float64(i / 1600)}
				if from, to := p.Sub(lo), hi.Sub(p); slices.Min(from[:]) >= 0 && slices.Min(to[:]) > 0 {
					labels[i] = label
				}
			}
		}
		want := map[string]float64{}
		for _, label := range labels[:34*1600] {
			want[label]++
		}
		o.Rotation, o.Background, o.Limits.Surface = rotation, "HOST", ground(t, 34, 0, 100)
		for _, o.SubBlocks = range [][3]int{{}, {5, 10, 5}} {
			b, _ := run(t, o)
			wantVolumes(t, b, 1e-8, want)
		}
	}
}

func TestASlopeAndAnOutline(t *testing.T) {
	o := cube(box(t, "ORE", geom.Vec{-5, -5, 3}, geom.Vec{45, 45, 60}))
	o.Background, o.Limits.Surface = "HOST", ground(t, 11, 0.5, 100)
	o.Limits.AddOutline(geom.Polygon{Rings: [][]geom.Vec{{mine, mine.Add(geom.Vec{36, 0}), mine.Add(geom.Vec{0, 33})}}})
	b, _ := run(t, o)
	const area = 36 * 33 / 2 // whose centroid is at x = 12
	wantVolumes(t, b, 1e-9, map[string]float64{"HOST": 3 * area, "ORE": (11 + 0.5*12 - 3) * area})
}

// A centre on a face goes with what is above, east or north of it, but one on the ground is below it.
func TestCentresOnFaces(t *testing.T) {
	for shift := range 20 {
		origin := mine.Add(geom.Vec{0.37, 1.13, 0.11}.Scale(float64(shift)))
		at := func(x float64) geom.Vec { return origin.Add(geom.Vec{x, x, x}) }
		o := Options{Size: geom.Vec{2.4, 2.4, 2.4}, SubBlocks: [3]int{4, 4, 4}, Origin: &origin}
		o.Solids = []Solid{solid(t, "A", shapetest.Box(at(0.3), at(2.1)))}
		b, _ := run(t, o)
		if len(b.Centres) != 1 || b.Centres[0].Sub(at(0.9)).Norm()+b.Sizes[0].Sub(o.Size.Scale(0.75)).Norm() > 1e-8 {
			t.Fatalf("got boxes of %v at %v", b.Sizes, b.Centres)
		}
		o.Limits.Surface = ground(t, at(0.9)[2]-mine[2], 0, 100)
		b, _ = run(t, o)
		wantVolumes(t, b, 1e-9, map[string]float64{"A": 1.8 * 1.8 * 1.2})
	}
}

// balls overlap each other, the ground and an outline, on a rotated grid.
func balls(t testing.TB) Options {
	o := Options{Size: geom.Vec{12, 10, 8}, Rotation: grid.NewRotation(25), Background: "HOST"}
	for i, centre := range []geom.Vec{{20, 20, 20}, {31, 24, 17}, {22, 33, 25}} {
		o.Solids = append(o.Solids, solid(t, "ABC"[i:i+1], shapetest.Ball(mine.Add(centre), float64(19-3*i), 3)))
	}
	o.Limits.Surface = ground(t, 22, 0.3, 100)
	o.Limits.AddOutline(geom.Polygon{Rings: [][]geom.Vec{shapetest.Star(mine.Add(geom.Vec{24, 24}), 20, 0.2, 40)}})
	return o
}

func TestSubBlocksAgainstEachCentre(t *testing.T) {
	o := balls(t)
	o.SubBlocks = [3]int{4, 5, 2}
	m, _, _ := New(o)
	b, _ := run(t, o)
	fine := &grid.Grid{Origin: m.Grid.Origin, Size: geom.Vec{3, 2, 4}, Rotation: o.Rotation}
	for k, n := range o.SubBlocks {
		fine.Count[k] = n * m.Grid.Count[k]
	}
	got, last := make([]string, fine.Len()), 0
	for i, size := range b.Sizes {
		parent, _ := m.Grid.Locate(b.Centres[i])
		cells := [3]int{int(math.Round(size[0] / 3)), int(math.Round(size[1] / 2)), int(math.Round(size[2] / 4))}
		for _, offset := range grid.Discretize(size, cells) {
			p := b.Centres[i].Add(o.Rotation.ToWorld(offset))
			cell, _ := fine.Locate(p)
			if own, _ := m.Grid.Locate(p); own != parent || parent < last || got[cell] != "" {
				t.Fatalf("row %d leaves its parent, is out of order, or overlaps another", i)
			}
			got[cell], last = b.Labels[DomainColumn][i], parent
		}
	}
	want, limits := make([]string, fine.Len()), region.New(o.Limits)
	for _, s := range append([]Solid{{Label: "HOST"}}, o.Solids...) {
		inside := region.New(region.Shapes{Solid: s.Solid})
		for i := range want {
			if p := fine.Centre(i); limits.Contains(p) && inside.Contains(p) {
				want[i] = s.Label
			}
		}
	}
	if !slices.Equal(got, want) {
		t.Error("some sub-blocks are not of the domain of their centre")
	}
}

// A solid and those after it hold together what their union holds.
func TestFractionsAgainstUnions(t *testing.T) {
	o := balls(t)
	b, _ := run(t, o)
	union := o.Limits
	for _, s := range slices.Backward(o.Solids) {
		union.AddSolid(s.Solid)
		sums := map[geom.Vec]float64{}
		for i, label := range b.Labels[DomainColumn] {
			if label >= s.Label && label != "HOST" {
				sums[b.Centres[i]] += b.Fractions[i]
			}
		}
		boxes := region.Blocks{Centres: b.Centres, Sizes: b.Sizes, Rotation: o.Rotation}
		shares, _ := region.New(union).Shares(boxes, false, 1)
		for i, want := range shares {
			if got := sums[b.Centres[i]]; math.Abs(got-want) > 5e-8 {
				t.Fatalf("from %s on, row %d: got %v, want %v", s.Label, i, got, want)
			}
		}
	}
}

// Solids that share triangles with each other, or with the ground, take a short cut.
func TestSharedContacts(t *testing.T) {
	ball := shapetest.Ball(mine.Add(geom.Vec{20, 20, 17}), 13, 3)
	core, outer := solid(t, "CORE", ball), box(t, "", geom.Vec{1, 1, 1}, geom.Vec{39, 39, 33}).Triangles
	halo := solid(t, "HALO", slices.Concat(outer, ball))
	top := slices.DeleteFunc(slices.Clone(outer), func(f geom.Triangle) bool { return f.Normal()[2] <= 0 })
	surface, _, err := geom.NewSurface(top)
	if err != nil {
		t.Fatal(err)
	}
	for _, solids := range [][]Solid{{core, halo}, {halo, core}, {halo, {core.Solid, "LOST", ""}, core}} {
		o := cube(solids...)
		o.Background, o.Limits.Surface = "HOST", surface
		b, _ := run(t, o)
		wantVolumes(t, b, 1e-9, map[string]float64{"CORE": core.Volume(), "HALO": halo.Volume(), "HOST": 38 * 38})
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	o := balls(t)
	o.Size, o.SubBlocks = geom.Vec{4, 4, 2}, [3]int{2, 2, 2}
	one, log := run(t, o)
	o.Threads = 3
	if three, again := run(t, o); !reflect.DeepEqual(one, three) || !slices.Equal(log, again) {
		t.Error("the results differ")
	}
}

func TestWarnings(t *testing.T) {
	big, small := box(t, "A", geom.Vec{}, geom.Vec{40, 40, 30}), box(t, "B", geom.Vec{5, 5, 5}, geom.Vec{15, 15, 15})
	tall := box(t, "A", geom.Vec{}, geom.Vec{20, 20, 90})
	below := func(o Options, s *geom.Surface) Options { o.Limits.Surface = s; return o }
	subBlocked := func(o Options) Options { o.SubBlocks = [3]int{2, 2, 2}; return o }
	for name, c := range map[string]struct {
		Options
		want diag.Code
	}{
		"clean":                   {subBlocked(cube(big, small)), ""},
		"overridden":              {cube(small, big), Overridden},
		"by the same solid":       {cube(big, Solid{big.Solid, "B", ""}), Overridden},
		"within its own domain":   {cube(Solid{small.Solid, "A", ""}, big), ""},
		"elsewhere":               {cube(big, box(t, "B", geom.Vec{50}, geom.Vec{60, 10, 10})), Missed},
		"in the air":              {below(cube(big, small), ground(t, 4, 0, 100)), Missed},
		"cut off":                 {cube(tall), region.BeyondGrid},
		"cut off below a hill":    {below(cube(tall), ground(t, 30, 1, 100)), region.BeyondGrid},
		"cut off in the air":      {below(cube(tall), ground(t, 15, 1, 100)), ""},
		"a short surface":         {below(cube(big), ground(t, 20, 0, 35)), region.BeyondSurface},
		"short of empty blocks":   {below(cube(small), ground(t, 20, 0, 35)), ""},
		"a vein between centres":  {subBlocked(cube(big, box(t, "V", geom.Vec{3}, geom.Vec{4, 40, 30}))), TooCoarse},
		"a vein along centres":    {subBlocked(cube(big, box(t, "V", geom.Vec{2}, geom.Vec{3, 40, 30}))), TooCoarse},
		"the skin that one keeps": {subBlocked(cube(big, box(t, "B", geom.Vec{}, geom.Vec{40, 40, 29}))), TooCoarse},
	} {
		_, log := run(t, c.Options)
		log = slices.DeleteFunc(log, func(m diag.Message) bool { return m.Severity == diag.Note })
		if c.want == "" && len(log) > 0 || c.want != "" && (len(log) == 0 || log[0].Code != c.want) {
			t.Errorf("%s: got %v, want %q", name, log, c.want)
		}
	}
}

// The reader finds in a model no overlap, and the rotation that it has, until a row is moved.
func TestTheReaderTakesTheModels(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 40 {
		side := func() float64 { return float64(5 * (1 + rng.IntN(4))) }
		o := Options{Size: geom.Vec{side(), side(), side()}, Rotation: grid.NewRotation(float64(trial % 2 * trial))}
		o.SubBlocks = [3]int{2 + rng.IntN(9), 2 + rng.IntN(9), 1 + rng.IntN(5)}
		axes := geom.Angles{360 * rng.Float64(), 90 * rng.Float64(), 0}.Axes()
		vein := shapetest.Box(geom.Vec{}, geom.Vec{90, 70, 6 + 20*rng.Float64()})
		place := func(p geom.Vec) geom.Vec { return mine.Add(axes.Apply(p)) }
		o.Solids = []Solid{solid(t, "V", geom.MapTriangles(vein, place))}
		if trial%3 == 0 {
			o.Background = "HOST"
		}
		if trial%5 == 0 {
			o.SubBlocks = [3]int{}
		}
		b, _ := run(t, o)
		if log := b.CheckRotation(); log != nil {
			t.Errorf("trial %d, with its rotation given: %v", trial, log)
		}
		b.Rotation, b.Values["au"] = grid.Rotation{}, b.Fractions
		if off := math.Remainder(o.Rotation.Azimuth, 90); off != 0 && b.CheckRotation() == nil {
			t.Errorf("trial %d: the rotation is not seen", trial)
		}
		overlaps := func() bool {
			_, log, _ := blockmodel.ReadEstimate(b, "au", blockmodel.Mass{}, blockmodel.Request{})
			return slices.ContainsFunc(log, func(m diag.Message) bool { return m.Code == blockmodel.Overlap })
		}
		if overlaps() {
			t.Errorf("trial %d: a false overlap", trial)
		}
		other := 1 + rng.IntN(len(b.Centres)-1)
		if b.Centres[0], b.Fractions[0] = b.Centres[other], 1; b.Fractions[other] > 0.02 && !overlaps() {
			t.Errorf("trial %d: an overlap is not seen", trial)
		}
	}
}

func TestBabbitt(t *testing.T) {
	ore := shapetest.Babbitt(t)
	o := Options{Size: geom.Vec{300, 200, 100}, Rotation: grid.NewRotation(57), Solids: []Solid{{ore, "ORE", ""}}}
	for tolerance, cells := range map[float64][3]int{1e-9: {}, 1e-3: {4, 4, 4}} {
		o.SubBlocks = cells
		b, log := run(t, o)
		wantVolumes(t, b, tolerance, map[string]float64{"ORE": ore.Volume()})
		if warnings := log.Texts(diag.Warning); warnings != nil {
			t.Error(warnings)
		}
	}
}
