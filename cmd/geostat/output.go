package main

import (
	"io"
	"path/filepath"
	"strings"

	"geostat/internal/report"
)

func formatNames() []string {
	return []string{string(report.Aligned), string(report.CSV), string(report.JSON)}
}

var formatsByExtension = map[string]report.Format{".json": report.JSON, ".txt": report.Aligned}

func (a *app) toStdout() bool { return a.output == "" || a.output == "-" }

// result returns the stream of the command's result: the file of -o, or standard output.
func (a *app) result() (io.Writer, error) {
	if a.toStdout() {
		return a.stdout, nil
	}
	var err error
	if a.out == nil {
		a.out, err = a.create(a.output)
	}
	return a.out, err
}

// resultFormat returns the format of the result's rows.
func (a *app) resultFormat() report.Format {
	if a.format != "" {
		return report.Format(a.format)
	}
	if format, ok := formatsByExtension[filepath.Ext(strings.TrimSuffix(strings.ToLower(a.output), ".gz"))]; ok {
		return format
	}
	if a.toStdout() && isTerminal(a.stdout) {
		return report.Aligned
	}
	return report.CSV
}

// rowWriter returns a writer for a result that is too long to hold.
func (a *app) rowWriter(columns []string) (*report.Writer, error) {
	out, err := a.result()
	if err != nil {
		return nil, err
	}
	return report.NewWriter(out, columns, report.Options{Format: a.resultFormat(), Terminal: isTerminal(out)})
}

// writeTable writes a table as the command's result.
func (a *app) writeTable(t *report.Table) error {
	w, err := a.rowWriter(t.Columns)
	if err != nil {
		return err
	}
	a.bar.done()
	return t.Send(w)
}

// showTable prints a table beside the result, on standard error, when that is a terminal.
func (a *app) showTable(t *report.Table) error {
	if a.quiet || !isTerminal(a.stderr) {
		return nil
	}
	w, err := report.NewWriter(a.stderr, t.Columns, report.Options{Format: report.Aligned})
	if err != nil {
		return err
	}
	return t.Send(w)
}
