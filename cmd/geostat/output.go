package main

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"geostat/internal/format/output"
)

func formatNames() []string {
	return []string{string(output.Aligned), string(output.CSV), string(output.JSON), string(output.XLSX), string(output.GSLIB), string(output.VTK)}
}

// formatExtension returns the extension that tells a file's format.
func formatExtension(name string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
}

// exportFormat returns the other program's format that a file's name asks for, or "".
func exportFormat(name string) output.Format {
	switch formatExtension(name) {
	case ".xlsx":
		return output.XLSX
	case ".gslib", ".gsl", ".geoeas":
		return output.GSLIB
	case ".vtk":
		return output.VTK
	}
	return ""
}

// settleFormat takes a file named for another program's format as --format, so that no command writes anything else there.
func (a *app) settleFormat() error {
	named := string(exportFormat(a.output))
	switch extension := formatExtension(a.output); {
	case a.format == "" && slices.Contains([]string{".vtu", ".vti", ".vtr", ".vtp", ".vts"}, extension):
		return usagef("geostat writes no %s files; name the file .vtk, which ParaView opens too", extension)
	case a.format == "" && slices.Contains([]string{".xls", ".xlsm", ".ods"}, extension):
		return usagef("geostat writes no %s files; name the file .xlsx", extension)
	case a.format == "":
		a.format = named
	case named != "" && named != a.format:
		return usagef("--format %s cannot apply to %s, which is named for the format %s", a.format, a.output, named)
	}
	if output.Format(a.format).Binary() && a.toStdout() && a.stdout.terminal {
		return usagef("the format %s is not for a terminal; name a file with -o", a.format)
	}
	return nil
}

func (a *app) toStdout() bool { return a.output == "" || a.output == "-" }

// result returns the stream for a result that is no table.
func (a *app) result() (io.Writer, error) {
	if format := exportFormat(a.output); format != "" {
		return nil, usagef("%s is named for the format %s, and the result of %s is no table; choose another name", a.output, format, commandName(a.cmd))
	}
	return a.resultStream()
}

// resultStream returns the file of -o, or standard output.
func (a *app) resultStream() (io.Writer, error) {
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
func (a *app) resultFormat() output.Format {
	if a.format != "" {
		return output.Format(a.format)
	}
	switch formatExtension(a.output) {
	case ".json":
		return output.JSON
	case ".txt":
		return output.Aligned
	}
	if a.toStdout() && isTerminal(a.stdout) {
		return output.Aligned
	}
	return output.CSV
}

// rowWriter returns a writer for a result that is too long to hold.
func (a *app) rowWriter(columns []string) (*output.Writer, error) {
	out, err := a.resultStream()
	if err != nil {
		return nil, err
	}
	return output.NewWriter(out, columns, output.Options{
		Format: a.resultFormat(), Terminal: isTerminal(out), Title: "geostat " + commandName(a.cmd), Layout: a.blockLayout(), Notef: a.notef, Warnf: a.warnf,
	})
}

// blockLayout returns what the running command's flags say of its blocks, and the rows do not.
func (a *app) blockLayout() (layout output.Layout) {
	numbers := func(flag string) []float64 {
		if !a.given(flag) {
			return nil
		}
		values, _ := parseNumbers(a.cmd.Flags().Lookup(flag).Value.String()) // any other kind of flag says nothing
		return values
	}
	if rotation := numbers("rotation"); len(rotation) == 1 {
		layout.Rotation = &rotation[0]
	}
	layout.Origin, layout.Count = numbers("origin"), numbers("count")
	return layout
}

// writeTable writes a table as the command's result.
func (a *app) writeTable(t *output.Table) error {
	w, err := a.rowWriter(t.Columns)
	if err != nil {
		return err
	}
	a.bar.done()
	return t.Send(w)
}

// showTable prints a table beside the result, on standard error, when that is a terminal.
func (a *app) showTable(t *output.Table) error {
	if a.quiet || !isTerminal(a.stderr) {
		return nil
	}
	w, err := output.NewWriter(a.stderr, t.Columns, output.Options{Format: output.Aligned})
	if err != nil {
		return err
	}
	return t.Send(w)
}
