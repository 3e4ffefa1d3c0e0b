package drillhole

import "math"

// DipDown says which sign of dip points down. The zero value is DipAuto.
type DipDown string

const (
	DipAuto     DipDown = "auto" // the sign of at least 90% of the stations that are not level
	DipNegative DipDown = "negative"
	DipPositive DipDown = "positive"
	DipAlways   DipDown = "always" // every hole points down, whatever its sign
)

// nearlyAll reports whether a count is at least 90% of a total that is not 0.
func nearlyAll(count, total int) bool { return total > 0 && 10*count >= 9*total }

// collarDipSign returns -1 if the collar table signs its dips the other way from the survey, and otherwise 1.
func (d *database) collarDipSign() float64 {
	const steep = 15 // a flatter hole may well cross the level
	if d.Collars.Dip == nil || d.options.DipDown == DipAlways {
		return 1
	}
	var opposed, total int
	for _, h := range d.holes {
		if h.collar < 0 || len(h.stations) == 0 {
			continue
		}
		dip, first := d.Collars.Dip[h.collar], h.stations[0].dip
		if min(math.Abs(dip), math.Abs(first)) > steep && math.Abs(dip) <= 90 {
			if total++; dip*first < 0 {
				opposed++
			}
		}
	}
	if !nearlyAll(opposed, total) {
		return 1
	}
	d.report(Note, DipSign, nil, at(CollarTable, -1),
		"its dips have the other sign from the survey's (%d of %d holes), and are reversed", opposed, total)
	return -1
}

// checkUpward warns if the sign that was given sends nearly every hole upward, by the mean of its dips.
func (d *database) checkUpward(sign float64) {
	var up, total int
	place := at(CollarTable, -1)
	for _, h := range d.holes {
		var sum float64
		for _, s := range h.stations {
			sum, place.Source = sum+s.dip, max(place.Source, s.place.Source)
		}
		if sum != 0 {
			if total++; sign*sum > 0 {
				up++
			}
		}
	}
	if nearlyAll(up, total) {
		d.report(Warning, MostlyUp, nil, place,
			"with %s dips taken as down, %d of %d holes point up", d.options.DipDown, up, total)
	}
}

// dipSign returns the factor that makes downward dips negative, or 0 if the tables do not tell.
func (d *database) dipSign() float64 {
	switch d.options.DipDown {
	case DipAlways: // addStation has made them negative
		return 1
	case DipNegative:
		d.checkUpward(1)
		return 1
	case DipPositive:
		d.checkUpward(-1)
		return -1
	}
	var negative, positive int
	place := at(CollarTable, -1)
	for _, h := range d.all {
		for _, s := range h.stations {
			if s.place.Source == CollarTable && len(h.stations) > 1 {
				continue // the survey speaks for this hole
			}
			place.Source = max(place.Source, s.place.Source)
			if s.dip < 0 {
				negative++
			} else if s.dip > 0 {
				positive++
			}
		}
	}
	total := negative + positive
	switch {
	case total == 0:
		return 1
	case nearlyAll(negative, total):
		d.report(Note, DipSign, nil, place, "negative dips are taken as down (%d of %d stations)", negative, total)
		return 1
	case nearlyAll(positive, total):
		d.report(Note, DipSign, nil, place, "positive dips are taken as down (%d of %d stations)", positive, total)
		return -1
	}
	d.report(Error, DipSign, nil, place,
		"%d dips are negative and %d positive, which does not tell which way is down", negative, positive)
	return 0
}
