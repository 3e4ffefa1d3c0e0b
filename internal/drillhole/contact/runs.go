package contact

import (
	"cmp"
	"slices"

	"geostat/internal/format/table"
	"geostat/internal/numeric"
	"geostat/internal/sample"
)

// run is the composites of one hole from one change of domain to the next. A gap within one domain does not end it.
type run struct {
	domain   string
	rows     []int
	from, to float64
	first    bool    // of its hole
	contacts []bound // at its top and at its bottom, if it has them
}

// bound is a contact that bounds a run.
type bound struct {
	pair  *Pair
	depth float64
}

// runs also returns the domains, in order. Labels match in any letter case, and are spelt as they first come.
func (c Composites) runs() (runs []run, labels []string, err error) {
	holes, order := map[string][]int{}, []string{}
	for row, name := range c.Hole {
		key, length := table.Key(name), c.To[row]-c.From[row]
		if key == "" || !(length > 0 && length < sample.MaxMagnitude) {
			return nil, nil, c.fault(row, "a composite needs a hole, and a to that is greater than its from")
		}
		if holes[key] = append(holes[key], row); len(holes[key]) == 1 {
			order = append(order, key)
		}
	}
	spellings := map[string]string{"": ""}
	for _, hole := range order {
		rows := holes[hole]
		slices.SortStableFunc(rows, func(p, q int) int { return cmp.Compare(c.From[p], c.From[q]) })
		for i, row := range rows {
			if i > 0 && c.To[rows[i-1]]-c.From[row] > overlap(c.To[row]-c.From[row]) {
				return nil, nil, c.fault(row, "the composite overlaps the one above it in its hole")
			}
			key := table.Key(c.Domain[row])
			if _, known := spellings[key]; !known {
				spellings[key], labels = c.Domain[row], append(labels, c.Domain[row])
			}
			if i == 0 || runs[len(runs)-1].domain != spellings[key] {
				runs = append(runs, run{domain: spellings[key], rows: rows[i:i], from: c.From[row], first: i == 0})
			}
			r := &runs[len(runs)-1]
			r.rows, r.to = r.rows[:len(r.rows)+1], c.To[row]
		}
	}
	slices.SortFunc(labels, table.CompareLabels)
	return runs, labels, nil
}

// overlap returns the longest overlap of a composite that is put down to the rounding of its depths.
func overlap(length float64) float64 { return min(0.01, length/2) + tolerance }

func (c Composites) fault(row int, text string) error {
	if c.Source == nil {
		return BadInterval.Errorf("row %d: %s", row+1, text)
	}
	return BadInterval.Wrap(c.Source.Errorf(row, -1, "%s", text))
}

func (c Composites) medianLength() float64 {
	lengths := make([]float64, len(c.From))
	for row := range lengths {
		lengths[row] = c.To[row] - c.From[row]
	}
	slices.Sort(lengths)
	return numeric.Quantile(lengths, 0.5)
}
