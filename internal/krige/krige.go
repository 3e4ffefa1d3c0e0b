package krige

import (
	"errors"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/krige/search"
	"geostat/internal/model"
)

// MaxSamples is the most samples in a system that is factored. Such a system takes 1.8 GB.
const MaxSamples = 15_000

// The codes of New's errors.
const (
	TooManySamples diag.Code = "too-many-samples" // a unique neighbourhood is over MaxSamples; use a moving one
	NeedsDrift     diag.Code = "needs-drift"      // the model needs at least a linear drift
	NeedsSegments  diag.Code = "needs-segments"   // the samples must be segments, all with a length
	NotConverged   diag.Code = "not-converged"    // a unique neighbourhood over MaxSamples could not be solved
)

// Plan is everything that decides the estimates.
type Plan struct {
	Dim      int
	Samples  []Samples        // by variable; several make it cokriging
	Models   [][]model.Model  // by pair of variables
	Means    []float64        // by variable, for simple kriging; nil for unknown means
	Drift    int              // the degree of the drift in the coordinates, up to 2
	Search   search.Options   // each variable has its own neighbourhood
	Searches []search.Options // by variable, in place of Search; may be nil
	Cells    [3]int           // the discretisation of blocks
	Exact    bool             // true averages over blocks, instead
	Rotation grid.Rotation    // of the blocks' sides
	Local    bool             // each target's Angles replace those of the searches and of every structure
	Threads  int              // for the unique neighbourhood's factorisation

	OfDrift   bool // estimate the drift at the targets, rather than the variable
	ValueOnly bool // only Value is wanted, which spares a unique neighbourhood the weights
}

// SearchOf returns the search of a variable.
func (p *Plan) SearchOf(v int) *search.Options {
	if p.Searches != nil {
		return &p.Searches[v]
	}
	return &p.Search
}

// Target is a block, a segment, or a point if it has neither size nor reach.
type Target struct {
	Centre, Size geom.Vec
	Reach        geom.Vec                 // from the middle of a segment to one end
	Angles       geom.Angles              // under a plan with local ones
	External     []float64                // the values of the external drift
	Skip         func(v, sample int) bool // samples to leave out of a moving neighbourhood; may be nil
}

// Status says whether a target was estimated, and if not, why.
type Status int

const (
	Estimated      Status = iota
	TooFew                // no pass found enough samples
	TooMany               // the search found more than MaxSamples
	IllConditioned        // the system is singular as far as rounding can tell, or its weights are unstable
	NoDrift               // the samples cannot carry the drift
	NoExternal            // the target has no value of the external drift
	Statuses              // the number of outcomes
)

// Result is the estimate of one variable at one target. Numbers that have no meaning are NaN.
type Result struct {
	Status          Status
	Value           float64
	Lowered         float64 // what the restriction of high grades took off the Value
	Variance        float64
	Efficiency      float64 // the kriging efficiency: 1 - Variance / the target's own variance
	Slope           float64 // the slope of regression of the true value on the estimate
	MeanDistance    float64 // of the variable's samples from the centre
	NegativeWeights float64 // their sum, over the variable's own samples
	Samples         int
	Holes           int
	Pass            int
	Crowded         bool    // as in search.Neighbourhood
	Far             bool    // all the samples lie beyond the search's Far
	Terms           []Terms // by variable; valid only during the call that delivers the result
}

// Clone returns a copy that outlives the call that delivered the result.
func (r *Result) Clone() *Result {
	clone := new(Result)
	clone.Set(r)
	return clone
}

// Set makes r such a copy of another, in its own memory if that is large enough.
func (r *Result) Set(other *Result) {
	terms := resize(r.Terms, len(other.Terms))
	for u, t := range other.Terms {
		terms[u] = Terms{append(terms[u].Samples[:0], t.Samples...), append(terms[u].Weights[:0], t.Weights...)}
	}
	*r = *other
	r.Terms = terms
}

// Terms are the samples of one variable that went into an estimate, and their weights.
type Terms struct {
	Samples []int32
	Weights []float64
}

// ErrIllConditioned is New's error when the system of a unique neighbourhood cannot be solved reliably.
var ErrIllConditioned = errors.New("the kriging system is ill-conditioned")

// Kriger estimates targets by a plan. It is safe for concurrent use, each thread with its own Worker.
type Kriger struct {
	Plan
	bounded    bool
	restricted bool // some search restricts high grades
	segments   bool // some samples have a reach
	structures []structure
	origin     geom.Vec // coordinates are taken from here, so that their leading digits cost no precision
	indexes    []*search.Index
	means      []float64 // each variable's known mean, or 0
	lo, hi     []float64 // each variable's extreme values
	unique     *system   // shared by all targets, if they all get all the samples
	dual       *dualForm // of the unique system, if the plan allows it
	iterative  iterative // in its place, over MaxSamples
}

// New prepares a plan. With a unique neighbourhood, it factors the system.
func New(plan Plan) (*Kriger, error) {
	k := &Kriger{Plan: plan, bounded: plan.Models[0][0].Bounded(), segments: plan.Samples[0].Reach != nil}
	if err := k.check(&plan.Models[0][0]); err != nil {
		return nil, err
	}
	lo, hi := geom.Bounds(plan.Samples[0].Points)
	k.origin = lo.Add(hi).Scale(0.5)
	k.structures, k.means = k.newStructures(), make([]float64, len(plan.Samples))
	copy(k.means, plan.Means)
	unique, total, newIndex := true, 0, search.NewIndex
	if plan.Local {
		newIndex = search.NewLocalIndex
	}
	for v, s := range plan.Samples {
		o := plan.SearchOf(v)
		k.indexes = append(k.indexes, newIndex(s.Points, s.Holes, *o))
		unique, total = unique && o.Unique(len(s.Points)), total+len(s.Points)
		low, high := slices.Min(s.Values), slices.Max(s.Values)
		if o.Restricts() {
			k.restricted, low = true, min(low, o.Restrict.Grade)
		}
		if plan.Means != nil {
			low, high = min(low, plan.Means[v]), max(high, plan.Means[v])
		}
		k.lo, k.hi = append(k.lo, low), append(k.hi, high)
	}
	if unique && plan.Local && total > MaxLocalSamples {
		return nil, TooManySamples.Errorf("under local angles each target has its own system, so a unique "+
			"neighbourhood takes at most %d samples, and this has %d", MaxLocalSamples, total)
	}
	if !unique || plan.Local {
		return k, nil
	}
	if total > MaxSamples {
		return k.solveIteratively(total)
	}
	w := k.NewWorker()
	w.find(&Target{Centre: k.origin})
	k.unique = new(system)
	if k.unique.build(k, w.found, plan.Threads); k.unique.status != Estimated && k.unique.status != TooFew {
		return nil, ErrIllConditioned
	}
	if plan.ValueOnly && !plan.OfDrift && !k.restricted && k.unique.status == Estimated {
		k.dual = k.unique.solveDual(k, k.origin)
	}
	return k, nil
}

func (k *Kriger) check(m *model.Model) error {
	switch err := m.CheckDim(k.Dim); {
	case err != nil:
		return err
	case k.Means != nil && !k.bounded:
		return errors.New("simple kriging needs a model with a sill; leave out the mean")
	case k.OfDrift && !k.bounded:
		return errors.New("a model with no sill fixes the drift only up to a constant, so it cannot be estimated")
	case k.Drift < m.DriftOrder():
		return NeedsDrift.Errorf("a spline's generalised covariance needs a drift")
	}
	for _, s := range k.Samples {
		if len(s.Points) == 0 {
			return errors.New("there are no samples")
		}
		if m.NeedsExtent() && (s.Reach == nil || slices.Contains(s.Reach, geom.Vec{})) {
			return NeedsSegments.Errorf("under a logarithmic model a point has no finite variance")
		}
	}
	return nil
}

// Tile returns a good number of targets for one call to Estimate.
func (k *Kriger) Tile() int {
	if k.unique != nil && k.unique.slots > 256 || k.segments {
		return uniqueBatch
	}
	return 1024
}
