package audit

import (
	"cmp"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/qaqc"
	"geostat/internal/report"
	"geostat/internal/report/audit/drawing"
	"geostat/internal/variogram"
)

// The suffixes of a metal's columns that a page reads, beside those of the check estimates; and the column of the
// drillhole spacing.
const (
	Lower, Upper, Slope = "_lower", "_upper", "_slope"
	Spacing             = "spacing"
)

// Data is what a page is made from. All but the Estimate, the Metals and the Parts may be left out.
type Data struct {
	// Estimate is that of the grade that the cut-off is on, with a density. Its Model has the other columns.
	Estimate     *blockmodel.Estimate
	Metals       []Metal
	DomainColumn string       // of the blocks
	Parts        report.Parts // each metal, in each domain if the samples have domains too
	Composites   *Composites
	Continuity   []Continuity
	Validations  []Validation
	Totals       *Totals
	Solids       []Solid
	Topography   *geom.Surface
	Pit          Pit
	Controls     []*qaqc.Result
	Method       Method

	Files []File
	Runs  []Run
	Log   diag.Log // the messages that came with the data, with their remedies
}

// err returns any error that cut a reading of the estimates short.
func (d *Data) err() error {
	err := d.Estimate.Err()
	for _, m := range d.Metals {
		if m.Estimate != nil {
			err = cmp.Or(err, m.Estimate.Err())
		}
	}
	return err
}

// Metal is a variable whose grade and metal are reported.
type Metal struct {
	report.Metal
	Estimate *blockmodel.Estimate // nil if no block has it. Its Model has the labels, and the grade of the cut-off.
}

// Continuity is the variogram and the model of a metal in a domain. Either may be nil.
type Continuity struct {
	Metal     string
	Domain    string // "" for all the blocks
	Model     *model.Model
	Set       *model.Set // that the Model is from; may be nil
	Variogram *variogram.Result
}

// Solid is the wireframe of a domain.
type Solid struct {
	drawing.Solid
	Origin string // how it was made, in words; "" if that is not known
}

// Method is what the record of the earlier steps tells of how the estimate was made.
type Method struct {
	Compositing string   // in sentences
	Kriging     []string // a sentence for each way in which some of the blocks were estimated
	Searches    []Search
	Formulas    []string // of the grade that the cut-off is on, and of the metals that were calculated
	Rules       []Rule
	Validation  string // what each sample was estimated without, or from, as a clause

	// The confidence of the limits, from 0 to 1; 0 if it is not known.
	BlockConfidence, TotalConfidence float64
}

// Search is the neighbourhood of a metal in a domain. A number that was not set is NaN.
type Search struct {
	Metal, Domain   string
	Radii, Angles   [3]float64
	Passes, Min     string // lists, with an element a pass
	Max, MaxPerHole float64
	Other           string // further limits, in words
}

// Rule gives a class to the blocks that meet its conditions, and no earlier rule.
type Rule struct{ Class, Conditions string }

// CanCheckSmoothing reports whether some part has a model, and samples or a nearest-neighbour estimate.
func (d *Data) CanCheckSmoothing() bool { return slices.ContainsFunc(d.Parts.List, canCheckSmoothing) }

func canCheckSmoothing(p report.Part) bool {
	return p.Variogram != nil && (p.Samples != nil || blockmodel.Find(p.Model, p.Variable+report.Nearest) != "")
}

// Options describe a page.
type Options struct {
	Title, Version string
	Cutoff         float64   // of the resource table
	Cutoffs        []float64 // of the sensitivity; none takes report.RoundCutoffs
	CutoffUnit     string    // of a grade that is none of the metals
	By             string    // the column of the classes
	Provisional    bool      // the classes come from an automatic rule
	Assumed        []string
	Sections       []drawing.Plane // none draws them through the ore
	Rescale        bool            // as in report.SmoothingOptions
	Threads        int

	Where       []string // the conditions that chose the blocks, to be stated
	SomeSamples bool     // conditions chose the samples too
	// These word a message and an error with any remedy, for the record. Set both, or neither for the text alone.
	Describe func(diag.Message) string
	Explain  func(error) string
}
