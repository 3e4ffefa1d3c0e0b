package geometric

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
	"geostat/internal/plot"
	"geostat/internal/spacing/lattice"
)

// Figure draws the variance against the spacing, for meshes of the proportions of the first. For a disc it is
// figure 1 of the book.
func (r *ShapeResult) Figure() *plot.Figure {
	shape, first := r.shape, r.Rows[0].Mesh
	axis := slices.IndexFunc(first.Spacing[:], func(spacing float64) bool { return spacing > 0 })
	unit := first.Spacing.Scale(1 / first.Spacing[axis])
	var given, givenVariances []float64
	for _, row := range r.Rows {
		if s := row.Mesh.Spacing; s.Sub(unit.Scale(s[axis])).Norm() < 1e-9*s.Norm() {
			given, givenVariances = append(given, s[axis]), append(givenVariances, row.Variance.Value)
		}
	}
	spacings := plotSpacings(shape, first, unit, given)
	exact, approximate := make([]float64, len(spacings)), make([]float64, len(spacings))
	parallel.For(r.options.Threads, len(spacings), func(_, i int) {
		mesh := first
		mesh.Spacing = unit.Scale(spacings[i])
		exact[i], approximate[i] = math.NaN(), Approximation(shape, mesh).Sum()
		if k := slices.Index(given, spacings[i]); k >= 0 {
			exact[i] = givenVariances[k]
		} else if v, err := Variance(shape, mesh, Effort{Sketch: true}); err == nil {
			exact[i] = v.Value
		}
	})
	name := sizeName(shape.Dim())
	label := fmt.Sprintf("spacing %c, in meshes like %s", "ABC"[axis], output.Place(first.Spacing, shape.Dim()))
	p := plot.New(fmt.Sprintf("Geometric error of the %s (%.6g)", name, shape.Size()), label, "variance of the "+name)
	if plot.Log(&p.Y); spacings[len(spacings)-1] > 20*spacings[0] {
		plot.Log(&p.X)
	}
	figure := plot.NewFigure(p)
	figure.Key("exact", plot.Line(p, spacings, exact, plot.Colour(0)))
	figure.Key("Matheron's approximation", plot.Dashed(p, spacings, approximate, plot.Colour(1)))
	figure.Key("meshes in the table", plot.Points(p, given, givenVariances, plot.Ink()))
	return figure
}

// plotSpacings goes from a fine mesh, or the finest given, to one that is wider than the shape.
func plotSpacings(shape Shape, mesh Mesh, unit geom.Vec, given []float64) []float64 {
	across, count := math.Inf(1), 600
	for k, axis := range mesh.Axes() {
		if unit[k] > 0 {
			across = min(across, shape.Width(axis)/unit[k])
		}
	}
	if shape.Dim() == 3 {
		count = 80
	}
	from, to := max(min(slices.Min(given), across/10), across/300), max(slices.Max(given), 1.4*across)
	spacings := slices.Clone(given)
	for i := range count + 1 {
		spacings = append(spacings, from*math.Pow(to/from, float64(i)/float64(count)))
	}
	slices.Sort(spacings)
	return spacings
}

// Figure draws a curve for each axis. It has none for shifts that were given.
func (c *CovariogramResult) Figure() *plot.Figure {
	p := plot.New("Geometric covariogram", "shift", sizeName(c.dim)+" in common")
	figure := plot.NewFigure(p)
	for k, axis := range c.axes {
		var x, y []float64
		for i := k * (covariogramSteps + 1); len(x) <= covariogramSteps; i++ {
			x, y = append(x, c.Shifts[i].Norm()), append(y, c.Values[i].Value)
		}
		label := fmt.Sprintf("azimuth %g", lattice.Azimuth(axis, 6))
		if k == 2 {
			label = "vertical"
		}
		figure.Key(label, plot.Line(p, x, y, plot.Colour(k)))
	}
	return figure
}

// Figure maps holes, positive cells and their outline; in 3-D, on a few levels spread through the body.
func (r *HolesResult) Figure() *plot.Figure {
	const mostLevels = 6
	d, occupied := r.drilling, map[int]bool{}
	for _, node := range d.Positives {
		occupied[node[2]] = true
	}
	levels, figure := slices.Sorted(maps.Keys(occupied)), plot.NewFigure()
	shown := min(len(levels), mostLevels)
	for i := range shown {
		level, title := levels[(2*i+1)*len(levels)/(2*shown)], "Positive cells and their outline"
		if len(d.Mesh.Basis) == 3 {
			title = "Level " + output.Readable(math.Round(100*d.Mesh.Place(Node{2: level})[2])/100)
		}
		p := plot.New(title, "x", "y")
		d.drawCells(figure, p, level)
		d.drawHoles(figure, p, level)
		figure.AddMap(p)
	}
	return figure
}

func (d *Drilling) drawCells(figure *plot.Figure, p *plot.Panel, level int) {
	// place gives the map's coordinates of points in cells from a node. Holes along a line get square cells.
	place := func(node Node, offsets ...geom.Vec) (x, y []float64) {
		for _, offset := range offsets {
			at := d.Mesh.Place(node).Add(d.Mesh.At(offset).Sub(d.Mesh.Origin))
			if len(d.Mesh.Basis) == 1 {
				at[1] = offset[1] * d.Mesh.Cell()
			}
			x, y = append(x, at[0]), append(y, at[1])
		}
		return x, y
	}
	for _, node := range d.Positives {
		if node[2] == level {
			x, y := place(node, []geom.Vec{{-0.48, -0.48}, {0.48, -0.48}, {0.48, 0.48}, {-0.48, 0.48}}...)
			figure.Key("positive cell", plot.Area(p, x, y, plot.Faint(plot.Colour(0), 0.25)))
		}
	}
	for _, side := range d.Outline {
		if side.Inner[2] != level || side.Axis == 2 {
			continue
		}
		var middle, half geom.Vec
		middle[side.Axis], half[1-side.Axis] = float64(side.Outer[side.Axis]-side.Inner[side.Axis])/2, 0.5
		if x, y := place(side.Inner, middle.Sub(half), middle.Add(half)); side.Open {
			figure.Key("outline, with no hole beyond", plot.Line(p, x, y, plot.Colour(1)))
		} else {
			figure.Key("outline", plot.Line(p, x, y, plot.Ink()))
		}
	}
}

func (d *Drilling) drawHoles(figure *plot.Figure, p *plot.Panel, level int) {
	for _, positive := range []bool{false, true} {
		var x, y []float64
		for i, point := range d.Mesh.Points {
			if d.positiveHole[i] == positive && d.Mesh.Nodes[i][2] == level {
				x, y = append(x, point[0]), append(y, point[1])
			}
		}
		if positive {
			figure.Key("positive hole", plot.Points(p, x, y, plot.Colour(0)))
		} else if x != nil {
			figure.Key("negative hole", plot.Points(p, x, y, plot.Faint(plot.Grey(), 0.6)))
		}
	}
}
