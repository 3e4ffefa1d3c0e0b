package estimate

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/krige/search"
	"geostat/internal/model"
	"geostat/internal/sample"
)

// deposit has skewed grades of two variables in two domains, which meet at x = 50.
func deposit() Data {
	random := rand.New(rand.NewPCG(1, 2))
	d := Data{Set: &sample.Set{Dim: 3, Names: []string{"a", "b"}, Values: make([][]float64, 2)}, DomainName: "rock"}
	for i := range 80 {
		p := geom.Vec{100 * random.Float64(), 100 * random.Float64(), 40 * random.Float64()}
		d.Points, d.Domains = append(d.Points, p), append(d.Domains, []string{"ore", "halo"}[int(p[0]/50)])
		d.Holes, d.HoleNames = append(d.Holes, int32(i/4)), append(d.HoleNames, fmt.Sprint(i))
		for v := range d.Values {
			d.Values[v] = append(d.Values[v], math.Exp(random.NormFloat64()))
		}
	}
	return d
}

func spherical(sill, reach float64) model.Model {
	s := model.Structure{Shape: model.Spherical{}, Sill: sill, Scale: geom.Sphere(reach), Axes: 1}
	return model.Model{Nugget: sill / 5, Structures: []model.Structure{s}}
}

func oneModel() Options { return Options{Models: []Model{{Set: model.Single(spherical(1, 60))}}} }

// places are points in both domains.
func places() Targets {
	b := &blockmodel.Blocks{Dim: 3, Centres: []geom.Vec{{45, 50, 20}, {10, 20, 5}, {55, 50, 20}, {90, 80, 30}}}
	b.Labels = map[string][]string{"rock": {"ore", "ore", "halo", "halo"}}
	return Targets{Blocks: b}
}

func kriged(d Data, ts Targets, o KrigingOptions) map[string][]float64 {
	return must(must(NewKriging(d, ts, o)).BlockModel()).Values
}

// bruteForce is the ordinary kriging of a point from the nearest of the samples that are accepted, or from all if most
// is 0, with each value as it counts there.
func bruteForce(d Data, m model.Model, at geom.Vec, most int, accept func(int) bool, value func(int) float64) float64 {
	var used []int
	for i := range d.Points {
		if accept(i) {
			used = append(used, i)
		}
	}
	slices.SortFunc(used, func(i, j int) int {
		return cmp.Compare(d.Points[i].Sub(at).Norm(), d.Points[j].Sub(at).Norm())
	})
	n := min(cmp.Or(most, len(used)), len(used))
	left, right := mat.NewDense(n+1, n+1, nil), mat.NewVecDense(n+1, nil)
	for r, i := range used[:n] {
		for c, j := range used[:n] {
			left.Set(r, c, m.Gamma(d.Points[i].Sub(d.Points[j])))
		}
		left.Set(r, n, 1)
		left.Set(n, r, 1)
		right.SetVec(r, m.Gamma(d.Points[i].Sub(at)))
	}
	right.SetVec(n, 1)
	var weights mat.VecDense
	if err := weights.SolveVec(left, right); err != nil {
		panic(err)
	}
	sum := 0.0
	for r, i := range used[:n] {
		sum += weights.AtVec(r) * value(i)
	}
	return sum
}

func agree(t *testing.T, name string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) < 1e-9) {
		t.Errorf("%s: got %v, want %v", name, got, want)
	}
}

// restricting is a search whose restriction, at a grade of 1.5, reaches 40 east, 25 north and 10 up.
func restricting(most int) search.Options {
	return search.Options{
		Max: most, Ellipsoid: geom.Ellipsoid{Angles: geom.Angles{90}},
		Restrict: search.Restriction{Grade: 1.5, Radii: geom.Vec{40, 25, 10}},
	}
}

func restricted(d Data, v int, at geom.Vec) func(int) float64 {
	return func(i int) float64 {
		if h := d.Points[i].Sub(at); (geom.Vec{h[0] / 40, h[1] / 25, h[2] / 10}).Norm() > 1 {
			return min(d.Values[v][i], 1.5)
		}
		return d.Values[v][i]
	}
}

// serves tells the samples of a domain, with those of the halo within 15 of the ore.
func serves(d Data, domain string) func(int) bool {
	return func(i int) bool {
		for j, p := range d.Points {
			if domain == "ore" && d.Domains[j] == "ore" && p.Sub(d.Points[i]).Norm() <= 15 {
				return true
			}
		}
		return d.Domains[i] == domain
	}
}

func TestRestrictionAndSoftBoundariesMatchBruteForce(t *testing.T) {
	d, ts, m := deposit(), places(), spherical(1, 60)
	d.Set = d.Variable(0)
	for _, most := range []int{0, 12} {
		o := oneModel()
		o.Search, o.Soft = restricting(most), []Soft{{"ORE", "halo", 15}}
		grades := kriged(d, ts, KrigingOptions{Options: o})
		quick := kriged(d, ts, KrigingOptions{Options: o, ValueOnly: true})
		shares := kriged(d, ts, KrigingOptions{Options: o, Cutoffs: []float64{2}})
		for n, at := range ts.Blocks.Centres {
			accept, value := serves(d, ts.Blocks.Labels["rock"][n]), restricted(d, 0, at)
			want := bruteForce(d, m, at, most, accept, value)
			agree(t, "grade", grades["a"][n], want)
			agree(t, "grade alone", quick["a"][n], want)
			share := bruteForce(d, m, at, most, accept, func(i int) float64 { return min(1, math.Floor(value(i)/2)) })
			agree(t, "indicator", shares["a_above_2"][n], max(0, share))
		}
		for _, byHole := range []bool{false, true} {
			checks := must(must(NewValidator(d, o)).CrossValidate(byHole)).Samples
			if len(checks) != d.Len() {
				t.Errorf("%d samples have %d checks", d.Len(), len(checks))
			}
			for _, c := range checks {
				at, accept := d.Points[c.Sample], serves(d, d.Domains[c.Sample])
				others := func(i int) bool { return accept(i) && i != c.Sample && (!byHole || i/4 != c.Sample/4) }
				agree(t, "validation", c.Estimate, bruteForce(d, m, at, most, others, restricted(d, 0, at)))
			}
		}
	}
}

func TestCokrigingRestrictsEachVariableAtItsOwnGrade(t *testing.T) {
	d, ts, cross := deposit(), places(), spherical(0.5, 60)
	cross.Nugget = 0
	pairs := [][]model.Model{{spherical(1, 60), cross}, {cross, spherical(1, 60)}}
	plain := Options{Models: []Model{{Set: &model.Set{Variables: d.Names, Pairs: pairs}}}}
	o := plain
	o.Searches = []Search{{sample.Key{Variable: "b"}, restricting(0)}}
	got := kriged(d, ts, KrigingOptions{Options: o})
	for n, at := range ts.Blocks.Centres {
		lowered := deposit()
		for i := range lowered.Points {
			lowered.Values[1][i] = restricted(d, 1, at)(i)
		}
		want := kriged(lowered, ts, KrigingOptions{Options: plain})
		agree(t, "a", got["a"][n], want["a"][n])
		agree(t, "b", got["b"][n], want["b"][n])
	}
}

func TestModelsAndSearchesByDomainAndVariable(t *testing.T) {
	d, ts, file := deposit(), places(), &model.File{}
	reaches := map[string]float64{"ore a": 30, "ore b": 50, "halo a": 70, "halo b": 90, "absent a": 1}
	for name, reach := range reaches {
		set := model.Single(spherical(1, reach))
		set.Domain, set.Variables = strings.Fields(name)[0], strings.Fields(name)[1:]
		file.Models = append(file.Models, set)
	}
	o := Options{Models: []Model{{File: file}}, Search: search.Options{Max: 20}, Searches: []Search{
		{sample.Key{Domain: "ORE"}, search.Options{Max: 5}},
		{sample.Key{Domain: "ore", Variable: "b"}, search.Options{Max: 9}},
	}}
	k, log, err := NewKriging(d, ts, KrigingOptions{Options: o})
	if err != nil || log.Texts(diag.Warning) != nil {
		t.Fatal(log, err)
	}
	got := must(k.BlockModel()).Values
	for n, at := range ts.Blocks.Centres {
		for v, name := range d.Names {
			domain := ts.Blocks.Labels["rock"][n]
			key := domain + " " + name
			most := cmp.Or(map[string]int{"ore a": 5, "ore b": 9}[key], 20)
			agree(t, key, got[name][n], bruteForce(d, spherical(1, reaches[key]), at, most,
				func(i int) bool { return d.Domains[i] == domain }, func(i int) float64 { return d.Values[v][i] }))
		}
	}
}

// subBlocks are the eighths of 6 by 3 by 2 parents of a rotated grid, in random order and at random in either domain.
// The second targets are the parent of each.
func subBlocks() (children, parents Targets) {
	random, rotation := rand.New(rand.NewPCG(3, 4)), grid.NewRotation(30)
	fine := grid.Grid{Origin: geom.Vec{5, 40, 0}, Size: geom.Vec{5, 10, 4}, Count: [3]int{12, 6, 4}, Rotation: rotation}
	coarse := grid.Grid{Origin: fine.Origin, Size: fine.Size.Scale(2), Count: [3]int{6, 3, 2}, Rotation: rotation}
	labels := map[string][]string{}
	b, p := &blockmodel.Blocks{Dim: 3, Rotation: rotation, Labels: labels}, &blockmodel.Blocks{}
	*p = *b
	for _, i := range random.Perm(fine.Len()) {
		holder, _ := coarse.Locate(fine.Centre(i))
		b.Centres, b.Sizes = append(b.Centres, fine.Centre(i)), append(b.Sizes, fine.Size)
		p.Centres, p.Sizes = append(p.Centres, coarse.Centre(holder)), append(p.Sizes, coarse.Size)
		labels["rock"] = append(labels["rock"], []string{"ore", "halo"}[random.IntN(2)])
	}
	beyond := fine.Origin.Add(rotation.ToWorld(coarse.Size.Scale(3))) // any corner serves
	return Targets{Blocks: b, Parents: &Parents{beyond, coarse.Size}}, Targets{Blocks: p}
}

func TestSubBlocksTakeTheirParentsResults(t *testing.T) {
	d, o := deposit(), KrigingOptions{Options: oneModel()}
	o.Search = restricting(12)
	children, parents := subBlocks()
	want, computed := kriged(d, parents, o), 0
	k := must(NewKriging(d, children, o))
	compute := k.compute
	k.compute = func(thread int, t *tile) {
		computed += len(t.targets)
		compute(thread, t)
	}
	whole := must(k.BlockModel()).Values
	if computed > 2*36 {
		t.Errorf("36 parents in 2 domains took %d estimates", computed)
	}
	for name, values := range want {
		if !floats.EqualApprox(whole[name], values, 1e-9) {
			t.Errorf("%s is not that of the parents", name)
		}
	}
	var joined []float64
	for number := 1; number <= 7; number++ {
		shard := children
		shard.Shard, o.Threads = Shard{number, 7}, number
		joined = append(joined, kriged(d, shard, o)["b"]...)
	}
	if !slices.Equal(joined, whole["b"]) {
		t.Error("shards and threads change the result")
	}
}

// With whole parents, the total is that of the parents, discretised as finely as their sub-blocks.
func TestTotalOfSubBlocks(t *testing.T) {
	d, o := deposit(), KrigingOptions{Options: oneModel(), Exact: true}
	d.DomainName, o.Search = "", restricting(12)
	children, parents := subBlocks()
	b := parents.Blocks
	_, first := sample.Coincidences(b.Centres)
	b.Centres, b.Sizes, b.Labels = sample.Pick(b.Centres, first), sample.Pick(b.Sizes, first), nil
	got, want := must(must(NewKriging(d, children, o)).Total(0.9)), must(must(NewKriging(d, parents, o)).Total(0.9))
	g, w := got.Domains[0], want.Domains[0]
	agree(t, "volume", g.Panel.Volume/w.Panel.Volume, 1)
	agree(t, "mean", g.Means[0].Value, floats.Sum(kriged(d, parents, o)["a"])/36)
	if math.Abs(g.Means[0].Variance/w.Means[0].Variance-1) > 1e-3 {
		t.Errorf("the variance is %v, and that of the parents %v", g.Means[0].Variance, w.Means[0].Variance)
	}
}

// Each effect that an explanation tells is the estimate of a run without that option.
func TestExplanationTellsEachEffect(t *testing.T) {
	raw := deposit()
	raw.Set = raw.Variable(0)
	d, ts, o := raw, places(), KrigingOptions{Options: oneModel()}
	d.Set = must(sample.Cap(raw.Set, []float64{2}))
	ts.Parents = &Parents{Size: geom.Vec{20, 20, 15}}
	o.Search, o.Soft = restricting(30), []Soft{{"ore", "halo", 15}}
	o.Search.Restrict.Radii[2] = 30
	e, log, err := must(NewKriging(d, ts, o)).Explain(ts.Blocks.Centres[0])
	if err != nil {
		t.Fatal(err)
	}
	sum, estimate := 0.0, kriged(d, ts, o)["a"][0]
	for _, term := range e.Terms {
		sum += term.Weight * term.Value
	}
	agree(t, "weights times values", sum, estimate)
	free, hard := o, o
	free.Search.Restrict, hard.Soft = search.Restriction{}, nil
	for words, without := range map[string]map[string][]float64{
		"the caps": kriged(raw, ts, o), "the restriction": kriged(d, ts, free),
		"hard boundaries": kriged(d, ts, hard), "without the parent": kriged(d, places(), o),
	} {
		want := fmt.Sprintf("would be %.9f", without["a"][0])
		told := func(note string) bool {
			return strings.Contains(note, words) && strings.Contains(note, want[:len(want)-2])
		}
		if without["a"][0] == estimate || !slices.ContainsFunc(log.Texts(diag.Note), told) {
			t.Errorf("no note on %s has %q: %q", words, want, log.Texts(diag.Note))
		}
	}
}

// A domain is simulated as if the others were not there, and with a field of its own.
func TestSimulationByDomain(t *testing.T) {
	d, o := deposit(), SimulationOptions{Options: oneModel(), Realisations: 2}
	d.Set = d.Variable(0)
	simulated := func(d Data, ts Targets) []float64 {
		return must(must(NewSimulation(d, ts, o)).BlockModel()).Values["a_2"]
	}
	at := Targets{Blocks: &blockmodel.Blocks{Dim: 3, Centres: d.Points, Labels: map[string][]string{"rock": d.Domains}}}
	near(t, "at the samples", simulated(d, at), d.Values[0]...)

	var halo []int
	for i, label := range d.Domains {
		if label == "halo" {
			halo = append(halo, i)
		}
	}
	alone := Data{Set: d.Subset(halo), DomainName: "rock", Domains: sample.Pick(d.Domains, halo)}
	want := simulated(d, places())[2:]
	near(t, "the halo alone", simulated(alone, places())[2:], want...)
	alone.Domains = slices.Repeat([]string{"ore"}, len(halo))
	renamed := places()
	slices.Reverse(renamed.Blocks.Labels["rock"])
	if slices.Equal(simulated(alone, renamed)[2:], want) {
		t.Error("two domains share a field")
	}

	o.Cells = [3]int{2, 2, 2}
	children, parents := subBlocks()
	if !floats.EqualApprox(simulated(d, children), simulated(d, parents), 1e-6) {
		t.Error("sub-blocks do not take their parents' means")
	}
}
