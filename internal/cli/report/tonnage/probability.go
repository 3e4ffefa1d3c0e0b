package tonnage

import (
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/report"
)

// writeProbability writes the blocks, with the summary of their realisations in place of these.
func writeProbability(a *cli.App, blocks *blockmodel.Reader, job report.TonnageOptions) error {
	r, log, err := report.Probability(blocks, job)
	if a.Print(log); err != nil {
		return err
	}
	if err := a.WritePlot(r.Figure); err != nil {
		return err
	}
	t := blocks.Table
	var columns []string
	var carried []output.Carried
	for col, name := range t.Header {
		if slices.ContainsFunc(r.Columns, func(own string) bool { return table.Key(own) == table.Key(name) }) {
			a.Notef("%s: replaced the column %s", t.Name, name)
		} else if name != "" && !slices.Contains(r.Replaced, name) {
			columns, carried = append(columns, name), append(carried, output.Carry(t, col))
		}
	}
	out, err := a.RowWriter(append(columns, r.Columns...))
	if err != nil {
		return err
	}
	err = out.WriteRuns(a.Threads, t.Len(), func(batch *output.Batch, first, end int) {
		for row := first; row < end; row++ {
			for _, c := range carried {
				batch.Add(c.Cell(t, row))
			}
			for _, values := range r.Values {
				batch.Num(values[row])
			}
		}
	})
	if err != nil {
		return err
	}
	return out.Close()
}
