package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/plot"
)

// The suffixes of the columns of the check estimates.
const (
	Nearest = "_nearest"
	IDW     = "_idw"
)

const (
	swathGap    = 10      // percent between the estimate's mean and the declustered one, past which there is a warning
	maxSlices   = 100_000 // along one direction
	usualSlices = 30
	sameLength  = 1e-3 // relative: other packages round their sides
)

// Axis is a direction of swaths.
type Axis struct {
	Name      string   // x, y, z, an azimuth, or AZIMUTH/DIP
	Direction geom.Vec // of length 1
	Width     float64  // of a slice; 0 chooses whole blocks, in up to 30 slices
}

// Bearing words an axis that is none of x, y and z.
func (a Axis) Bearing() string {
	azimuth, dip, dips := strings.Cut(a.Name, "/")
	if down, descends := strings.CutPrefix(dip, "-"); descends {
		return "azimuth " + azimuth + ", " + down + "° down"
	} else if dips && dip != "0" {
		return "azimuth " + azimuth + ", " + dip + "° up"
	}
	return "azimuth " + azimuth
}

// ModelAxes returns the axes of a model's grid.
func ModelAxes(e *blockmodel.Estimate) []Axis {
	axes := make([]Axis, e.Dim)
	for k := range axes {
		axes[k].Name, axes[k].Direction[k] = geom.AxisNames[k], 1
	}
	if e.Rotation.Tilted() {
		for k, direction := range e.Rotation.Axes() {
			azimuth, dip := geom.AzimuthDip(direction)
			azimuth, dip = math.Round(100*azimuth)/100, math.Round(100*dip)/100+0
			axes[k] = Axis{Name: output.JoinNumbers(azimuth) + "/" + output.JoinNumbers(dip), Direction: direction}
		}
	} else if azimuth := e.Rotation.Azimuth; azimuth != 0 && e.Dim > 1 {
		for k, azimuth := range []float64{azimuth + 90, azimuth} {
			axes[k] = Axis{Name: output.JoinNumbers(azimuth), Direction: geom.Direction(azimuth, 0)}
		}
	}
	return axes
}

// Series is a set of grades that is averaged by slices.
type Series struct {
	Label  string
	column string
	colour int
	suffix string // of the blocks' column
	all    Mean
}

// Mean returns the mean over the whole model.
func (s Series) Mean() float64 { return s.all.Value() }

// SwathResult holds the mean grades of slices.
type SwathResult struct {
	Series   []Series // of the blocks, the estimate first; then of the samples
	Swaths   []Swaths // by axis
	variable string
	ofBlocks int // how many series are of the blocks
	volume   float64
}

// Swaths are Count slices across an axis, of the Width that was used. Each holds its lower face, and the last both.
type Swaths struct {
	Axis
	Start float64
	Count int
	Means [][]Mean // by series, then by slice
}

// Swath averages an estimate by slices, with the check estimates that were read and the samples unless they are nil.
func Swath(e *blockmodel.Estimate, samples *Samples, axes []Axis) (*SwathResult, diag.Log, error) {
	r := &SwathResult{variable: e.Variable, Series: []Series{{Label: "estimate", column: "estimate"}}}
	for n, check := range [][2]string{{Nearest, "nearest neighbour"}, {IDW, "inverse distance"}} {
		if grades, err := e.Companion(check[0]); err != nil {
			return nil, nil, err
		} else if grades != nil {
			r.Series = append(r.Series, Series{Label: check[1], column: check[0][1:], colour: 2 + n, suffix: check[0]})
		}
	}
	r.ofBlocks = len(r.Series)
	var points []geom.Vec
	if samples != nil {
		points = samples.Points
	}
	spans := spansOf(e, axes)
	for k, axis := range axes {
		if !(math.Abs(axis.Direction.Norm()-1) < 1e-9) {
			return nil, nil, diag.Invalidf("the direction of the axis %s needs a length of 1", axis.Name)
		}
		swaths, err := newSwaths(spans[k], axis, points)
		if err = cmp.Or(e.Err(), err); err != nil {
			return nil, nil, err
		}
		for range r.Series {
			swaths.Means = append(swaths.Means, make([]Mean, swaths.Count))
		}
		r.Swaths = append(r.Swaths, swaths)
	}
	for b := range e.InBatches() {
		r.addBlocks(b, spans)
	}
	if err := e.Err(); err != nil {
		return nil, nil, err
	}
	if samples != nil {
		r.addSamples(Series{Label: "samples", column: "sample_mean", colour: 1}, samples, nil)
	}
	if samples != nil && samples.Declustered != nil {
		series := Series{Label: "declustered samples", column: "declustered_mean", colour: 4}
		r.addSamples(series, samples, samples.Declustered)
	}
	log := diag.Log{{Severity: diag.Note, Code: Finding, Text: r.statement()}}
	if last := r.Series[len(r.Series)-1]; samples != nil && samples.Declustered != nil {
		if gap := math.Abs(PercentChange(last.Mean(), r.Series[0].Mean())); gap > swathGap {
			log.Warnf(SwathsDiffer, "the estimate's mean is %.0f%% from the declustered samples': it is biased, "+
				"or the cells are smaller than the widest spacing of the holes", gap)
		}
	}
	return r, log, nil
}

func (r *SwathResult) addBlocks(b *blockmodel.Estimate, spans []span) {
	r.volume += floats.Sum(b.Volumes)
	reaches := make([][]float64, len(spans))
	for k, s := range spans {
		if s.shortest < s.longest*(1-sameLength) {
			reaches[k] = reachesOf(&b.Blocks, r.Swaths[k].Direction)
		}
	}
	for n := range r.Series {
		series, grades := &r.Series[n], b.Grades
		if series.suffix != "" {
			grades, _ = b.Companion(series.suffix) // that of all the blocks has passed
		}
		for i, grade := range grades {
			series.all.add(b.Volumes[i], grade)
		}
		for k, s := range r.Swaths {
			s.add(s.Means[n], b.Centres, reaches[k], grades, b.Volumes)
		}
	}
}

// addSamples adds a series, whose weights are nil if the samples weigh alike.
func (r *SwathResult) addSamples(series Series, samples *Samples, weights []float64) {
	grades := samples.Values[0]
	series.all = Mean{Count: len(grades), Weight: 1, Sum: stat.Mean(grades, weights)}
	r.Series = append(r.Series, series)
	for k, s := range r.Swaths {
		means := make([]Mean, s.Count)
		s.add(means, samples.Points, nil, grades, weights)
		r.Swaths[k].Means = append(s.Means, means)
	}
}

// statement gives the means over the whole model, and how far the estimate is from each.
func (r *SwathResult) statement() string {
	estimate, text := r.Series[0].Mean(), ""
	for _, series := range r.Series[1:] {
		if mean := series.Mean(); mean == 0 {
			text += "; " + series.Label + " 0"
		} else if series.all.Count > 0 {
			text += fmt.Sprintf("; %+.1f%% on %s (%s)",
				PercentChange(mean, estimate), series.Label, output.Readable(mean))
		}
	}
	return fmt.Sprintf("the estimate's mean %s is %s%s", r.variable, output.Readable(estimate), text)
}

// Table returns a row for each axis and slice.
func (r *SwathResult) Table() *output.Table {
	t := output.NewTable()
	for _, axis := range r.Swaths {
		for i, own := range axis.Means[0] {
			var row output.Row
			row.Add("axis", output.Text(axis.Name))
			row.Numbers("from to blocks share", axis.Face(i), axis.Face(i+1), float64(own.Count), own.Weight/r.volume)
			for n, means := range axis.Means {
				if n == r.ofBlocks {
					row.Add("samples", output.Int(means[i].Count))
				}
				row.Number(r.Series[n].column, means[i].Value())
			}
			row.AddTo(t)
		}
	}
	return t
}

// Figure draws a panel an axis. Bars along its foot show where the samples are, or else the volume.
func (r *SwathResult) Figure() *plot.Figure {
	figure := r.newFigure()
	r.draw(figure, "")
	return figure
}

func (r *SwathResult) newFigure() *plot.Figure {
	return &plot.Figure{Columns: min(3, len(r.Swaths)), Width: 310, Height: 260}
}

func (r *SwathResult) draw(figure *plot.Figure, part string) {
	barLabel, barSeries := "volume, not to scale", 0
	if len(r.Series) > r.ofBlocks {
		barLabel, barSeries = "number of samples, not to scale", r.ofBlocks
	}
	for _, axis := range r.Swaths {
		title := axis.Name
		if !slices.Contains(geom.AxisNames, title) {
			title = axis.Bearing()
		}
		heading := fmt.Sprintf("Along %s, slices of %.4g", title, axis.Width)
		panel := plot.New(prefixed(part, heading), title, r.variable)
		faces := floats.Span(make([]float64, axis.Count+1), axis.Face(0), axis.Face(axis.Count))
		middles, heights := make([]float64, axis.Count), make([]float64, axis.Count)
		for i := range middles {
			middles[i], heights[i] = faces[i]+axis.Width/2, axis.Means[barSeries][i].Weight
		}
		grades, top := make([][]float64, len(r.Series)), 0.0
		for n, means := range axis.Means {
			for _, mean := range means {
				if grades[n] = append(grades[n], mean.Value()); mean.Count > 0 {
					top = max(top, math.Abs(mean.Value()))
				}
			}
		}
		floats.Scale(top/4/cmp.Or(floats.Max(heights), 1), heights)
		bars := plot.Bars(panel, faces, heights, plot.Faint(plot.Grey(), 0.25))
		for n, series := range slices.Backward(r.Series) {
			switch y, colour := grades[n], plot.Colour(series.colour); {
			case n >= r.ofBlocks:
				figure.Key(series.Label, plot.Dashed(panel, middles, y, colour), plot.Points(panel, middles, y, colour))
			case axis.Count == 1:
				figure.Key(series.Label, plot.Line(panel, faces, slices.Repeat(y, 2), colour))
			default:
				line := plot.Line(panel, middles, y, colour)
				if line.Width = 2.2; n > 0 {
					line.Width = 1
				}
				figure.Key(series.Label, line)
			}
		}
		figure.Key(barLabel, bars)
		figure.Add(panel)
	}
}

// PartSwaths are the swaths of each variable in each domain.
type PartSwaths struct{ checked[*SwathResult] }

// SwathParts is Swath for each part, whose slices are its own.
func SwathParts(p Parts, axes []Axis) (PartSwaths, diag.Log, error) {
	c, log, err := checkEach(p, func(part Part) (*SwathResult, diag.Log, error) {
		return Swath(part.Estimate, part.Samples, axes)
	})
	return PartSwaths{c}, log, err
}

// Table returns a row for each part, axis and slice.
func (p PartSwaths) Table() *output.Table { return p.join((*SwathResult).Table) }

// Figure draws a row of panels for each part.
func (p PartSwaths) Figure() *plot.Figure {
	figure := p.Results[0].newFigure()
	for n, r := range p.Results {
		r.draw(figure, p.all.title(p.Parts[n]))
	}
	return figure
}
