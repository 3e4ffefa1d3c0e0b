package blockmodel

import (
	"cmp"
	"iter"
	"maps"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
	"geostat/internal/spill"
)

const gatherMemory = 16 << 20 // bytes that are not written to disk

// GatherEstimate is ReadEstimate for a model of any size. Of one that comes in several batches, the Estimate and its
// Model have the names of the columns, and no blocks: those come from InBatches. Check Err after that, and Close it.
func GatherEstimate(source Source, variable string, mass Mass, more Request) (*Estimate, diag.Log, error) {
	more.Centres, more.Grades = true, append([]string{variable}, more.Grades...)
	more.Hasty, more.OnlyThese, more.Brief = true, true, true
	scale, g := Scale{Mass: mass, Variable: variable, Relative: true}, &gathered{}
	var last *Estimate
	var fault error // which may be void if the batches start again
	for w, err := range scale.Batches(source, more) {
		if err != nil {
			g.store.Close()
			return nil, scale.Log(), err
		} else if w.First == 0 {
			g.store.Close()
			g, fault = newGathered(w), nil
		}
		if fault == nil {
			if last, fault = newEstimate(w, variable, mass); fault == nil && !w.isWhole() {
				g.add(last)
			}
		}
	}
	w := last.Model
	if fault == nil && last.Rows == nil && g.pages == nil {
		fault = w.refuseNoRock()
	}
	if fault != nil || w.isWhole() {
		g.store.Close()
		return last, scale.Log(), fault
	}
	g.source, g.head = source, Estimate{Blocks: last.Blocks, Variable: variable, Mass: mass}
	g.head.Model = &Weighed{Blocks: &Blocks{Table: w.whole, Notes: w.Notes, Log: w.Log}, faults: g.faults}
	e := g.unpack(page{}, nil)
	e.gathered = g
	return e, scale.Log(), nil
}

// gathered holds the blocks of an Estimate a batch to a page, and each page column by column.
type gathered struct {
	source          Source
	partial         bool     // the blocks have fractions
	head            Estimate // what the batches have in common
	numbers, labels []string // the names of the columns
	spellings       []string // of the labels, whose places here stand for them
	places          map[string]int
	faults          map[string]error

	pages []page
	store spill.Buffer
	err   error
}

type page struct {
	blocks     int
	start, end int64
	labels     [][]int // by column: the different ones
}

// A label picks the blocks that have it in a column, in any letter case.
type label struct {
	column int
	is     []bool // by place among the spellings
}

func newGathered(w *Weighed) *gathered {
	return &gathered{
		numbers: slices.Sorted(maps.Keys(w.Values)), labels: slices.Sorted(maps.Keys(w.Labels)),
		partial: w.Fractions != nil,
		places:  map[string]int{}, faults: map[string]error{}, store: spill.Buffer{Memory: gatherMemory},
	}
}

func (g *gathered) add(e *Estimate) {
	for _, name := range g.numbers {
		if g.faults[name] == nil {
			g.faults[name] = e.Model.requireGrades(name)
		}
	}
	if e.Rows == nil {
		return
	}
	p, column := page{blocks: len(e.Rows), start: g.store.Size()}, make([]float64, len(e.Rows))
	var packed []float64
	for _, name := range g.labels {
		var own []int
		for n, i := range e.Rows {
			if text := e.Model.Labels[name][i]; n > 0 && text == g.spellings[int(column[n-1])] {
				column[n] = column[n-1]
			} else {
				own = append(own, g.place(text))
				column[n] = float64(own[len(own)-1])
			}
		}
		slices.Sort(own)
		packed, p.labels = pack(packed, column), append(p.labels, slices.Clone(slices.Compact(own)))
	}
	for _, vectors := range [][]geom.Vec{e.Centres, e.Sizes} {
		for k := range 3 {
			for n := range vectors {
				column[n] = vectors[n][k]
			}
			packed = pack(packed, column)
		}
	}
	packed = pack(pack(packed, e.Volumes), e.Tonnes)
	if g.partial {
		packed = pack(packed, sample.Pick(e.Model.Fractions, e.Rows))
	}
	for _, name := range g.numbers {
		packed = pack(packed, sample.Pick(e.Model.Values[name], e.Rows))
	}
	g.store.Append(spill.Bytes(packed))
	p.end = g.store.Size()
	g.pages = append(g.pages, p)
}

func (g *gathered) place(text string) int {
	place, known := g.places[text]
	if !known {
		place, g.spellings = len(g.spellings), append(g.spellings, strings.Clone(text))
		g.places[g.spellings[place]] = place
	}
	return place
}

// pack appends a column as its number of runs, and then the value and the end of each. If that is no shorter, it
// appends 0 and the values.
func pack(packed, column []float64) []float64 {
	at := len(packed)
	packed = append(packed, 0)
	for n, x := range column {
		if n+1 < len(column) && math.Float64bits(x) == math.Float64bits(column[n+1]) {
			continue
		} else if packed = append(packed, x, float64(n+1)); len(packed)-at > len(column)/2 {
			return append(packed[:at+1], column...)
		}
	}
	packed[at] = float64((len(packed) - at) / 2)
	return packed
}

// unpack returns the blocks of a page, whose columns are given.
func (g *gathered) unpack(p page, packed []float64) *Estimate {
	next := func() []float64 {
		if p.blocks == 0 {
			return []float64{}
		}
		runs := int(packed[0])
		if packed = packed[1:]; runs == 0 {
			column := packed[:p.blocks:p.blocks]
			packed = packed[p.blocks:]
			return column
		}
		column := make([]float64, p.blocks)
		for n := 0; runs > 0; runs, packed = runs-1, packed[2:] {
			for x, end := packed[0], int(packed[1]); n < end; n++ {
				column[n] = x
			}
		}
		return column
	}
	e, w, b := g.head, *g.head.Model, *g.head.Model.Blocks
	e.Model, w.Blocks, e.More = &w, &b, true
	b.Dim, b.Rotation, b.Values, b.Labels = e.Dim, e.Rotation, map[string][]float64{}, map[string][]string{}
	for _, name := range g.labels {
		labels := make([]string, p.blocks)
		for n, place := range next() {
			labels[n] = g.spellings[int(place)]
		}
		b.Labels[name] = labels
	}
	e.Centres, e.Sizes, e.Rows = make([]geom.Vec, p.blocks), make([]geom.Vec, p.blocks), make([]int, p.blocks)
	for _, vectors := range [][]geom.Vec{e.Centres, e.Sizes} {
		x, y, z := next(), next(), next()
		for n := range vectors {
			vectors[n], e.Rows[n] = geom.Vec{x[n], y[n], z[n]}, n
		}
	}
	if e.Volumes, e.Tonnes = next(), next(); g.partial {
		b.Fractions = next()
	}
	for _, name := range g.numbers {
		b.Values[name] = next()
	}
	e.Grades = b.Values[e.Variable]
	b.Centres, b.Sizes, w.Estimated, w.Volumes, w.Tonnes = e.Centres, e.Sizes, e.Rows, e.Volumes, e.Tonnes
	return &e
}

// InBatches yields the blocks in order, in batches that are never empty and may be kept: an Estimate that is in memory
// yields itself. The Model of any other batch has only its blocks, and no rows of a table.
func (e *Estimate) InBatches() iter.Seq[*Estimate] {
	return func(yield func(*Estimate) bool) {
		g := e.gathered
		if g == nil {
			yield(e)
			return
		}
		for _, p := range g.pages {
			is := func(place int) bool { return e.label.is[place] }
			if e.label != nil && !slices.ContainsFunc(p.labels[e.label.column], is) {
				continue
			}
			packed := make([]float64, (p.end-p.start)/8)
			if _, err := g.store.ReadAt(spill.Bytes(packed), p.start); err != nil {
				g.err = cmp.Or(g.err, err)
				return
			}
			batch := g.unpack(p, packed)
			if e.label != nil {
				batch = batch.pick(g.labels[e.label.column], func(text string) bool { return is(g.places[text]) })
			}
			if !yield(batch) {
				return
			}
		}
	}
}

// Err returns the error that cut InBatches short, if the temporary file was lost.
func (e *Estimate) Err() error {
	if e.gathered == nil {
		return nil
	}
	return e.gathered.err
}

// Close frees the blocks that were gathered.
func (e *Estimate) Close() {
	if e.gathered != nil {
		e.gathered.store.Close()
	}
}

// Where returns the blocks that have a label, in any letter case, in a column that was read. e must have them all.
func (e *Estimate) Where(column, text string) *Estimate {
	key, g := table.Key(text), e.gathered
	is := func(other string) bool { return table.Key(other) == key }
	if g == nil {
		return e.pick(column, is)
	}
	part := *e
	part.label = &label{column: slices.Index(g.labels, column)}
	for _, spelling := range g.spellings {
		part.label.is = append(part.label.is, is(spelling))
	}
	return &part
}

func (e *Estimate) pick(column string, accepts func(label string) bool) *Estimate {
	var blocks []int
	labels, accepted := e.Model.Labels[column], false
	for n, i := range e.Rows {
		if n == 0 || labels[i] != labels[e.Rows[n-1]] {
			accepted = accepts(labels[i])
		}
		if accepted {
			blocks = append(blocks, n)
		}
	}
	return e.Subset(blocks)
}

// Subset returns some of the blocks that are in memory.
func (e *Estimate) Subset(blocks []int) *Estimate {
	part := *e
	part.Centres, part.Sizes = sample.Pick(e.Centres, blocks), sample.Pick(e.Sizes, blocks)
	part.Volumes, part.Tonnes = sample.Pick(e.Volumes, blocks), sample.Pick(e.Tonnes, blocks)
	part.Grades, part.Rows = sample.Pick(e.Grades, blocks), sample.Pick(e.Rows, blocks)
	return &part
}
