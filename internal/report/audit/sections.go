package audit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/blockmodel"
	"geostat/internal/geom"
	"geostat/internal/numeric"
	"geostat/internal/sample"
)

// deposit is what plans and sections show, on one scale of grades. It is 2-D or 3-D, and its sides are positive.
type deposit struct {
	*blockmodel.Estimate
	samples                sample.Set // of one variable; it may be empty
	classes                []string
	classOf                []uint8 // by block, an index of classes; nil if there are none
	low, high              float64 // the ends of the scale
	gradeLabel, lengthUnit string
}

// plane is normal to an axis of the grid. A plan is drawn in true coordinates, and a section in the grid's.
type plane struct {
	axis      int
	at, reach float64 // samples show within reach of the plane
}

const planAxis = 2

// project returns a point's place on a plane, and how far it is from the plane.
func (d *deposit) project(c plane, p geom.Vec) (u, v, off float64) {
	if c.axis == planAxis {
		return p[0], p[1], p[2] - c.at
	}
	q := d.Rotation.ToGrid(p)
	return q[1-c.axis], q[2], q[c.axis] - c.at
}

// outline returns the smallest window around a block.
func (d *deposit) outline(c plane, centre, size geom.Vec) window {
	u, v, _ := d.project(c, centre)
	if c.axis != planAxis {
		return around(u, v, size[1-c.axis]/2, size[2]/2)
	}
	a, b := d.Rotation.ToWorld(geom.Vec{size[0] / 2}), d.Rotation.ToWorld(geom.Vec{0, size[1] / 2})
	return around(u, v, math.Abs(a[0])+math.Abs(b[0]), math.Abs(a[1])+math.Abs(b[1]))
}

// cover visits the pixels of a block.
func (d *deposit) cover(r *raster, c plane, centre, size geom.Vec, visit func(at int)) {
	square := c.axis != planAxis || d.Rotation.Azimuth == 0
	r.cover(d.outline(c, centre, size), func(at int, u, v float64) {
		if !square {
			q := d.Rotation.ToGrid(geom.Vec{u - centre[0], v - centre[1]})
			if math.Abs(q[0]) > size[0]/2 || math.Abs(q[1]) > size[1]/2 {
				return
			}
		}
		visit(at)
	})
}

// crossed returns the blocks that a plane goes through. Of rows that share a block, the greatest share comes last.
func (d *deposit) crossed(c plane) (blocks []int) {
	for i, centre := range d.Centres {
		half := d.Sizes[i][c.axis] / 2
		if _, _, off := d.project(c, centre); d.Dim == 2 || -half < off && off <= half {
			blocks = append(blocks, i)
		}
	}
	if d.Model != nil && d.Model.Fractions != nil {
		shares := d.Model.Fractions
		slices.SortStableFunc(blocks, func(i, j int) int { return cmp.Compare(shares[d.Rows[i]], shares[d.Rows[j]]) })
	}
	return blocks
}

// frame returns the window of all the blocks as seen on a plane, with a margin.
func (d *deposit) frame(c plane) window {
	w := d.outline(c, d.Centres[0], d.Sizes[0])
	for i, centre := range d.Centres {
		o := d.outline(c, centre, d.Sizes[i])
		for k := range w.low {
			w.low[k], w.high[k] = min(w.low[k], o.low[k]), max(w.high[k], o.high[k])
		}
	}
	margin := 0.03 * max(w.side(0), w.side(1))
	return around((w.low[0]+w.high[0])/2, (w.low[1]+w.high[1])/2, w.side(0)/2+margin, w.side(1)/2+margin)
}

// middlePlane goes through the centres of the blocks nearest the centre of mass, so that nobody can choose it.
func (d *deposit) middlePlane(axis int) plane {
	c := plane{axis: axis}
	places := make([]float64, len(d.Centres))
	for i, centre := range d.Centres {
		_, _, places[i] = d.project(c, centre)
	}
	middle := stat.Mean(places, d.Tonnes)
	c.at = slices.MinFunc(places, func(a, b float64) int { return cmp.Compare(math.Abs(a-middle), math.Abs(b-middle)) })
	if c.reach = d.Largest()[axis] / 2; axis != planAxis { // holes seldom lie in the plane of a section
		c.reach *= 2 * math.Ceil((slices.Max(places)-slices.Min(places))/(120*c.reach)+1e-9)
	}
	return c
}

// fitScale spans all but the extreme blocks, which take the colours of its ends.
func (d *deposit) fitScale() {
	sorted := slices.Sorted(slices.Values(d.Grades))
	d.low, d.high = numeric.Quantile(sorted, 0.01), numeric.Quantile(sorted, 0.99)
	if d.high-d.low <= 1e-9*math.Abs(d.high) {
		room := cmp.Or(math.Abs(d.high)/2, 1)
		d.low, d.high = d.low-room, d.high+room
	}
}

func (d *deposit) colour(grade float64) uint8 {
	return gradeColours + uint8(min(max((grade-d.low)/(d.high-d.low)*gradeSteps, 0), gradeSteps-1))
}

// axisLabel names an axis of the grid.
func (d *deposit) axisLabel(axis int) string {
	if d.Rotation.Azimuth == 0 || axis == planAxis {
		return []string{"east", "north", "elevation"}[axis]
	}
	return fmt.Sprintf("along azimuth %g", math.Mod(d.Rotation.Azimuth+float64(450-90*axis), 360))
}
