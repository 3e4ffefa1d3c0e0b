package recoverable

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/numeric/parallel"
	"geostat/internal/plot"
	"geostat/internal/report"
)

const unitsPerBatch = 1024

// batch holds the units of a run of panels, x fastest within each.
type batch struct {
	units    []krige.Target
	panels   []int
	grades   [][]float64 // by variable, then by unit
	unranked int
	rows     output.Batch
}

// Panels returns the number of panels, estimated or not.
func (u *Units) Panels() int { return len(u.panels.Centres) }

// split adds the units of a panel to a batch.
func (u *Units) split(thread, panel int, b *batch) {
	size, counts := u.sides(panel)
	first, n := len(b.units), counts[0]*counts[1]*counts[2]
	for i := range n {
		var unit, offset geom.Vec
		for k, place := range [3]int{i % counts[0], i / counts[0] % counts[1], i / counts[0] / counts[1]} {
			if unit[k] = size[k] / float64(counts[k]); counts[k] > 1 {
				offset[k] = (float64(place)+0.5)*unit[k] - size[k]/2
			}
		}
		centre := u.panels.Centres[panel].Add(u.panels.Rotation.ToWorld(offset))
		b.units, b.panels = append(b.units, krige.Target{Centre: centre, Size: unit}), append(b.panels, panel)
		for v, grades := range u.grades {
			b.grades[v] = append(b.grades[v], grades[panel])
		}
	}
	if u.domainOf[panel] < 0 || n == 1 {
		return
	}
	d, kriged, order := u.domains[u.domainOf[panel]], make([]float64, n), make([]int, n)
	d.workers[thread].Estimate(b.units[first:], func(i, _ int, r *krige.Result) {
		if order[i], kriged[i] = i, r.Value; math.IsNaN(r.Value) {
			kriged[i] = u.grades[0][panel]
			b.unranked++
		}
	})
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(kriged[i], kriged[j]) })
	means := make([]float64, n)
	for v, l := range d.laws {
		if l != nil {
			l.split(means, u.cells[n], u.grades[v][panel], u.spreads[v][panel])
			for rank, i := range order {
				b.grades[v][first+i] = means[rank]
			}
		}
	}
}

// run fills and finishes the batches on all the threads, and collects them in order.
func (u *Units) run(finish func(*batch), collect func(*batch) error) (log diag.Log, err error) {
	length, unranked := unitsPerBatch, 0
	for n := range u.cells {
		length = min(length, max(1, unitsPerBatch/n))
	}
	u.plotted = make([]blockmodel.Estimate, len(u.domains))
	err = parallel.Ordered(u.Threads, (u.Panels()+length-1)/length, func(thread, job int, b *batch) error {
		*b = batch{units: b.units[:0], panels: b.panels[:0], grades: make([][]float64, len(u.grades)), rows: b.rows}
		for panel := job * length; panel < min((job+1)*length, u.Panels()); panel++ {
			u.split(thread, panel, b)
		}
		finish(b)
		return nil
	}, func(_ int, b *batch) error {
		if unranked += b.unranked; u.Plot {
			u.keep(b)
		}
		return collect(b)
	})
	if unranked > 0 {
		log.Warnf(Unranked, "%s could not be kriged, and are ranked as if they had their panel's grade",
			diag.Count(unranked, "unit"))
	}
	return log, err
}

// Write writes the units in the order of their panels to the writer that open makes, and tells progress of the panels
// done. A row holds the place, the grades, the panel's number and grades, and the other columns of the panels' table.
func (u *Units) Write(open func(columns []string) (*output.Writer, error), progress func(int)) (diag.Log, error) {
	dim := u.panels.Dim
	columns := slices.Concat(geom.AxisNames[:dim], []string{"dx", "dy", "dz"}[:dim])
	var ofPanel []string
	for _, name := range u.variables {
		columns, ofPanel = append(columns, u.panels.Heading(name)), append(ofPanel, name+"_panel")
	}
	columns = append(append(columns, "panel"), ofPanel...)
	withFraction := u.panels.Table == nil && u.panels.Fractions != nil
	if withFraction {
		columns = append(columns, "fraction")
	}
	columns, carried, log := u.panels.Carry(columns)
	reviewColumns(columns[len(columns)-len(carried):], &log)
	out, err := open(columns)
	if err != nil {
		return log, err
	}
	notes, err := u.run(func(b *batch) {
		out.Reset(&b.rows)
		for i, panel := range b.panels {
			for _, x := range slices.Concat(b.units[i].Centre[:dim], b.units[i].Size[:dim]) {
				b.rows.Num(x)
			}
			for _, grades := range b.grades {
				b.rows.Num(grades[i])
			}
			b.rows.Add(output.Int(panel + 1))
			for _, grades := range u.grades {
				b.rows.Num(grades[panel])
			}
			if withFraction {
				b.rows.Num(u.panels.Fractions[panel])
			}
			for _, c := range carried {
				b.rows.Add(c.Cell(u.panels.Table, panel))
			}
		}
	}, func(b *batch) error {
		progress(b.panels[len(b.panels)-1] - b.panels[0] + 1)
		return out.Write(&b.rows)
	})
	if err == nil {
		err = out.Close()
	}
	return append(log, notes...), err
}

// reviewColumns warns of the carried columns whose sum over the units would be many times too high.
func reviewColumns(carried []string, log *diag.Log) {
	amounts := []string{"volume", "vol", "tonnes", "tonnage", "tons", "metal", "ounces"}
	for _, name := range carried {
		words := strings.FieldsFunc(table.Key(name), func(c rune) bool { return c < 'a' || c > 'z' })
		if len(words) > 0 && slices.Contains(amounts, words[len(words)-1]) {
			log.Warnf(PanelAmounts, "column %s looks like an amount in a whole panel, and each unit repeats it", name)
		}
	}
}

// keep records the main grade and the tonnes of the conditioned units of a batch.
func (u *Units) keep(b *batch) {
	for i, panel := range b.panels {
		if n := u.domainOf[panel]; n >= 0 {
			_, counts := u.sides(panel)
			tonnes := u.domains[n].main.Model.Tonnes[panel] / float64(counts[0]*counts[1]*counts[2])
			e := &u.plotted[n]
			e.Grades, e.Tonnes = append(e.Grades, b.grades[0][i]), append(e.Tonnes, tonnes)
		}
	}
}

// Figure draws the grade-tonnage curves of the main metal in the panels and in the units, with a row for each domain.
// It needs the option Plot, and the units written.
func (u *Units) Figure() *plot.Figure {
	panels := make([]report.Part, len(u.domains))
	for n, d := range u.domains {
		panels[n], u.plotted[n].Volumes = d.main, u.plotted[n].Tonnes
	}
	return report.UnitsFigure(panels, u.plotted, u.Cutoffs, u.SMU)
}
