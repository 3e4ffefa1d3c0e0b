package report

import (
	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

// Samples are those that a block model is validated against.
type Samples struct {
	*sample.Set             // of one variable, with no missing value
	All         *sample.Set // the same, with those outside the blocks
	Declustered []float64   // weights from sample.Decluster, or nil
}

// selectSamples keeps the samples of a set's first variable at the points that are held, or all of them if held is nil.
func selectSamples(e *blockmodel.Estimate, set *sample.Set, held map[geom.Vec]bool) (*Samples, diag.Log, error) {
	if set.Dim != e.Dim {
		return nil, nil, OtherDimension.Errorf("the samples are %d-D and the blocks of %s are %d-D",
			set.Dim, e.Name(), e.Dim)
	}
	set = set.Variable(0)
	inside := set
	if held != nil {
		var kept []int
		for i, p := range set.Points {
			if held[p] {
				kept = append(kept, i)
			}
		}
		inside = set.Subset(kept)
	}
	if inside.Len() == 0 {
		return nil, nil, NoSampleInBlocks.Errorf("no sample lies in an estimated block of %s", e.Name())
	}
	var log diag.Log
	if inside.Len() < set.Len() {
		log.Notef("left out %d of %d samples, which lie in no estimated block", set.Len()-inside.Len(), set.Len())
	}
	return &Samples{Set: inside, All: set}, log, nil
}
