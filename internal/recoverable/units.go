package recoverable

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/report"
	"geostat/internal/sample"
)

const (
	// MaxUnits is the most units in one panel.
	MaxUnits = 100_000

	sideSlack = 1e-3 // lets 3.333 divide 10
)

// Options describe the units. Only SMU is required.
type Options struct {
	Cutoffs      []float64 // of the figure; nil for round ones
	SMU          geom.Vec  // the sides of a selective mining unit
	Correlations []float64 // of each other metal with the main one; nil takes those of the samples
	Rescale      bool      // scale the samples to the panels' mean
	Plot         bool      // keep the main grade of every unit, for Figure
	Threads      int
}

// Units is a prepared uniform conditioning.
type Units struct {
	Options
	panels    *blockmodel.Blocks // all of them, estimated or not
	given     geom.Vec           // the sides, on the axes where the panels have none
	variables []string
	grades    [][]float64 // by variable, then by panel
	spreads   [][]float64 // the same: ρ √(r² - R²)
	domains   []*domain
	domainOf  []int                 // by panel; -1 leaves its grades to its units
	cells     map[int][]cell        // by the number of units in a panel
	plotted   []blockmodel.Estimate // by domain: the grades and tonnes of its units
}

// New prepares to condition the panels of one block model. The parts need their samples and models, and those of the
// main metal come first. Of several parts, one that cannot be conditioned keeps the panels' grades, with a warning.
func New(parts report.Parts, o Options) (*Units, diag.Log, error) {
	first := parts.List[0]
	u := &Units{Options: o, panels: first.Model.Blocks, cells: map[int][]cell{}}
	u.Threads = max(1, o.Threads)
	copy(u.given[:], first.Mass.Size)
	for _, part := range parts.List {
		if !slices.Contains(u.variables, part.Variable) {
			grades := part.Model.Values[part.Variable]
			u.variables, u.grades = append(u.variables, part.Variable), append(u.grades, grades)
			u.spreads = append(u.spreads, make([]float64, len(grades)))
		}
	}
	if n := len(o.Correlations); n > 0 && (n != len(u.variables)-1 || floats.Norm(o.Correlations, math.Inf(1)) > 1) {
		return nil, nil, diag.Invalidf("each metal after the first needs one correlation, from -1 to 1")
	}
	log, err := u.checkSides(first.Model)
	if err != nil {
		return nil, log, err
	}
	if domains, _ := report.DomainsOf(first.Estimate, "", nil); parts.Column == "" && len(domains) > 1 {
		log.Warnf(PooledDomains, "the panels are of %d domains, which share one histogram", len(domains))
	}
	notes, err := u.conditionParts(parts)
	return u, append(log, notes...), err
}

func (u *Units) conditionParts(parts report.Parts) (log diag.Log, failure error) {
	u.domainOf = slices.Repeat([]int{-1}, len(u.panels.Centres))
	var labels []string // of u.domains
	for _, part := range parts.List {
		v, d := slices.Index(u.variables, part.Variable), &domain{main: part, laws: make([]law, len(u.variables))}
		if n := sample.FindName(labels, part.Domain); v > 0 && n < 0 {
			continue // there is no main metal to follow
		} else if v > 0 {
			d = u.domains[n]
		}
		notes, err := u.condition(d, v, part)
		title := model.Title(part.Domain, part.Variable)
		for _, m := range notes {
			m.Text = title + ": " + m.Text
			log.Add(m)
		}
		switch {
		case err != nil && (diag.IsInvalid(err) || v == 0 && parts.Column == ""):
			return log, err
		case err != nil:
			failure = cmp.Or(failure, fmt.Errorf("%s: %w", title, err))
			code := Unconditioned
			if coded := diag.Chain(err); coded != nil && coded[0].Code == FewPairs {
				code = FewPairs
			}
			log.Warnf(code, "%s: the units keep their panel's grade, since %v", title, err)
		case v == 0:
			for _, row := range part.Rows {
				u.domainOf[row] = len(u.domains)
			}
			u.domains, labels = append(u.domains, d), append(labels, part.Domain)
		}
	}
	if u.domains == nil {
		return log, failure
	}
	if rest := len(slices.DeleteFunc(slices.Clone(u.domainOf), func(n int) bool { return n >= 0 })); rest > 0 {
		log.Notef("the units of %s left out are written too, with their panel's grade if it has one",
			diag.Count(rest, "panel"))
	}
	return log, nil
}

// sides returns those of a panel, and its number of units along each. It returns one unit for a panel that lacks its
// place or a side, which has no estimate.
func (u *Units) sides(panel int) (size geom.Vec, counts [3]int) {
	counts = [3]int{1, 1, 1}
	for k := range u.panels.Dim {
		if size[k] = u.given[k]; size[k] == 0 && u.panels.Sizes != nil {
			size[k] = u.panels.Sizes[panel][k]
		}
	}
	if size.Norm()+u.panels.Centres[panel].Norm() <= geom.MaxLength {
		for k := range u.panels.Dim {
			counts[k] = int(max(1, min(MaxUnits+1, math.Round(size[k]/u.SMU[k]))))
		}
	}
	return size, counts
}

// checkSides refuses a unit that does not divide the largest panels, and warns of smaller ones.
func (u *Units) checkSides(w *blockmodel.Weighed) (log diag.Log, err error) {
	dim, name := u.panels.Dim, u.panels.Name()
	if !(slices.Min(u.SMU[:dim]) > 0) {
		return nil, diag.Invalidf("a unit needs %s", diag.Count(dim, "positive side"))
	}
	for panel := range u.panels.Centres {
		_, counts := u.sides(panel)
		if n := counts[0] * counts[1] * counts[2]; n > MaxUnits {
			return nil, TooManyUnits.Invalidf("a panel of %s would hold over %d units", name, MaxUnits)
		} else if u.cells[n] == nil {
			u.cells[n] = sliceNormal(n)
		}
	}
	var largest geom.Vec
	for _, panel := range w.Estimated {
		size, _ := u.sides(panel)
		_, largest = geom.Bounds([]geom.Vec{largest, size})
	}
	units, panels := report.SizeText(u.SMU, dim), report.SizeText(largest, dim)
	switch {
	case largest == geom.Vec{}:
		return nil, blockmodel.NoSides.Invalidf("the panels of %s are points", name)
	case !divides(u.SMU, largest, dim):
		return nil, UnevenUnits.Invalidf("units of %s do not divide the panels of %s, which are %s",
			units, name, panels)
	case divides(largest, u.SMU, dim):
		return nil, UnevenUnits.Invalidf("the panels of %s are no larger than units of %s", name, units)
	}
	var all, uneven float64
	for _, panel := range w.Estimated {
		size, counts := u.sides(panel)
		if all += w.Tonnes[panel]; !divides(u.SMU, size, dim) || counts == [3]int{1, 1, 1} {
			uneven += w.Tonnes[panel]
		}
	}
	if uneven > 0 {
		log.Warnf(SmallPanels, "%.3g%% of the tonnes are in sub-blocks that do not hold two or more whole units; "+
			"each is cut into the nearest number of equal parts, or stays whole", 100*uneven/all)
	}
	return log, nil
}

func divides(unit, panel geom.Vec, dim int) bool {
	for k := range dim {
		if n := panel[k] / unit[k]; math.Abs(n-math.Round(n)) > sideSlack*n {
			return false
		}
	}
	return true
}
