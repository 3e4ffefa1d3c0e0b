package main

import (
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/format/table"
)

// tableFlags are the flags of every command that reads a table. The zero value detects everything.
type tableFlags struct {
	missing            []string
	belowDetection     string
	sheet, encoding    string
	separator, decimal string
	headerLine         int
	padRows            bool
}

// add defines the flags for a table of grades.
func (f *tableFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringSliceVar(&f.missing, "missing", nil, "more `CODES` for a missing value, beside empty, NA, NS and the like")
	choiceVar(flags, &f.belowDetection, "below-detection", "half", "what a value such as <0.01 becomes", "half", "zero", "limit", "missing")
	f.addLayout(cmd)
}

// addLayout defines only the flags that say how a table was saved, for one that holds no grades.
func (f *tableFlags) addLayout(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.sheet, "sheet", "", "the `NAME` or number of the sheet to read in an .xlsx workbook")
	flags.StringVar(&f.encoding, "encoding", "", "the `NAME` of an input's code page, such as windows-1251, if it is not detected")
	choiceVar(flags, &f.separator, "separator", "auto", "what stands between an input's cells", "auto", "comma", "semicolon", "tab", "space", "pipe")
	choiceVar(flags, &f.decimal, "decimal", "auto", "an input's decimal mark", "auto", "point", "comma")
	flags.IntVar(&f.headerLine, "header-line", 0, "the line `N` of an input that holds the column names, if it is not detected")
	flags.BoolVar(&f.padRows, "pad-rows", false, "accept input rows that stop short, as if they ended in empty cells")
}

func (f *tableFlags) gradeOptions() table.GradeOptions {
	return table.GradeOptions{Missing: f.missing, BelowDetection: table.Detection(f.belowDetection)}
}

func (f *tableFlags) readOptions() table.Options {
	chars := map[string]byte{"comma": ',', "semicolon": ';', "tab": '\t', "space": ' ', "pipe": '|', "point": '.'}
	return table.Options{
		Sheet: f.sheet, Encoding: f.encoding, Separator: chars[f.separator], Decimal: chars[f.decimal],
		HeaderLine: f.headerLine, PadRows: f.padRows, Missing: f.missing,
	}
}

// readTable reads a table and prints the reader's notes. BOOK.xlsx:SHEET names one sheet of a workbook.
func (a *app) readTable(path string, f *tableFlags) (*table.Table, error) {
	if f.headerLine < 0 {
		return nil, usagef("--header-line counts lines from 1")
	}
	opts := f.readOptions()
	file, sheet := cutSheet(path)
	if sheet != "" {
		opts.Sheet = sheet
	}
	in, err := a.open(file)
	if err != nil {
		return nil, err
	}
	defer func() { _ = in.Close() }()
	t, err := table.Read(in, displayName(path), opts)
	if errors.Is(err, table.ErrOption) {
		return nil, usagef("%w", err)
	} else if err != nil {
		return nil, err
	}
	a.noteAll(t.Notes)
	return t, nil
}

// cutSheet splits BOOK.xlsx:SHEET, unless a file has that very name. No sheet has a colon in its own.
func cutSheet(path string) (file, sheet string) {
	at := strings.LastIndexByte(path, ':')
	book := strings.ToLower(path[:max(at, 0)])
	if strings.HasSuffix(book, ".xlsx") || strings.HasSuffix(book, ".xlsm") {
		if _, err := os.Stat(path); err != nil {
			return path[:at], path[at+1:]
		}
	}
	return path, ""
}

func (a *app) noteAll(notes []string) {
	for _, note := range notes {
		a.notef("%s", note)
	}
}

// filterRows keeps the rows that meet the conditions of --where, and says how many they are.
func (a *app) filterRows(t *table.Table, where []string, f *tableFlags) (*table.Table, error) {
	var conditions []table.Condition
	for _, text := range where {
		if text == "" {
			continue // takes back a setting
		}
		condition, err := table.ParseCondition(text)
		if err != nil {
			return nil, usagef("--where: %w", err)
		}
		conditions = append(conditions, condition)
	}
	kept, err := t.Where(conditions, f.gradeOptions())
	if err == nil && conditions != nil {
		a.notef("%s: --where keeps %d of %d rows", t.Name, kept.Len(), t.Len())
	}
	return kept, err
}
