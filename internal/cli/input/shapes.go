package input

import (
	"io"
	"os"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/format/wireframe"
	"geostat/internal/geom"
)

var shapeRemedies = cli.Remedies{
	wireframe.MergedLayers: "FILE.dxf:LAYER picks one",
	wireframe.MergedParts:  "FILE:NUMBER picks one",
	wireframe.Rounded:      "export it from its source as OBJ or DXF, which keep more",
	wireframe.TwoReadings:  "if that is wrong, save it with the mark that --decimal names",
	wireframe.OpenPolyline: "close any that belongs to it, or pick a layer as FILE.dxf:LAYER or a string as FILE.str:1",
}

var marks = map[string]byte{"comma": ',', "semicolon": ';', "tab": '\t', "space": ' ', "pipe": '|', "point": '.'}

// Shared returns the flags that may hold for a command's other tables too: all but the sheet and the header's line.
func (f TableFlags) Shared() TableFlags {
	f.sheet, f.headerLine = "", 0
	return f
}

// ReadOutline reads a polygon from a DXF drawing, or from a table of x, y and, for holes or several lenses, ring.
func ReadOutline(a *cli.App, path string, f *TableFlags) (geom.Polygon, error) {
	return readShape(a, path, f, wireframe.File.Outline)
}

// ReadSolid reads a closed wireframe.
func ReadSolid(a *cli.App, path string) (*geom.Solid, error) {
	return readShape(a, path, &TableFlags{}, wireframe.File.Solid)
}

// ReadLabelledSolid reads the closed wireframe of a --solid LABEL=FILE.
func ReadLabelledSolid(a *cli.App, use string) (solid *geom.Solid, label, path string, err error) {
	label, path, _ = strings.Cut(use, "=")
	if label = strings.TrimSpace(label); label == "" {
		return nil, "", "", cli.Usagef("--solid %s has no label; write LABEL=FILE", use)
	}
	solid, err = ReadSolid(a, path)
	return solid, label, path, err
}

// ReadSurface reads an open surface such as the ground: a wireframe, or a table of points.
func ReadSurface(a *cli.App, path string, f *TableFlags) (*geom.Surface, error) {
	return readShape(a, path, f, wireframe.File.Surface)
}

func readShape[T geom.Polygon | *geom.Solid | *geom.Surface](
	a *cli.App, path string, f *TableFlags, read func(wireframe.File, io.Reader) (T, diag.Log, error),
) (shape T, err error) {
	a.Advise(tableRemedies)
	a.Advise(shapeRemedies)
	file := wireframe.File{Name: cli.DisplayName(path), Table: table.Options{
		Encoding: f.encoding, Separator: marks[f.separator], Decimal: marks[f.decimal],
		PadRows: f.padRows, Missing: f.Missing,
	}}
	path, file.Table.Sheet = CutSheet(path)
	path, file.Layer = cutLayer(path)
	file.OpenStrings = stringsBeside(a, path)
	in, err := a.Open(path)
	if err != nil {
		return shape, err
	}
	defer func() { _ = in.Close() }()
	shape, log, err := read(file, in)
	a.Print(log)
	return shape, err
}

// cutLayer splits FILE.dxf:LAYER, FILE.omf:ELEMENT, FILE.str:STRING and FILE.dtm:OBJECT, unless a file has that very
// name. The name of an element may have colons of its own.
func cutLayer(path string) (file, layer string) {
	parted := []string{".dxf", ".omf", ".str", ".dtm"}
	for at := range len(path) {
		if path[at] != ':' || !slices.Contains(parted, cli.FormatExtension(path[:at])) {
			continue
		}
		if _, err := os.Stat(path); err != nil {
			return path[:at], path[at+1:]
		}
	}
	return path, ""
}
