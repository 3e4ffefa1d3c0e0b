package build

import (
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/region"
)

// MaxSubBlocks bounds the sub-blocks of one parent.
const MaxSubBlocks = 1_000_000

// DomainColumn names the labels of the result.
const DomainColumn = "domain"

// Solid is a wireframe of a domain.
type Solid struct {
	*geom.Solid
	Label string // of the domain, which is the union of the solids that have it
	Name  string // for messages
}

// Options describe a block model.
type Options struct {
	Size     geom.Vec  // of a parent
	Origin   *geom.Vec // nil for a multiple of the size, below the solids
	Count    *geom.Vec // nil for enough to reach their far end
	Rotation grid.Rotation

	Solids []Solid       // a later one overrides an earlier one
	Limits region.Shapes // the Outline and the Surface, beyond which there are no blocks
	// Background labels what is in no solid. If it is empty that is left out, unless there are no solids at all.
	Background string
	SubBlocks  [3]int // along each side of a parent; zero for a partial model

	Threads  int
	Progress func(parents int) // if set, it hears of the parents as they are done
}

// Model is a block model that is ready to be made.
type Model struct {
	Options
	Grid      *grid.Grid
	partition *region.Partition
	labels    []string // of the domains, in the order in which they were first named
	domainOf  []int    // by owner in the partition
}

// New lays out the grid and indexes the shapes.
func New(o Options) (*Model, diag.Log, error) {
	n := o.SubBlocks
	if n != [3]int{} && (slices.Min(n[:]) < 1 || float64(n[0])*float64(n[1])*float64(n[2]) > MaxSubBlocks) {
		return nil, nil, diag.Invalidf("a parent takes 1 or more sub-blocks a side, at most %d in all", MaxSubBlocks)
	}
	g, log, err := o.layGrid()
	if err != nil {
		return nil, nil, err
	}
	m := &Model{Options: o, Grid: g}
	m.Threads = max(o.Threads, 1)
	solids := make([]*geom.Solid, len(o.Solids))
	for i, s := range o.Solids {
		solids[i] = s.Solid
		m.addOwner(s.Label)
	}
	background := o.Background != "" || len(solids) == 0
	if background {
		m.addOwner(o.Background)
	}
	m.partition = region.NewPartition(g, solids, o.Limits, background)
	return m, log, nil
}

func (m *Model) addOwner(label string) {
	if !slices.Contains(m.labels, label) {
		m.labels = append(m.labels, label)
	}
	m.domainOf = append(m.domainOf, slices.Index(m.labels, label))
}

func (o *Options) layGrid() (g *grid.Grid, log diag.Log, err error) {
	if !(slices.Min(o.Size[:]) > 0) {
		return nil, nil, diag.Invalidf("the blocks need three positive sides")
	} else if o.Origin != nil && o.Count != nil {
		g, err = grid.New(*o.Origin, o.Size, *o.Count, o.Rotation)
		return g, nil, err
	} else if len(o.Solids) == 0 || o.Count != nil {
		return nil, nil, NoExtent.Invalidf("a grid needs both an origin and a count, or else solids to cover")
	}
	var corners []geom.Vec
	for _, s := range o.Solids {
		lo, hi := (&region.Shapes{Solid: s.Solid, Outline: o.Limits.Outline}).Box(o.Rotation, geom.Vec{})
		reaches := lo[0] < hi[0] && lo[1] < hi[1] && lo[2] <= hi[2]
		if margin := o.Size.Scale(1e-8); reaches { // rounding must not add a layer of blocks
			corners = append(corners, o.Rotation.ToWorld(lo.Add(margin)), o.Rotation.ToWorld(hi.Sub(margin)))
		}
	}
	if corners == nil {
		return nil, nil, Missed.Errorf("no solid reaches into the outline")
	}
	origin, extent := grid.CornerBelow(corners, o.Size, o.Rotation), "covers"
	if o.Origin != nil {
		origin, extent = *o.Origin, "runs to the end of"
	}
	if g, err = grid.Reaching(origin, o.Size, o.Rotation, corners); err == nil {
		log.Notef("the grid %s the solids, with origin %s and count %d,%d,%d",
			extent, output.Place(origin, 3), g.Count[0], g.Count[1], g.Count[2])
	}
	return g, log, err
}

// Write makes and formats the rows on all the threads, and writes them to the writer that open makes. Parents come in
// the order of the grid.
func (m *Model) Write(open func(columns []string) (*output.Writer, error)) (diag.Log, error) {
	out, err := open(append(strings.Fields("x y z dx dy dz"), DomainColumn, "fraction"))
	if err != nil {
		return nil, err
	}
	log, err := m.stream(func(t *tile) {
		out.Reset(&t.batch)
		for _, r := range t.rows {
			for _, x := range [...]float64{r.centre[0], r.centre[1], r.centre[2], r.size[0], r.size[1], r.size[2]} {
				t.batch.Num(x)
			}
			t.batch.Text(m.labels[r.domain])
			t.batch.Num(r.fraction)
		}
	}, func(t *tile) error { return out.Write(&t.batch) })
	if err != nil {
		return log, err
	}
	return log, out.Close()
}
