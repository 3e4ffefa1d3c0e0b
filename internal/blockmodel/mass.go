package blockmodel

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

// MaxDensity, in t/m³, is above that of any metal.
const MaxDensity = 23

// LengthUnit is the unit of a model's coordinates and sizes. The empty unit is the metre.
type LengthUnit string

// The units of length.
const (
	Metre LengthUnit = "m"
	Foot  LengthUnit = "ft"
)

// CubicMetres converts a volume from the unit cubed.
func (u LengthUnit) CubicMetres(volume float64) float64 {
	if u == Foot {
		return volume * (0.3048 * 0.3048 * 0.3048) // a foot in metres, by definition
	}
	return volume
}

// Attribute is one Value for all blocks, or the name of a Column. The zero Attribute is not given.
type Attribute struct {
	Value  float64
	Column string
}

// Given reports whether there is a value or a column.
func (a Attribute) Given() bool { return a != Attribute{} }

// Mass says how to find the volumes and tonnes of blocks.
type Mass struct {
	Density    Attribute // t/m³
	Thickness  Attribute // of a 2-D model
	Size       []float64 // the sides, on the axes where the blocks have none
	LengthUnit LengthUnit
}

// Request adds the columns that Weigh needs to a request.
func (m Mass) Request(r Request) Request {
	r.Sizes = true
	for _, name := range []string{m.Thickness.Column, m.Density.Column} {
		if name != "" {
			r.Numbers = append(slices.Clip(r.Numbers), name)
		}
	}
	return r
}

// Weighed is a batch with the volumes and tonnes of its estimated blocks.
type Weighed struct {
	*Blocks
	Estimated       []int     // the blocks that have a grade
	Volumes, Tonnes []float64 // by block, times its fraction; they mean nothing where there is no grade

	faults map[string]error // of requireGrades, by column, for blocks that were gathered and have lost their rows
}

// Grades returns a column of grades, and refuses the huge numbers that other programs write in blocks with no estimate.
func (b *Blocks) Grades(name string) ([]float64, error) {
	if b.Table == nil {
		return b.Values[name], nil
	}
	return b.Values[name], sample.CheckMagnitude(b.Table, b.col(name), b.Values[name])
}

// hasSides reports whether the blocks have lengths on an axis. A column of zeros and empty cells gives none.
func (b *Blocks) hasSides(axis int) bool {
	return b.sided[axis] || slices.ContainsFunc(b.Sizes, func(size geom.Vec) bool { return math.Abs(size[axis]) > 0 })
}

func (w *Weighed) multiplySides(axis int, m Mass) error {
	own, given := w.hasSides(axis), axis < len(m.Size)
	if name := m.Thickness.Column; axis == 2 && name != "" && strings.EqualFold(name, w.sideColumns[2]) {
		own = false // the thickness is that very column
	}
	switch {
	case axis == 2 && m.Thickness.Given() && (own || given):
		return OwnHeight.Invalidf("the blocks of %s have a height already", w.Name())
	case axis == 2 && m.Thickness.Given():
		return w.multiplyBy(w.Volumes, m.Thickness, "a thickness of 0 or more", func(x float64) bool { return x >= 0 })
	case !own && given:
		return w.multiplyBy(w.Volumes, Attribute{Value: m.Size[axis]}, "a positive size", positive)
	case !own && axis == 2:
		return NoThickness.Wrap(w.Errorf(-1, "", "the blocks have no dz, so the model is 2-D"))
	case !own:
		return NoSides.Wrap(w.Errorf(-1, "", "the blocks have no %s, so they have no volume", sideNames[0][axis]))
	}
	column := cmp.Or(w.sideColumns[axis], sideNames[0][axis])
	for _, i := range w.Estimated {
		side := w.Sizes[i][axis]
		if given && !(math.Abs(side/m.Size[axis]-1) < 1e-9) {
			return OwnSides.Invalidf("%s gives other sizes in column %s", w.Name(), column)
		} else if !positive(side) {
			return w.refuse(i, column, "a positive size", side)
		}
		w.Volumes[i] *= side
	}
	return nil
}

func positive(x float64) bool { return x > 0 }

func (w *Weighed) multiplyBy(products []float64, a Attribute, wanted string, valid func(float64) bool) error {
	if a.Column != "" {
		return w.multiply(products, w.Values[a.Column], a.Column, wanted, valid)
	}
	if !valid(a.Value) {
		return diag.Invalidf("the blocks need %s, not %g", wanted, a.Value)
	}
	floats.Scale(a.Value, products)
	return nil
}

// multiply scales the products of the estimated blocks by a column, whose values there must be valid.
func (w *Weighed) multiply(products, factors []float64, column, wanted string, valid func(float64) bool) error {
	for _, i := range w.Estimated {
		if !valid(factors[i]) {
			return w.refuse(i, column, wanted, factors[i])
		}
		products[i] *= factors[i]
	}
	return nil
}
