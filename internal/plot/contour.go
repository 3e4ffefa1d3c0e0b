package plot

import (
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Contours draws about a dozen labelled level lines of a function whose value at x[i], y[j] is z[i][j].
// The values must be finite, and x and y increasing. The levels are round, and divide the grid into similar areas.
func Contours(p *Panel, x, y []float64, z [][]float64, c color.Color) {
	p.Add(&contours{x, y, z, draw.LineStyle{Color: c, Width: 1}})
}

type contours struct {
	x, y  []float64
	z     [][]float64
	style draw.LineStyle
}

func (g *contours) DataRange() (xmin, xmax, ymin, ymax float64) {
	return g.x[0], g.x[len(g.x)-1], g.y[0], g.y[len(g.y)-1]
}

func (g *contours) Plot(c draw.Canvas, p *Panel) {
	toX, toY := p.Transforms(&c)
	place := func(i, j int) vg.Point { return vg.Point{X: toX(g.x[i]), Y: toY(g.y[j])} }
	var labels []contourLabel
	for _, level := range roundLevels(slices.Concat(g.z...), 12) {
		for _, line := range g.trace(level, place) {
			c.StrokeLines(g.style, line)
			if label, ok := placeLabel(strconv.FormatFloat(level, 'g', 10, 64), line, c.Rectangle, labels); ok {
				labels = append(labels, label)
			}
		}
	}
	for _, label := range labels {
		c.SetColor(color.White)
		c.Fill(label.box.Path())
		c.FillText(TextStyle(labelSize), label.box.Min.Add(vg.Point{X: 1}), label.text)
	}
}

// roundLevels returns the roundest number near each of n quantiles. It sorts the values.
func roundLevels(values []float64, n int) (levels []float64) {
	slices.Sort(values)
	quantile := func(k float64) float64 { return values[int(k/float64(n)*float64(len(values)-1))] }
	for k := range n {
		low, high := quantile(float64(k)+0.2), quantile(float64(k)+0.8)
		if high-low <= 1e-5*math.Abs(high) { // a plateau, where a line would trace only noise
			continue
		}
		for step := roundStep(10 * (high - low)); ; step = roundStep(0.39 * step) {
			if level := math.Round(quantile(float64(k)+0.5)/step)*step + 0; level >= low && level <= high {
				levels = append(levels, level)
				break
			}
		}
	}
	return slices.Compact(levels)
}

// gridEdge joins two neighbouring nodes, the lower first.
type gridEdge [2][2]int

// trace returns the lines of a level. Each cell is cut in two triangles, which a level crosses in one way only.
func (g *contours) trace(level float64, place func(i, j int) vg.Point) (lines [][]vg.Point) {
	excess := func(node [2]int) float64 { return g.z[node[0]][node[1]] - level }
	var crossed []gridEdge
	links := map[gridEdge][]gridEdge{}
	for i := range len(g.x) - 1 {
		for j := range len(g.y) - 1 {
			for _, corner := range [][2]int{{i + 1, j}, {i, j + 1}} {
				a, b := [2]int{i, j}, [2]int{i + 1, j + 1}
				ends := slices.DeleteFunc([]gridEdge{{a, corner}, {corner, b}, {a, b}}, func(e gridEdge) bool {
					return (excess(e[0]) > 0) == (excess(e[1]) > 0)
				})
				for k, e := range ends {
					crossed, links[e] = append(crossed, e), append(links[e], ends[1-k])
				}
			}
		}
	}
	// Open lines are followed from their ends, on the border; what remains are loops.
	slices.SortStableFunc(crossed, func(a, b gridEdge) int { return len(links[a]) - len(links[b]) })
	for _, e := range crossed {
		var line []vg.Point
		for more := len(links[e]) > 0; more; {
			t := vg.Length(excess(e[0]) / (excess(e[0]) - excess(e[1])))
			line = append(line, place(e[0][0], e[0][1]).Scale(1-t).Add(place(e[1][0], e[1][1]).Scale(t)))
			if more = len(links[e]) > 0; more {
				from, next := e, links[e][0]
				links[from] = links[from][1:]
				links[next] = slices.DeleteFunc(links[next], func(other gridEdge) bool { return other == from })
				e = next
			}
		}
		if line != nil {
			lines = append(lines, line)
		}
	}
	return lines
}

const labelSize = 7.5

type contourLabel struct {
	text string
	box  vg.Rectangle
}

// placeLabel finds the place nearest the middle of a line where a label stays in the panel and covers no other.
func placeLabel(text string, line []vg.Point, panel vg.Rectangle, others []contourLabel) (contourLabel, bool) {
	half := vg.Point{X: TextStyle(labelSize).Width(text)/2 + 1, Y: labelSize/2 + 0.5}
	below := func(a, b vg.Point, slack vg.Length) bool { return a.X < b.X+slack && a.Y < b.Y+slack }
	for step := range len(line) - 1 {
		at := line[len(line)/2+(step+1)/2*(1-step%2*2)]
		box := vg.Rectangle{Min: at.Sub(half), Max: at.Add(half)}
		covers := func(o contourLabel) bool { return below(box.Min, o.box.Max, 2) && below(o.box.Min, box.Max, 2) }
		if below(panel.Min, box.Min, 0) && below(box.Max, panel.Max, 0) && !slices.ContainsFunc(others, covers) {
			return contourLabel{text, box}, true
		}
	}
	return contourLabel{}, false
}
