package output

import (
	"math"
	"slices"

	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/grid"
)

// Layout is what a command knows of its blocks beside their rows. Any part may be nil.
type Layout struct {
	Rotation      *float64  // the azimuth of the blocks' y axis
	Origin, Count []float64 // of the whole grid, of which the rows may be a part
}

// places reads the rows of a result as points or blocks.
type places struct {
	centres, sizes []*heldColumn // one for each axis; no sizes for points
	turn           grid.Rotation
	rotation       float64
}

// findPlaces finds the coordinates and sizes, under the names that they may have in an input. It has none if there is no x.
func (h *heldRows) findPlaces() (p places) {
	header := table.Table{}
	for _, c := range h.columns {
		header.Header = append(header.Header, c.name)
	}
	for k, role := range []table.Role{table.X, table.Y, table.Z} {
		axis := "xyz"[k : k+1]
		col, ok := header.Find(axis)
		if !ok {
			var err error
			if col, err = header.Optional(role, ""); err != nil || col < 0 {
				break
			}
		}
		p.centres = append(p.centres, &h.columns[col])
		if col, ok := header.Find("d"+axis, axis+"inc"); ok {
			p.sizes = append(p.sizes, &h.columns[col])
		}
	}
	if len(p.sizes) < len(p.centres) {
		p.sizes = nil
	}
	return p
}

func vectorAt(columns []*heldColumn, row int) (v geom.Vec) {
	for k, c := range columns {
		v[k] = c.values[row]
	}
	return v
}

func (p *places) centre(row int) geom.Vec { return vectorAt(p.centres, row) }
func (p *places) size(row int) geom.Vec   { return vectorAt(p.sizes, row) }

// placed reports whether a row has all its coordinates and sizes.
func (p *places) placed(row int) bool {
	size := p.size(row)
	return p.centre(row).Norm()+size.Norm() < math.Inf(1) && slices.Min(size[:]) >= 0
}

// textColumn returns the name of a coordinate or size that holds text, or "".
func (p *places) textColumn() string {
	for _, c := range slices.Concat(p.centres, p.sizes) {
		if c.codes != nil {
			return c.name
		}
	}
	return ""
}

// orient settles the rotation of blocks: the command's, or else the one that their centres show.
func (p *places) orient(rows int, options Options) {
	if options.Layout.Rotation != nil {
		p.rotation = *options.Layout.Rotation
	} else if p.rotation = p.shownRotation(rows); p.rotation != 0 {
		options.log.Notef("the blocks lie in rows that are turned, so they are written with their y axis at azimuth %s", Readable(p.rotation))
	}
	p.turn = grid.NewRotation(p.rotation)
}

// shownRotation returns the rotation in which many blocks follow the one before by one side along x, or else 0.
func (p *places) shownRotation(rows int) float64 {
	if len(p.sizes) < 2 {
		return 0
	}
	var turns []float64
	for row := 1; row < rows; row++ {
		step, side := p.centre(row).Sub(p.centre(row-1)), p.size(row)[0]
		if step[2] == 0 && side > 0 && math.Abs(step.Norm()/side-1) < 1e-4 {
			turns = append(turns, math.Atan2(-step[1], step[0])*180/math.Pi)
		}
	}
	if len(turns) < 2 {
		return 0
	}
	// Square blocks also follow by a side along y, where a row is short: the median passes over those.
	slices.Sort(turns)
	median, sum, agreed := turns[len(turns)/2], 0.0, 0
	for _, turn := range turns {
		if math.Abs(turn-median) < 0.01 {
			sum, agreed = sum+turn, agreed+1
		}
	}
	// A quarter turn cannot be told from another order of the rows.
	if agreed < 2 || 4*agreed < rows || math.Abs(math.Remainder(median, 90)) < 0.01 {
		return 0
	}
	return math.Round(sum/float64(agreed)*1e4) / 1e4
}
