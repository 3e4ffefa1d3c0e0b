// Package input holds the flags and the readers that several commands share: for tables, samples, block models,
// shapes and variogram models.
package input

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/expression"
	"geostat/internal/format/omf"
	"geostat/internal/format/table"
)

// LayoutGroup heads, in the help, the flags that say how a table was saved.
const LayoutGroup = "Reading tables"

var tableRemedies = cli.Remedies{
	omf.Unchosen:          "name one as FILE.omf:ELEMENT, or by its number",
	table.NotWorkbook:     "leave out --sheet",
	table.NotForWorkbook:  "leave out --separator and --encoding",
	table.NotForJSON:      "leave out --separator and --header-line",
	table.BadSheet:        "check --sheet",
	table.SeveralSheets:   "choose one with --sheet, or as FILE.xlsx:SHEET",
	table.UnknownEncoding: "give --encoding a name such as windows-1250, windows-1251, gbk or shift_jis",
	table.GuessedEncoding: "--encoding names another code page",
	table.NoHeader:        "add a line of column names, or point to it with --header-line",
	table.BadHeaderLine:   "check --header-line",
	table.UnusualHeader:   "if that is not the header, see --header-line and --separator",
	table.ShortRow:        "if only empty cells were left off the end, give --pad-rows",
	table.LongRow:         "put quotes round any cell that holds the separator, or name the right one with --separator",
	table.GuessedDecimal:  "if it is not, give --decimal",
	table.UnclearDecimal:  "give --decimal point or --decimal comma",
	table.WrongDecimal:    "correct it, or check --decimal",
	table.ThousandsPoints: "correct it, or give --decimal comma",
	table.NotGrade:        "correct it, or name it with --missing if it marks a missing value",
	table.CodedMissing:    "--missing gave the code",
	table.KeptSentinel:    "if it is a code, give --missing %s",
	table.NegativeCode:    "name any codes with --missing",
	table.BadChoice:       "check --%s",
	table.UnclearRole:     "name the right one with --%s",
	table.NoRowsLeft:      "check --where",
	table.BadCondition:    "check --where",
}

// TableFlags are the flags of every command that reads a table. The zero value detects everything.
type TableFlags struct {
	Missing            []string
	BelowDetection     string
	KeepTotals         bool    // for a result whose last row is a total; no flag sets it
	negative           *string // nil if the command has no such flag
	sheet, encoding    string
	separator, decimal string
	headerLine         int
	padRows            bool
}

// Add defines the flags for a table of grades.
func (f *TableFlags) Add(flags cli.Flags) {
	flags = flags.Group(LayoutGroup)
	flags.Strings(&f.Missing, "missing", "more `CODES` for a missing value, beside empty, NA, NS and the like")
	flags.Choice(&f.BelowDetection, "below-detection", "half", "what a value such as <0.01 becomes",
		"half", "zero", "limit", "missing")
	f.AddLayout(flags)
}

// AddNegative defines --negative, for a command that reads raw assays.
func (f *TableFlags) AddNegative(flags cli.Flags) {
	f.negative = new(string)
	flags.Group(LayoutGroup).Choice(f.negative, "negative", "",
		"what negative assays mean; detection reads -0.01 as <0.01", "detection", "missing", "keep")
}

// AddLayout defines only the flags that say how a table was saved, for one that holds no grades.
func (f *TableFlags) AddLayout(flags cli.Flags) {
	flags = flags.Group(LayoutGroup)
	flags.String(&f.sheet, "sheet", "the `NAME` or number of the sheet to read in an .xlsx workbook")
	flags.String(&f.encoding, "encoding", "the `NAME` of an input's code page, such as windows-1251, if not detected")
	flags.Choice(&f.separator, "separator", "auto", "what separates an input's cells",
		"auto", "comma", "semicolon", "tab", "space", "pipe")
	flags.Choice(&f.decimal, "decimal", "auto", "an input's decimal mark", "auto", "point", "comma")
	flags.Int(&f.headerLine, "header-line", 0, "the line `N` of an input's column names, if not detected")
	flags.Bool(&f.padRows, "pad-rows", "accept input rows that stop short, as if they ended in empty cells")
}

// GradeOptions returns the rules for a column of assays.
func (f *TableFlags) GradeOptions() table.GradeOptions {
	opts := table.GradeOptions{Missing: f.Missing, BelowDetection: table.Detection(f.BelowDetection)}
	if f.negative != nil {
		opts.Negative = table.Negative(*f.negative)
	}
	return opts
}

// ReadTable reads a table, prints the reader's notes, and advises the remedies for all later messages of package table.
// BOOK.xlsx:SHEET names one sheet of a workbook.
func ReadTable(a *cli.App, path string, f *TableFlags) (*table.Table, error) {
	in, opts, err := openTable(a, path, f)
	if err != nil {
		return nil, err
	}
	defer func() { _ = in.Close() }()
	t, err := table.Read(in, cli.DisplayName(path), opts)
	if err == nil {
		a.Print(t.Notes)
	}
	return t, err
}

// OpenTable is ReadTable for a table that may stay in its file: see table.Open. The caller closes it.
func OpenTable(a *cli.App, path string, f *TableFlags) (*table.Table, error) {
	in, opts, err := openTable(a, path, f)
	if err != nil {
		return nil, err
	}
	stream := table.Stream{Threads: a.Threads, Report: a.Print, BatchBytes: BatchBytes}
	return table.Open(in, cli.DisplayName(path), opts, stream)
}

// BatchBytes is that of table.Stream. Tests set it, to make small files stream.
var BatchBytes int

// ReadBatches is ReadTable for a table that need not fit in memory: see table.ReadBatches.
func ReadBatches(a *cli.App, path string, f *TableFlags, each func(*table.Table) error) error {
	in, opts, err := openTable(a, path, f)
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }()
	return table.ReadBatches(in, cli.DisplayName(path), opts, func(t *table.Table) error {
		a.Print(t.Notes)
		a.CarryAxes(t)
		return each(t)
	})
}

// SurveyBatches is a first pass before ReadBatches, which will print the notes.
func SurveyBatches(a *cli.App, path string, f *TableFlags, each func(*table.Table)) error {
	in, opts, err := openTable(a, path, f)
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }()
	return table.ReadBatches(in, cli.DisplayName(path), opts, func(t *table.Table) error {
		each(t)
		return nil
	})
}

func openTable(a *cli.App, path string, f *TableFlags) (in io.ReadCloser, opts table.Options, err error) {
	a.Advise(tableRemedies)
	if f.headerLine < 0 {
		return nil, opts, cli.Usagef("--header-line counts lines from 1")
	}
	file, sheet := CutPart(path)
	opts = table.Options{
		Sheet: cmp.Or(sheet, f.sheet), Encoding: f.encoding, Separator: marks[f.separator], Decimal: marks[f.decimal],
		HeaderLine: f.headerLine, PadRows: f.padRows, KeepTotals: f.KeepTotals, Missing: f.Missing,
	}
	in, err = a.Open(file)
	return in, opts, err
}

// CutPart splits a file's name from the part after its colon: a sheet, a layer, an element, a string or an object.
func CutPart(path string) (file, part string) {
	if file, sheet := CutSheet(path); sheet != "" {
		return file, sheet
	}
	return cutLayer(path)
}

// CutSheet splits BOOK.xlsx:SHEET, unless a file has that very name. No sheet has a colon in its own.
func CutSheet(path string) (file, sheet string) {
	at := strings.LastIndexByte(path, ':')
	book := strings.ToLower(path[:max(at, 0)])
	if strings.HasSuffix(book, ".xlsx") || strings.HasSuffix(book, ".xlsm") {
		if _, err := os.Stat(path); err != nil {
			return path[:at], path[at+1:]
		}
	}
	return path, ""
}

// FilterRows keeps the rows that meet the conditions of --where, and says how many they are.
func FilterRows(a *cli.App, t *table.Table, where []string, f *TableFlags) (*table.Table, error) {
	where = slices.DeleteFunc(slices.Clone(where), func(text string) bool { return text == "" }) // takes back a setting
	kept, log, err := expression.Filter(t, where, f.GradeOptions())
	if a.Print(log); diag.IsInvalid(err) {
		return nil, fmt.Errorf("--where: %w", err)
	}
	if err == nil && len(where) > 0 {
		after, _ := kept.Count() // Filter has met any error
		before, _ := t.Count()
		a.Notef("%s: --where keeps %d of %d rows", t.Name, after, before)
	}
	return kept, err
}
