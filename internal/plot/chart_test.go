package plot

import (
	"bytes"
	"encoding/xml"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

func sampler() *Figure {
	x := []float64{0, 10, 20, 40, 80}
	curve := New("Cu <b> & γ, Größe\x01", "distance (m)", "γ (%²)")
	f := NewFigure(curve)
	f.Title = "Sampler"
	f.Key("band", Band(curve, x, []float64{0, 0.3, 0.5, 0.7, 0.8}, []float64{0.2, 0.6, 0.9, 1.1, 1.2}, Colour(0)))
	f.Key("model", Line(curve, x, []float64{0.1, 0.45, 0.7, 0.9, 1}, Colour(0)))
	f.Key("data", Points(curve, x, []float64{math.NaN(), 0.5, 0.6, 1, 0.95}, Colour(1)))
	f.Key("sill", Horizontal(curve, 1, Grey()))
	plan := New("Plan", "east", "north")
	Points(plan, []float64{512000, 512400}, []float64{7012000, 7012900}, Ramp(0.3))
	Label(plan, 512000, 7012000, "DH1")
	f.AddMap(plan)
	f.ColourBar("grade", 0, 2.5)
	bars := New("Histogram", "grade", "count")
	Log(&bars.X)
	Bars(bars, []float64{0, 0.1, 0.3, 1, 3, 10}, []float64{1, 5, 12, 7, 2}, Colour(0))
	f.Add(bars)
	empty := New("Empty", "", "")
	Log(&empty.Y)
	Line(empty, []float64{1}, []float64{0}, Ink())
	f.Add(empty)
	return f
}

func written(t *testing.T, f *Figure, format string) []byte {
	t.Helper()
	var buf bytes.Buffer
	if err := f.Write(&buf, format); err != nil {
		t.Fatal(err)
	}
	return buf.Bytes()
}

func TestFormatsAreRepeatable(t *testing.T) {
	f := sampler()
	for format, start := range map[string]string{"svg": "<svg", "png": "\x89PNG", "pdf": "%PDF"} {
		first := written(t, f, format)
		if !bytes.HasPrefix(first, []byte(start)) || !bytes.Equal(first, written(t, f, format)) {
			t.Errorf("%s: starts with %q, or differs the second time", format, first[:4])
		}
	}
}

func TestTextStaysText(t *testing.T) {
	var svg struct {
		Text []string `xml:"g>text"`
	}
	if err := xml.Unmarshal(written(t, sampler(), "svg"), &svg); err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(svg.Text, "Cu <b> & γ, Größe ") {
		t.Errorf("the title is not among %q", svg.Text)
	}
}

func TestTickLabels(t *testing.T) {
	for _, c := range []struct {
		ticker    plot.TickerFunc
		low, high float64
		want      string
	}{
		{roundTicks, 7011950, 7012900, "7012000 7012200 7012400 7012600 7012800"},
		{roundTicks, -0.1, 0.3, "-0.1 0 0.1 0.2 0.3"},
		{roundTicks, 1, 1, ""},
		{logTicks, 0.1, 10, "0.1 0.2 0.5 1 2 5 10"},
	} {
		var labels []string
		for _, tick := range c.ticker.Ticks(c.low, c.high) {
			if !tick.IsMinor() {
				labels = append(labels, tick.Label)
			}
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%g to %g: got %q, want %q", c.low, c.high, got, c.want)
		}
	}
}

func TestMapsHaveOneScale(t *testing.T) {
	p := New("", "east", "north")
	Line(p, []float64{0, 100}, []float64{0, 900}, Ink())
	c := draw.New(vgsvg.New(400, 300))
	equalise(p, c)
	data := p.DataCanvas(c)
	x, y := p.Transforms(&data)
	if ratio := float64((x(100) - x(0)) / (y(100) - y(0))); math.Abs(ratio-1) > 0.005 {
		t.Errorf("a square is %g times as wide as it is high", ratio)
	}
}
