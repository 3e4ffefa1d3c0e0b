package blockmodel

import (
	"cmp"
	"math"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

const maxAmount = 1e100 // of a grade or of tonnes: their products and squares stay finite

// Estimate holds the estimated blocks of one variable that have some rock, for the jobs that need them all at once.
// Its slices run in step.
type Estimate struct {
	Blocks   // their centres and sizes
	Variable string
	Mass     Mass
	Grades   []float64
	// Without a density, or for points, these are only in proportion to the true ones.
	Volumes, Tonnes []float64

	Model *Weighed // every block that was read
	Rows  []int    // where these are in Model

	gathered *gathered // in place of all those slices
	label    *label    // that of the gathered blocks that are meant, or nil for all
}

// ReadEstimate collects and weighs the blocks of a variable. The Model also gets the columns that more asks for.
func ReadEstimate(source Source, variable string, mass Mass, more Request) (*Estimate, diag.Log, error) {
	more.Centres, more.Grades = true, append([]string{variable}, more.Grades...)
	b, err := Collect(source, mass.Request(more))
	if err != nil {
		return nil, nil, err
	}
	scale := Scale{Mass: mass, Variable: variable, Relative: true}
	w, err := scale.Weigh(b)
	if err = cmp.Or(err, scale.RequireEstimate(source)); err != nil {
		return nil, scale.Log(), err
	}
	e, err := newEstimate(w, variable, mass)
	if err == nil && e.Rows == nil {
		err = w.refuseNoRock()
	}
	return e, scale.Log(), err
}

func (b *Blocks) refuseNoRock() error {
	return b.Errorf(-1, "", "no estimated block holds any rock; check its fraction and thickness")
}

func newEstimate(w *Weighed, variable string, mass Mass) (*Estimate, error) {
	e := &Estimate{Blocks: Blocks{Dim: w.Dim, Rotation: w.Rotation}, Variable: variable, Mass: mass, Model: w}
	return e, e.place()
}

func (e *Estimate) place() error {
	m, grades := e.Model, e.Model.Values[e.Variable]
	own := [3]bool{m.hasSides(0), m.hasSides(1), m.hasSides(2)}
	e.Sizes = make([]geom.Vec, 0, len(m.Estimated))
	for _, i := range m.Estimated {
		var size geom.Vec
		copy(size[:e.Dim], e.Mass.Size)
		for axis := range e.Dim {
			if own[axis] {
				size[axis] = m.Sizes[i][axis]
			}
		}
		if !(m.Centres[i].Norm()+size.Norm() <= geom.MaxLength) {
			return m.Errorf(i, "", "an estimated block needs all its coordinates, and lengths under %g; "+
				"correct it or remove the block", geom.MaxLength)
		}
		if !(math.Abs(grades[i])+m.Tonnes[i] < maxAmount) {
			return m.Errorf(i, "", "the block's grade or tonnes are too large to hold; is one a code for missing?")
		}
		if m.Tonnes[i] > 0 {
			if e.Rotation.Tilted() && size[0]*size[1]*size[2] == 0 {
				return m.refuseFlatTilt()
			}
			e.Rows, e.Sizes = append(e.Rows, i), append(e.Sizes, size)
		}
	}
	e.Centres, e.Grades = sample.Pick(m.Centres, e.Rows), sample.Pick(grades, e.Rows)
	e.Volumes, e.Tonnes = sample.Pick(m.Volumes, e.Rows), sample.Pick(m.Tonnes, e.Rows)
	return nil
}

// CheckRotation is that of Blocks, under the model's name.
func (e *Estimate) CheckRotation() diag.Log { return e.checkRotation(false) }

// CheckTilt is that of Blocks, under the model's name.
func (e *Estimate) CheckTilt() diag.Log { return e.checkRotation(true) }

func (e *Estimate) checkRotation(tiltOnly bool) diag.Log {
	log, err := CheckRotationOf(func(yield func(*Blocks, error) bool) {
		for batch := range e.InBatches() {
			named := batch.Blocks
			if named.Table = e.Model.Table; !yield(&named, nil) {
				return
			}
		}
	}, tiltOnly)
	if err != nil {
		e.gathered.err = err // only blocks that were gathered need a file
	}
	return log
}

func (e *Estimate) Name() string { return e.Model.Name() }

// Companion returns the grades of a column such as V_nearest, given its suffix, or nil if it was not read.
func (e *Estimate) Companion(suffix string) ([]float64, error) {
	name := Find(e.Model, e.Variable+suffix)
	if name == "" {
		return nil, nil
	}
	if err := cmp.Or(e.Model.faults[name], e.Model.requireGrades(name)); err != nil {
		return nil, err
	}
	return sample.Pick(e.Model.Values[name], e.Rows), nil
}

// requireGrades fails if an estimated block has no grade in a column.
func (w *Weighed) requireGrades(name string) error {
	grades := w.Values[name]
	for _, i := range w.Estimated {
		if !(math.Abs(grades[i]) < maxAmount) {
			return w.refuse(i, name, "a grade here too", grades[i])
		}
	}
	return nil
}
