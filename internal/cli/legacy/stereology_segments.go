package legacy

import (
	"math"
	"slices"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/plot"
	"geostat/internal/stereology"
)

const (
	// Segments in the top quarter of the lengths sought are poorly known; more than this share of them gets a warning.
	segmentsLongShare = 0.05
	segmentsBadMisfit = 0.05
)

type segmentsOptions struct {
	stereologyFlags
	circle, disc, phi string
}

func NewSegmentsCommand(a *cli.App) *cobra.Command {
	var o segmentsOptions
	cmd := &cobra.Command{
		Use:   "segments FILE --var DIAMETER",
		Short: "Find the number and lengths of short cracks that are mixed with long lines",
		Long: `A map shows short segments, such as cracks, strewn at random among long lines, such as faults.
For each of several diameters, FILE gives how often a circle put down at random touches nothing,
and how often the whole disc does. A line that touches one touches both, so
phi = ln(circle / disc) depends on the segments alone: it is the mean number wholly inside a disc.
From it this finds their number and lengths. The largest disc should be twice the longest segment.

Columns, for each class of length:
  from, to, length  its ends and its middle
  number_per_area   segments per unit area
  share             of all the segments
With --summary:
  mean_length, number_per_area, median_length, sd_length, length_per_area, and misfit: the root
  mean square of fitted minus measured phi, over the largest phi`,
		Example: `  # Synthetic: of 10000 circles and discs of each diameter, those that touch nothing.
  printf 'd,circle,disc\n0.5,8980,8980\n1,7906,7906\n1.5,6871,6842\n2,5943,5808\n2.5,5169,4834\n3,4555,3945\n3.5,4041,3158\n4,3592,2478\n5,2846,1439\n6,2259,773\n' | geostat stereology segments - --var d --plot segments.svg`,
		Args: cli.OneFile("table of circles and discs"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.String(&o.variable, "var", "the `COLUMN` of the diameters")
	o.circle = "circle"
	flags.String(&o.circle, "circle", "the `COLUMN` of the share, or the count, of circles that touch nothing")
	o.disc = "disc"
	flags.String(&o.disc, "disc", "the same `COLUMN` for discs")
	flags.String(&o.phi, "phi", "a `COLUMN` that holds ln(circle / disc), in place of those two")
	o.add(cmd)
	return cmd
}

// curve reads phi at each diameter.
func (o *segmentsOptions) curve(a *cli.App, path string) (t *table.Table, diameters, phi []float64, err error) {
	const wanted = "a share or a count above 0"
	positive := func(x float64) bool { return x > 0 }
	more := []stereologyColumn{{o.circle, wanted, positive}, {o.disc, wanted, positive}}
	if o.phi != "" {
		if err := a.Refuse("with --phi", "circle", "disc"); err != nil {
			return nil, nil, nil, err
		}
		more = []stereologyColumn{{o.phi, "a number", func(x float64) bool { return !math.IsNaN(x) }}}
	}
	t, columns, err := o.read(a, path, more...)
	if err != nil {
		return nil, nil, nil, err
	}
	if phi = columns[1]; o.phi == "" {
		for i, disc := range columns[2] {
			phi[i] = math.Log(phi[i]) - math.Log(disc)
		}
	}
	return t, columns[0], phi, nil
}

func (o *segmentsOptions) run(a *cli.App, path string) error {
	if err := o.check(a); err != nil {
		return err
	}
	t, diameters, phi, err := o.curve(a, path)
	if err != nil {
		return err
	}
	p, fitted, err := stereology.Segments(diameters, phi)
	if err != nil {
		return t.Errorf(-1, -1, "%w", err)
	}
	edges, err := o.classes(p.Largest())
	if err != nil {
		return err
	}
	misfit := floats.Distance(fitted, phi, 2) / math.Sqrt(float64(len(phi))) / slices.Max(phi)
	segmentsRemark(a, p, misfit)
	classes := output.NewTable("from", "to", "length", "number_per_area", "share")
	for i, to := range edges[1:] {
		number := stereologyTidy(p.Total(), p.Between(edges[i], to))[0]
		classes.Add(output.Nums(edges[i], to, (edges[i]+to)/2, number, number/p.Total())...)
	}
	summary := output.NewTable("mean_length", "number_per_area", "median_length", "sd_length", "length_per_area", "misfit")
	summary.Add(output.Nums(p.Mean(), p.Total(), stereologyMedian(p), p.Deviation(), p.Mean()*p.Total(), misfit)...)
	return o.write(a, classes, summary, func(v *stereologyView) {
		panel := plot.New("Segments inside a disc", "diameter of disc", "ln(circle / disc)")
		x := floats.Span(make([]float64, 100), 0, slices.Max(diameters))
		v.Key("fitted", plot.Line(panel, x, stereology.Phi(p, x), plot.Colour(0)))
		v.Key("measured", plot.Points(panel, diameters, phi, plot.Colour(1)))
		v.Add(panel)
		v.bars("Segments", "length", "number per unit area in class", "number_per_area", "estimated", 0)
	})
}

func segmentsRemark(a *cli.App, p stereology.Population, misfit float64) {
	a.Notef("segments longer than %.3g cannot be seen with these discs, and are not counted", p.Largest())
	if long := p.Between(0.75*p.Largest(), p.Largest()) / p.Total(); long > segmentsLongShare {
		a.Warnf("%.0f%% of the segments are nearly as long as the largest disc, so their number is poorly known; measure with larger discs", 100*long)
	}
	if misfit > segmentsBadMisfit {
		a.Warnf("no population of segments fits the curve well; see it with --plot")
	}
}
