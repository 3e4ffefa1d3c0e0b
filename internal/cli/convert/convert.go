// Package convert is the command that writes a table or a wireframe in another format.
package convert

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/format/wireframe"
)

type options struct {
	table input.TableFlags
	unit  string
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "convert FILE -o FILE",
		Short: "Write a table, a block model or a wireframe in another format",
		Long: `Write FILE in the format of the extension of -o. What that cannot hold is a warning.

  tables      from CSV, GSLIB, JSON, .xlsx, Parquet, OMF or Surpac .str
              to .csv, .gslib, .json, .xlsx, .parquet, .omf, .vtk or .txt
  wireframes  from STL, OBJ, DXF, PLY, OMF or Surpac .dtm
              to .stl, .obj, .dxf, .ply or .omf

FILE.omf:ELEMENT, FILE.dxf:LAYER and FILE.xlsx:SHEET pick a part. Values are copied as they are,
detection limits and codes too, and a wireframe is not repaired.`,
		Example: `  geostat convert blocks.csv -o blocks.omf
  geostat convert blocks.csv -o blocks.parquet
  geostat convert lens.stl -o lens.dxf`,
		Args: cli.OneFile("table or wireframe"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.Rotation(", for OMF, VTK and GSLIB (default: as they lie)")
	flags.OwnSectionOnly("rotation")
	flags.Choice(&o.unit, "length-unit", "", "the unit of length for an OMF file to record", "m", "ft")
	o.table.AddLayout(flags)
	return cmd
}

func (o *options) run(a *cli.App, path string) error {
	extension := cli.FormatExtension(a.Output)
	toShape := slices.Contains(wireframe.Extensions(), extension) || a.Format == string(output.OMF)
	toTable := output.FormatOf(extension) != "" || !toShape
	if err := cmp.Or(
		cli.UsageIf(!toShape && a.Format == "" && extension != "" && output.FormatOf(extension) == "",
			"geostat writes no %s files; name the file for one of the formats in the help", extension),
		a.RefuseIf(!toTable && a.Format != "", "to a wireframe", "format"),
		a.RefuseIf(a.ResultFormat() != output.OMF, "to a format other than OMF, which records no unit", "length-unit"),
	); err != nil {
		return err
	}
	format := a.ResultFormat()
	file, _ := input.CutPart(path)
	if toTable && streams(file, format) {
		return o.stream(a, path, format)
	} else if !toShape && cli.FormatExtension(file) == ".omf" { // a surface too is a table there
		t, err := input.ReadTable(a, path, &o.table)
		if err != nil {
			return err
		}
		return writeTable(a, t)
	}
	read := input.ReadTableOrTriangles
	if toShape {
		read = input.ReadToCopy
	}
	t, triangles, err := read(a, path, &o.table)
	switch name := cli.DisplayName(path); {
	case err != nil:
		return err
	case t == nil && toShape:
		return a.WriteWireframe(triangles)
	case t == nil:
		return fmt.Errorf("%s is a wireframe, not a table; give -o a file that ends in one of %s",
			name, strings.Join(wireframe.Extensions(), ", "))
	case !toTable:
		return fmt.Errorf("%s is a table, and %s files are written only of triangles; "+
			"give -o a file that ends in .csv, .omf or another extension of a table", name, extension)
	}
	return writeTable(a, t)
}

func writeTable(a *cli.App, t *table.Table) error {
	w := writer{a: a, format: a.ResultFormat()}
	if w.typed() {
		w.survey(t)
	}
	if err := w.write(t); err != nil {
		return err
	}
	return w.close()
}

// streams tells whether a file can go to a format in batches. That takes a name which is no wireframe's, and for
// Parquet a file that can be read twice.
func streams(file string, format output.Format) bool {
	extension := cli.FormatExtension(file)
	tabular := extension == ".tsv" || extension == ".dat" || output.FormatOf(extension) != "" && extension != ".omf"
	return tabular && (format == output.CSV || format == output.Parquet && !cli.IsStream(file))
}

func (o *options) stream(a *cli.App, path string, format output.Format) error {
	w := writer{a: a, format: format}
	if w.typed() { // the types come before the first row, and the last row may change them
		if err := input.SurveyBatches(a, path, &o.table, w.survey); err != nil {
			return err
		}
	}
	if err := input.ReadBatches(a, path, &o.table, w.write); err != nil {
		return err
	}
	return w.close()
}
