package legacy

import (
	"cmp"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/format/manifest"
	"geostat/internal/format/table"
	"geostat/internal/model"
	"geostat/internal/report/audit"
	"geostat/internal/sample"
)

// auditStudy holds the inputs of a report, each nil if it was not supplied, and the page in the making.
type auditStudy struct {
	*auditOptions
	app  *cli.App
	page *audit.Page

	estimate                            *placedBlocks
	tonnage                             *tonnageStudy // grouped by class
	set                                 *sample.Set
	inside                              *checkSamples // those of the set that lie in the blocks
	gamma                               *model.Model
	variogramRows, checkRows, totalRows *table.Table
	shortNames                          []string // each path, then its last word
}

func (s *auditStudy) read(path string, manifests []string) error {
	a := s.app
	m, err := readBlockModel(a, path, s.variable, &s.blocks)
	if err != nil {
		return err
	}
	s.list("block model", path)
	if s.estimate, err = placeBlocks(a, m, s.variable, s.mass, s.rotation, s.samples.Columns); err != nil {
		return err
	}
	if s.samples.path != "" {
		if s.set, s.inside, err = readCheckSamples(a, &s.samples, s.blocks.TableFlags, s.estimate); err != nil {
			return err
		}
		s.list("samples", s.samples.path)
	}
	if s.model != "" {
		if s.gamma, err = input.ReadModel(a, s.model, s.sampleVariable()); err != nil {
			return err
		}
		s.list("model", s.model)
	}
	for _, in := range []struct {
		use, path string
		rows      **table.Table
	}{{"variogram", s.variogram, &s.variogramRows}, {"validation", s.validation, &s.checkRows}, {"total", s.total, &s.totalRows}} {
		if in.path == "" {
			continue
		}
		if *in.rows, err = input.ReadTable(a, in.path, &input.TableFlags{}); err != nil {
			return err
		}
		s.list(in.use, in.path)
	}
	return s.readManifests(manifests)
}

func (s *auditStudy) sampleVariable() string { return cmp.Or(s.samples.variable, s.variable) }

func (s *auditStudy) readManifests(names []string) error {
	for _, name := range names {
		data, err := s.app.ReadAll(name)
		if err != nil {
			return err
		}
		m, err := manifest.Parse(data, cli.DisplayName(name))
		if err != nil {
			return err
		}
		run := audit.Run{Manifest: m, Name: audit.BaseName(cli.DisplayName(name))}
		if s.page.Runs = append(s.page.Runs, run); m.Command == "krige" && run.Setting("total") != "true" {
			s.compareSettings(run)
		}
	}
	return nil
}

// compareSettings warns of what kriging was told, the report was not, and the files do not show.
func (s *auditStudy) compareSettings(run audit.Run) {
	if rotation, err := cli.ParseNumber(run.Setting("rotation")); err == nil && rotation != s.rotation {
		s.app.Warnf("%s has --rotation %g, and the plans and swaths are drawn for %g; give the same", run.Name, rotation, s.rotation)
	}
	if top := run.Setting("cap"); top != "" && !strings.EqualFold(top, "none") && s.set != nil && !s.app.Given("cap") {
		s.app.Warnf("%s has --cap %s, and the samples here are not capped; give the same", run.Name, top)
	}
}

// list puts the file that was read last on the page. Its folders stay off, so that the page is the same wherever it is made.
func (s *auditStudy) list(use, path string) {
	file := s.app.LastInput()
	path, _ = input.CutSheet(path)
	file.Name = audit.BaseName(cli.DisplayName(path))
	s.page.Files = append(s.page.Files, audit.File{File: file, Use: use})
	if path != "-" {
		s.shortNames = append(s.shortNames, path, file.Name)
	}
}

// gatherMessages copies this run's notes and warnings to the page, and the page's own warnings to standard error.
func (s *auditStudy) gatherMessages() {
	own, short := s.app.Messages, strings.NewReplacer(s.shortNames...)
	s.page.Trace()
	earlier := 0
	for _, w := range s.page.Warnings {
		if w.Source == audit.RecordSource {
			s.app.Warnf("%s", w.Text)
		} else {
			earlier++
		}
	}
	for _, warning := range own.Texts(diag.Warning) {
		s.page.Warn("this report", short.Replace(warning))
	}
	for _, note := range own.Texts(diag.Note) {
		if note = short.Replace(note); !slices.Contains(s.page.Notes, note) {
			s.page.Notes = append(s.page.Notes, note)
		}
	}
	if earlier > 0 {
		s.app.Notef("the page also shows %s from the manifests", diag.Plural(earlier, "warning", "warnings"))
	}
}
