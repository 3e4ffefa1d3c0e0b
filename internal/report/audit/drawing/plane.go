package drawing

import (
	"cmp"
	"iter"
	"maps"
	"math"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/numeric"
)

// Plane is that of a level plan or of a vertical section.
type Plane struct {
	Level   bool
	Origin  geom.Vec // a point in it
	Azimuth float64  // of a section's line, from its left to its right
	Length  float64  // of a section, from its Origin; 0 takes in all the blocks that it cuts
	Width   float64  // of the slab whose holes are drawn; 0 chooses
}

// view is a plane with its axes. A plan has true coordinates, and so has a section along east or north; any other has
// distances from its origin.
type view struct {
	Plane
	right, up, normal geom.Vec
	zero              geom.Vec // the point of the plane that is at 0, 0
}

func (p Plane) view() view {
	if p.Level {
		return view{p, geom.Vec{1}, geom.Vec{0, 1}, geom.Vec{0, 0, 1}, geom.Vec{0, 0, p.Origin[2]}}
	}
	right := geom.Direction(p.Azimuth, 0)
	v := view{p, right, geom.Vec{0, 0, 1}, geom.Vec{-right[1], right[0]}, geom.Vec{p.Origin[0], p.Origin[1]}}
	if p.Azimuth == 0 || p.Azimuth == 90 {
		v.zero = v.zero.Sub(right.Scale(v.zero.Dot(right)))
	}
	return v
}

// project returns a point's place on the plane, and how far it is from the plane.
func (v *view) project(p geom.Vec) (at point, off float64) {
	p = p.Sub(v.zero)
	return point{p.Dot(v.right), p.Dot(v.up)}, p.Dot(v.normal)
}

func (v *view) world(p point) geom.Vec { return v.zero.Add(v.right.Scale(p[0])).Add(v.up.Scale(p[1])) }

// cut returns the segments in which the plane meets some triangles. A vertex in the plane counts as beyond it.
func (v *view) cut(triangles []geom.Triangle) (segments [][2]point) {
	for i := range triangles {
		var at [3]point
		var off [3]float64
		for k, vertex := range triangles[i] {
			at[k], off[k] = v.project(vertex)
		}
		ends := make([]point, 0, 2)
		for k := range at {
			if next := (k + 1) % 3; (off[k] < 0) != (off[next] < 0) {
				ends = append(ends, between(at[k], at[next], off[k]/(off[k]-off[next])))
			}
		}
		if len(ends) == 2 {
			segments = append(segments, [2]point(ends))
		}
	}
	return segments
}

type block struct{ centre, size geom.Vec }

func blockOf(b *blockmodel.Estimate, i int) block { return block{b.Centres[i], b.Sizes[i]} }

// reach returns half the length of a block along a direction.
func (d *Deposit) reach(size, direction geom.Vec) float64 { return d.Rotation.Reach(size, direction) }

// reaches is reach for blocks in turn, which mostly have the size of the last.
func (d *Deposit) reaches(direction geom.Vec) func(size *geom.Vec) float64 {
	last, reach := geom.Vec{}, 0.0
	return func(size *geom.Vec) float64 {
		if *size != last {
			last, reach = *size, d.reach(*size, direction)
		}
		return reach
	}
}

// outline returns the smallest window around a block.
func (d *Deposit) outline(v *view, b block) window {
	centre, _ := v.project(b.centre)
	return around(centre, d.reach(b.size, v.right), d.reach(b.size, v.up))
}

// nudge is the share of a block's side by which a plane is moved, so that one on a face cuts the blocks of one side.
const nudge = 1e-3

// crossed yields the batches that a plane goes through, each with the blocks that it does.
func (c *Cut) crossed() iter.Seq2[*blockmodel.Estimate, []int] {
	return func(yield func(*blockmodel.Estimate, []int) bool) {
		d := c.deposit
		start, _ := c.project(c.Origin)
		reach := d.reaches(c.normal)
		for b := range d.InBatches() {
			var blocks []int
			for i, centre := range b.Centres {
				half, off := reach(&b.Sizes[i]), centre.Sub(c.zero).Dot(c.normal)
				if d.Dim == 2 || math.Abs(off-nudge*half) < half {
					blocks = append(blocks, i)
				}
			}
			if c.Length > 0 {
				blocks = slices.DeleteFunc(blocks, func(i int) bool {
					w := d.outline(&c.view, blockOf(b, i))
					return w.high[0] < start[0] || w.low[0] > start[0]+c.Length
				})
			}
			if len(blocks) > 0 && !yield(b, blocks) {
				return
			}
		}
	}
}

// cover visits the pixels of a block: those of its cut by a section, or those of its plan.
func (d *Deposit) cover(r *raster, v *view, b block, visit func(at int)) {
	square := !d.Rotation.Rotates() && (v.Level || math.Mod(v.Azimuth, 90) == 0)
	centre := b.centre.Sub(v.normal.Scale(nudge * d.reach(b.size, v.normal)))
	half := b.size.Scale(0.5 + 1e-9)
	r.cover(d.outline(v, b), func(at int, p point) {
		if !square {
			q := d.Rotation.ToGrid(v.world(p).Sub(centre))
			if math.Abs(q[0]) > half[0] || math.Abs(q[1]) > half[1] || d.Rotation.Tilted() && math.Abs(q[2]) > half[2] {
				return
			}
		}
		visit(at)
	})
}

// ThroughOre returns two sections along the axes of the grid, and a level plan. Each goes through the middle of the
// row of blocks that holds the most of a quantity, which is given by block.
func (d *Deposit) ThroughOre(metal Values) []Plane {
	if d.Dim == 2 {
		return []Plane{{Level: true}}
	}
	level, largest, tilted := grid.NewRotation(d.Rotation.Azimuth), d.Largest(), d.Rotation.Tilted()
	sides, start := largest, geom.Vec{math.Inf(1), math.Inf(1), math.Inf(1)}
	if tilted { // its rows are not level, so slabs as wide as a block serve
		for k, axis := range level.Axes() {
			sides[k] = 2 * d.reach(largest, axis)
		}
	}
	for b := range d.InBatches() {
		for i, centre := range b.Centres {
			for k, place := range level.ToGrid(centre) {
				if b.Sizes[i][k] == sides[k] || tilted { // a whole block has the grid's faces
					start[k] = min(start[k], place-sides[k]/2)
				}
			}
		}
	}
	rows := [3]map[float64]float64{{}, {}, {}}
	for b := range d.InBatches() {
		for i, own := range metal(b) {
			for k := 0; k < d.Dim && own > 0; k++ {
				rows[k][math.Floor((level.ToGrid(b.Centres[i])[k]-start[k])/sides[k])] += own
			}
		}
	}
	var middle geom.Vec
	for k, row := range rows {
		richer := func(m, n float64) int { return cmp.Compare(row[m], row[n]) }
		if len(row) > 0 {
			middle[k] = start[k] + sides[k]*(0.5+slices.MaxFunc(slices.Sorted(maps.Keys(row)), richer))
		}
	}
	origin := level.ToWorld(middle)
	bearing := func(azimuth float64) float64 { return math.Mod(math.Mod(azimuth, 180)+180, 180) }
	return []Plane{
		{Origin: origin, Azimuth: bearing(d.Rotation.Azimuth + 90)},
		{Origin: origin, Azimuth: bearing(d.Rotation.Azimuth)},
		{Origin: origin, Level: true},
	}
}

// slab returns the width within which holes are drawn. Holes seldom lie in the plane of a section.
func (d *Deposit) slab(v *view) float64 {
	if v.Width > 0 {
		return v.Width
	}
	offsets, reach, side := d.NewRanking(), d.reaches(v.normal), 0.0
	defer offsets.Close()
	for b := range d.InBatches() {
		for i, centre := range b.Centres {
			if side = max(side, 2*reach(&b.Sizes[i])); !v.Level {
				offsets.Add(centre.Sub(v.zero).Dot(v.normal), 1)
			}
		}
	}
	if v.Level {
		return numeric.Significant(side, 3)
	}
	return numeric.Significant(max(2*side, (offsets.Quantile(0.95)-offsets.Quantile(0.05))/20), 2)
}
