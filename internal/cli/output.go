package cli

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/term"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/wireframe"
	"geostat/internal/geom"
	"geostat/internal/plot"
)

// FormatExtension returns the extension that tells a file's format.
func FormatExtension(name string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
}

// exportFormat returns the other program's format that a file's name asks for, or "".
func exportFormat(name string) output.Format {
	if format := output.FormatOf(FormatExtension(name)); format.Foreign() {
		return format
	}
	return ""
}

// resolveFormat takes a file named for another program's format as --format, so that nothing else is written there.
func (a *App) resolveFormat() error {
	named := string(exportFormat(a.Output))
	switch extension := FormatExtension(a.Output); {
	case a.Format == "" && slices.Contains([]string{".vtu", ".vti", ".vtr", ".vtp", ".vts"}, extension):
		return Usagef("geostat writes no %s files; name the file .vtk, which ParaView opens too", extension)
	case a.Format == "" && slices.Contains([]string{".xls", ".xlsm", ".ods"}, extension):
		return Usagef("geostat writes no %s files; name the file .xlsx", extension)
	case a.Format == "":
		a.Format = named
	case named != "" && named != a.Format:
		return Usagef("--format %s cannot apply to %s, which is named for the format %s", a.Format, a.Output, named)
	}
	if output.Format(a.Format).Binary() && a.ToTerminal() {
		return Usagef("the format %s is not for a terminal; name a file with -o", a.Format)
	}
	return nil
}

func (a *App) toStdout() bool { return a.Output == "" || a.Output == "-" }

// ToTerminal reports whether the result goes to a terminal.
func (a *App) ToTerminal() bool { return a.toStdout() && a.stdout.terminal }

// Result returns the stream for a result that is no table.
func (a *App) Result() (io.Writer, error) {
	if format := exportFormat(a.Output); format != "" {
		return nil, Usagef("%s is named for the format %s, and the result of %s is no table; choose another name",
			a.Output, format, a.Command())
	}
	return a.resultStream()
}

// resultStream returns the file of -o, or standard output.
func (a *App) resultStream() (io.Writer, error) {
	if a.toStdout() {
		return a.stdout, nil
	}
	var err error
	if a.out == nil {
		a.out, err = a.Create(a.Output)
	}
	return a.out, err
}

// ResultFormat returns the format of the result's rows.
func (a *App) ResultFormat() output.Format {
	byDefault := output.CSV
	if a.ToTerminal() {
		byDefault = output.Aligned
	}
	if a.wroteWireframe && a.Format == string(output.OMF) { // that is the wireframe's format
		return byDefault
	}
	return cmp.Or(output.Format(a.Format), output.FormatOf(FormatExtension(a.Output)), byDefault)
}

// elementName returns the name of an output without its folder and extensions, for the element of an OMF file.
func elementName(path string) string {
	if path == "" || isStreamName(path) {
		return "geostat"
	}
	base := filepath.Base(path)
	if strings.EqualFold(filepath.Ext(base), ".gz") {
		base = strings.TrimSuffix(base, filepath.Ext(base))
	}
	return cmp.Or(strings.TrimSuffix(base, filepath.Ext(base)), base)
}

// WriteWireframe writes triangles as the command's result, in the format of the extension of -o.
func (a *App) WriteWireframe(triangles []geom.Triangle) error {
	out, err := a.resultStream()
	if err != nil {
		return err
	}
	extension := FormatExtension(a.Output)
	if a.wroteWireframe = true; !slices.Contains(wireframe.Extensions(), extension) {
		extension = "." + a.Format
	}
	return wireframe.Write(out, extension, a.aboutWireframe(a.Output), triangles)
}

// SaveWireframe writes triangles to a file beside the result, in the format of its extension.
func (a *App) SaveWireframe(path string, triangles []geom.Triangle) error {
	out, err := a.CreateNamed(path)
	if err == nil {
		err = wireframe.Write(out, FormatExtension(path), a.aboutWireframe(path), triangles)
	}
	if err == nil {
		a.files.markComplete(path)
	}
	return err
}

func (a *App) aboutWireframe(path string) wireframe.About {
	return wireframe.About{Name: elementName(path), LengthUnit: a.lengthUnit()}
}

// RowWriter returns a writer for a result that is too long to hold.
func (a *App) RowWriter(columns []string) (*output.Writer, error) {
	return a.TypedRowWriter(columns, nil)
}

// TypedRowWriter is RowWriter for a command that knows beforehand which columns hold text.
func (a *App) TypedRowWriter(columns []string, texts []bool) (*output.Writer, error) {
	out, err := a.resultStream()
	if err != nil {
		return nil, err
	}
	w, err := a.newWriter(out, columns, texts, a.ResultFormat())
	if err == nil && a.toStdout() && !a.stdout.terminal {
		a.piped.Store(w)
	}
	return w, err
}

// abandonRows tells the reader of a pipe that the rows so far are not all. It cannot see the exit status.
func (a *App) abandonRows() {
	if w := a.piped.Load(); w != nil {
		w.Abandon()
	}
}

func (a *App) newWriter(out io.Writer, columns []string, texts []bool, format output.Format) (*output.Writer, error) {
	return output.NewWriter(out, columns, output.Options{
		Format: format, Terminal: isTerminal(out), Title: "geostat " + a.Command(), Layout: a.blockLayout(),
		Name: elementName(a.Output), Texts: texts, Report: a.Print,
	})
}

// WriteTable writes a table as the command's result.
func (a *App) WriteTable(t *output.Table) error {
	out, err := a.resultStream()
	if err != nil {
		return err
	}
	return a.send(t, out, a.ResultFormat())
}

func (a *App) send(t *output.Table, out io.Writer, format output.Format) error {
	w, err := a.newWriter(out, t.Columns, nil, format)
	if err != nil {
		return err
	}
	a.bar.Done()
	a.showStatus("")
	return t.Send(w)
}

// PrintTable writes a table to standard output, when the file of -o holds something else and is complete.
func (a *App) PrintTable(t *output.Table) error {
	a.files.markComplete(a.Output)
	return a.send(t, a.stdout, a.ResultFormat())
}

// ShowTable prints a table beside the result, on standard error, when that is a terminal.
func (a *App) ShowTable(t *output.Table) error {
	if a.quiet || !isTerminal(a.stderr) {
		return nil
	}
	return a.send(t, a.stderr, output.Aligned)
}

// WriteCSV writes a table to a file beside the result, if one is named.
func (a *App) WriteCSV(path string, t *output.Table) error {
	if path == "" {
		return nil
	}
	return a.writeWhole(path, func(out io.Writer) error { return a.send(t, out, output.CSV) })
}

// Result is what most jobs return. It may also have a Figure for --plot, and a Summary for --summary.
type Result interface{ Table() *output.Table }

// Finish ends a command with all that its job returned: it prints the messages, and writes the plot and the table.
func (a *App) Finish(result Result, log diag.Log, err error) error {
	a.Print(log)
	if r, ok := result.(interface{ Figure() *plot.Figure }); ok && err == nil {
		err = a.WritePlot(r.Figure)
	}
	if err != nil {
		return err
	}
	if r, ok := result.(interface{ Summary() *output.Table }); ok && a.Given("summary") {
		return a.WriteTable(r.Summary())
	}
	return a.WriteTable(result.Table())
}

// WritePlot draws a figure into the file of --plot, if that was given.
func (a *App) WritePlot(draw func() *plot.Figure) error {
	path := a.flagText("plot")
	if path == "" {
		return nil
	}
	return a.writeWhole(path, func(out io.Writer) error { return draw().Write(out, plot.FormatOf(path)) })
}

func isTerminal(w io.Writer) bool {
	if standard, ok := w.(*standardOutput); ok {
		return standard.terminal
	}
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
