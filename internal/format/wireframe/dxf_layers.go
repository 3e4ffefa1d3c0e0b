package wireframe

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/geom"
)

const maxNesting = 32 // of blocks in blocks

// dxfSheet is a drawing with its blocks in place, and its shapes sorted by layer.
type dxfSheet struct {
	*dxfDrawing
	layers          []layer
	numbers         map[string]int // of the layers
	skipped         map[string]int // by kind
	hidden, unasked map[string]bool
	work            int // triangles, vertices and copies, read or not
}

func (d *dxfDrawing) flatten() (c content, err error) {
	s := dxfSheet{
		dxfDrawing: d, numbers: map[string]int{}, skipped: map[string]int{},
		hidden: map[string]bool{}, unasked: map[string]bool{},
	}
	if err := s.place(&d.model, "0", "", func(p geom.Vec) geom.Vec { return p }, 0); err != nil {
		return c, err
	}
	if s.layers == nil && len(s.unasked) > 0 {
		return c, fmt.Errorf("layer %.40q holds no such shape; those that do are %s",
			d.layer, listed(slices.Sorted(maps.Keys(s.unasked))))
	}
	c.layers, c.openLines = s.layers, s.skipped[openPolyline]
	for _, l := range s.layers {
		c.triangles = append(c.triangles, l.triangles...)
	}
	if len(s.hidden) > 0 {
		c.notes = append(c.notes, "left out what is on frozen layers: "+listed(slices.Sorted(maps.Keys(s.hidden))))
	}
	if d.paper > 0 {
		c.notes = append(c.notes, "left out "+diag.Plural(d.paper, "entity", "entities")+" in paper space")
	}
	var counts []string
	for _, kind := range slices.Sorted(maps.Keys(s.skipped)) {
		counts = append(counts, fmt.Sprintf("%d %.20s", s.skipped[kind], kind))
	}
	if counts != nil && d.rings {
		c.notes = append(c.notes, "only closed polylines are read, which leaves out "+listed(counts))
	} else if counts != nil {
		c.notes = append(c.notes, "only 3DFACE entities and polyface meshes are read, which leaves out "+
			listed(counts)+"; explode any that belong to the shape")
	}
	return c, nil
}

// place adds a block's shapes. What it has on layer 0 takes the layer of its INSERT, which is host; and all of it is
// hidden if that or an outer INSERT is on a frozen layer, which hiddenBy then names.
func (s *dxfSheet) place(b *dxfBlock, host, hiddenBy string, move func(geom.Vec) geom.Vec, depth int) error {
	if depth > maxNesting {
		return errors.New("a block of the drawing is inserted in itself; explode the blocks")
	} else if b.err != nil {
		return b.err
	}
	resolve := func(name string) (own, frozen string) {
		if name == "0" {
			name = host
		}
		if s.frozen[strings.ToUpper(name)] && !strings.EqualFold(name, s.layer) {
			return name, cmp.Or(hiddenBy, name)
		}
		return name, hiddenBy
	}
	for _, run := range b.runs {
		var frozen string
		run.name, frozen = resolve(run.name)
		if err := s.take(run, frozen, move); err != nil {
			return err
		}
	}
	for i := range b.inserts {
		insert := &b.inserts[i]
		name, frozen := resolve(insert.layer)
		inner := s.blocks[strings.ToUpper(insert.name)]
		if s.work++; inner == nil {
			s.skipped[insert.kind]++
			continue
		}
		for column := range max(insert.flags, 1) {
			for row := range max(insert.indices[0], 1) {
				if s.work++; s.work > 2*MaxTriangles {
					return errTooMany
				}
				placing := insert.placing(inner.base, column, row)
				moved := func(p geom.Vec) geom.Vec { return move(placing(p)) }
				if err := s.place(inner, name, frozen, moved, depth+1); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (s *dxfSheet) take(run dxfRun, hiddenBy string, move func(geom.Vec) geom.Vec) (err error) {
	size := len(run.triangles)
	for _, ring := range run.rings {
		size += len(ring)
	}
	if s.work += size + len(run.skipped); s.work > 2*MaxTriangles {
		return errTooMany
	}
	if asked := s.layer == "" || strings.EqualFold(run.name, s.layer); !asked || hiddenBy != "" {
		if size > 0 && asked {
			s.hidden[hiddenBy] = true
		} else if size > 0 {
			s.unasked[run.name] = true
		}
		return nil
	}
	for _, kind := range run.skipped {
		s.skipped[kind]++
	}
	if size == 0 {
		return nil
	}
	key := strings.ToUpper(run.name)
	if _, known := s.numbers[key]; !known {
		s.numbers[key], s.layers = len(s.layers), append(s.layers, layer{name: run.name})
	}
	checked := func(p geom.Vec) geom.Vec {
		if p = move(p); !(max(math.Abs(p[0]), math.Abs(p[1]), math.Abs(p[2])) <= MaxCoordinate) {
			err = fmt.Errorf("layer %.40q reaches beyond ±%g", run.name, MaxCoordinate)
		}
		return p
	}
	l := &s.layers[s.numbers[key]]
	l.triangles = append(l.triangles, geom.MapTriangles(run.triangles, checked)...)
	l.rings = append(l.rings, geom.Polygon{Rings: run.rings}.Mapped(checked).Rings...)
	return err
}
