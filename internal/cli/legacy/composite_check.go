package legacy

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/drillhole"
	"geostat/internal/format/output"
)

// remedies say what to do about a problem that is an error or a warning.
var remedies = map[drillhole.Kind]string{
	drillhole.NoHoleName:         "name the hole, or remove the row",
	drillhole.MissingNumber:      "fill it in, or remove the row",
	drillhole.NoCollar:           "add the collar, or correct the name",
	drillhole.NoSurvey:           "add a station, or give --vertical if such holes are vertical",
	drillhole.HoleSpelling:       "spell the name alike in both tables",
	drillhole.NoAssays:           "check its name, or give it an unassayed row if it is barren",
	drillhole.RepeatedCollar:     "keep one, or rename one of the holes",
	drillhole.FarCollar:          "check for a lost digit, swapped coordinates or another grid",
	drillhole.Degrees:            "project them to a grid in the unit of the depths, such as UTM",
	drillhole.DipSign:            "give --dip-down negative or --dip-down positive",
	drillhole.UpHole:             "check its sign, or confirm it by giving --dip-down",
	drillhole.DipRange:           "dips are from the horizontal; check that dip and azimuth are not swapped",
	drillhole.AzimuthRange:       "give it in degrees from north",
	drillhole.DepthRange:         "depths are positive, along the hole from its collar",
	drillhole.RepeatedStation:    "keep the better reading",
	drillhole.Dogleg:             "check both stations",
	drillhole.ZeroLength:         "correct its depths, or remove the row",
	drillhole.Reversed:           "correct its depths",
	drillhole.PastEnd:            "correct the interval or the collar's length",
	drillhole.Overlap:            "correct the depths, or give --overlaps average or --overlaps first",
	drillhole.PileUp:             "check that --hole, --from and --to name the right columns",
	drillhole.DomainOverlap:      "correct the depths, or give --overlaps first",
	drillhole.NoDomain:           "fill in the --domain column",
	drillhole.DomainSpelling:     "spell them alike if they are one",
	drillhole.NegativeValue:      "say which with --negative detection, --negative missing or --negative keep",
	drillhole.MissingCode:        "name them with --missing",
	drillhole.HighDetectionLimit: "name them with --missing if they are codes",
}

func remedy(p drillhole.Problem) string {
	if p.Severity == drillhole.Note {
		return ""
	}
	return remedies[p.Kind]
}

// withBadCells adds the cells that could not be read. The checks saw them as empty, which need not be said too.
func (in *drillholeInput) withBadCells(problems []drillhole.Problem) []drillhole.Problem {
	type row struct {
		source drillhole.Source
		row    int
	}
	spoilt := make(map[row]bool)
	for _, p := range in.badCells {
		spoilt[row{p.Source, p.Row}] = true
	}
	problems = slices.DeleteFunc(problems, func(p drillhole.Problem) bool {
		return p.Kind == drillhole.MissingNumber && spoilt[row{p.Source, p.Row}]
	})
	problems = append(problems, in.badCells...)
	drillhole.SortProblems(problems)
	return problems
}

func (in *drillholeInput) message(p drillhole.Problem) string {
	if p.Other < 0 {
		return p.Message
	}
	return fmt.Sprintf("%s (see line %d)", p.Message, in.sources[p.Source].Line(p.Other))
}

// sentence says all there is to say of a problem on one line.
func (in *drillholeInput) sentence(p drillhole.Problem) string {
	t, col, text := in.sources[p.Source], -1, in.message(p)
	if p.Column != "" {
		col = slices.Index(t.Header, in.header(p))
	}
	if p.Hole != "" {
		text = "hole " + p.Hole + ": " + text
	}
	if remedy := remedy(p); remedy != "" {
		text += "; " + remedy
	}
	return t.Errorf(p.Row, col, "%s", text).Error()
}

// header returns the problem's column as its table spells it.
func (in *drillholeInput) header(p drillhole.Problem) string {
	t := in.sources[p.Source]
	if p.Column != "" {
		if col, err := t.Column(p.Column); err == nil {
			return t.Header[col]
		}
	}
	return p.Column
}

// tellProblems shows the first problem of each kind, with the count of the others, and fails if there are errors.
func tellProblems(a *cli.App, in *drillholeInput, problems []drillhole.Problem) error {
	type group struct {
		severity drillhole.Severity
		kind     drillhole.Kind
		column   string
	}
	groupOf := func(p drillhole.Problem) group {
		if p.Kind == drillhole.Overlap || p.Kind == drillhole.Sliver {
			p.Column = ""
		}
		return group{p.Severity, p.Kind, p.Column}
	}
	counts := make(map[group]int)
	for _, p := range problems {
		counts[groupOf(p)]++
	}
	var failures []string
	for _, p := range problems {
		count := counts[groupOf(p)]
		if count == 0 {
			continue
		}
		delete(counts, groupOf(p))
		text := in.sentence(p)
		if count > 1 {
			text += fmt.Sprintf(" (and %d more like it; --check lists them)", count-1)
		}
		switch p.Severity {
		case drillhole.Note:
			a.Notef("%s", text)
		case drillhole.Warning:
			a.Warnf("%s", text)
		default:
			failures = append(failures, text)
		}
	}
	if len(failures) > 0 {
		return errors.New(strings.Join(failures, "\nerror: "))
	}
	return nil
}

// listProblems writes every problem as the result. The list is whole even when it ends in failure, so it is kept.
func listProblems(a *cli.App, in *drillholeInput, problems []drillhole.Problem) error {
	w, err := a.RowWriter([]string{"severity", "problem", "file", "line", "column", "hole", "message", "remedy"})
	if err != nil {
		return err
	}
	counts := make(map[drillhole.Severity]int)
	for _, p := range problems {
		counts[p.Severity]++
	}
	var failure error
	summary := fmt.Sprintf("the tables have %s, %s and %s", countOf(counts[drillhole.Error], "error"),
		countOf(counts[drillhole.Warning], "warning"), countOf(counts[drillhole.Note], "note"))
	if counts[drillhole.Error] > 0 {
		failure = errors.New(summary)
	}
	err = in.writeProblems(w, problems)
	if err == nil && failure == nil {
		a.Notef("%s", summary)
	}
	return a.EndCheck(err, failure)
}

func (in *drillholeInput) writeProblems(w *output.Writer, problems []drillhole.Problem) error {
	var b output.Batch
	for chunk := range slices.Chunk(problems, 1024) {
		w.Reset(&b)
		for _, p := range chunk {
			t, line := in.sources[p.Source], output.Cell{}
			if p.Row >= 0 {
				line = output.Int(t.Line(p.Row))
			}
			b.Text(string(p.Severity))
			b.Text(string(p.Kind))
			b.Text(t.Name)
			b.Add(line)
			b.Text(in.header(p))
			b.Text(p.Hole)
			b.Text(in.message(p))
			b.Text(remedy(p))
		}
		if err := w.Write(&b); err != nil {
			return err
		}
	}
	return w.Close()
}
