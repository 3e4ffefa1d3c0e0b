package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"geostat/internal/diag"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// workbook has a cover and, under each name, a table with a title whose grades are shown rounded.
func workbook(t testing.TB, names ...string) string {
	book := excelize.NewFile()
	must(t, book.SetCellStr("Sheet1", "A1", "Drilling, 2019"))
	rounded, err := book.NewStyle(&excelize.Style{NumFmt: 1})
	must(t, err)
	for i, name := range names {
		_, err := book.NewSheet(name)
		must(t, err)
		must(t, book.SetCellStr(name, "A1", "Title"))
		must(t, book.SetSheetRow(name, "B3", &[]string{"hole", "x", "au"}))
		must(t, book.SetSheetCol(name, "B4", &[]string{"007", "'=a,\"b\"", "c"}))
		must(t, book.SetSheetCol(name, "C4", &[]int{i, 10, 20}))
		must(t, book.SetCellFloat(name, "D4", 1.234, -1, 64))
		must(t, book.SetCellStr(name, "D5", "<0,5"))
		must(t, book.SetCellStr(name, "G5", "a remark\non two lines"))
		must(t, book.SetCellStyle(name, "D4", "D6", rounded))
	}
	buffer, err := book.WriteToBuffer()
	must(t, err)
	return buffer.String()
}

func TestWorkbook(t *testing.T) {
	tab := mustRead(t, workbook(t, "Assay"), Options{})
	got, err := numbersOf(tab, "x", "au")
	if want := "[[0 10 20] [1.234 0.25 NaN]]"; got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
	if got := fmt.Sprint(tab.Texts(1), tab.Line(2)); got != `[007 '=a,"b" c] 6` {
		t.Errorf("got %s", got)
	}
}

func TestChoiceOfSheet(t *testing.T) {
	book := workbook(t, "Collar", "Assay")
	for _, sheet := range []string{"assay", "3"} {
		if got := mustRead(t, book, Options{Sheet: sheet}).Text(0, 2); got != "1" {
			t.Errorf("sheet %s: got %s", sheet, got)
		}
	}
	for sheet, code := range map[string]diag.Code{"": SeveralSheets, "Survey": BadSheet, "4": BadSheet} {
		_, err := Read(strings.NewReader(book), "b.xlsx", Options{Sheet: sheet})
		wantError(t, err, string(code), "Collar", "Assay")
	}
}

func TestArchivesAreJudgedBeforeUnpacking(t *testing.T) {
	for _, c := range []struct {
		name string
		size uint64
		want string
	}{{"xl/workbook.xml", 1 << 40, "limit of 1024 MiB"}, {"xl/workbook.xml", 1 << 28, "limit of 200 times"},
		{"s.csv", 0, "not an .xlsx"}} {
		var b bytes.Buffer
		archive := zip.NewWriter(&b)
		_, err := archive.CreateRaw(&zip.FileHeader{Name: c.name, Method: zip.Deflate, UncompressedSize64: c.size})
		must(t, err)
		must(t, archive.Close())
		_, err = Read(&b, "b.xlsx", Options{})
		wantError(t, err, c.want)
	}
}

func TestAFormulaNeedsItsResult(t *testing.T) {
	for cell, want := range map[string]string{
		`<c r="B2"><f>1+1</f><v>2</v></c>`:           "[[2]]",
		`<c r="B2" t="str"><f>""</f><v></v></c>`:     "[[NaN]]",
		`<c r="B2"><f>1+1</f><v /></c>`:              "",
		`<c r="B2" t="str"><f t="array">1+1</f></c>`: "",
	} {
		var b bytes.Buffer
		saved := workbook(t)
		from, err := zip.NewReader(strings.NewReader(saved), int64(len(saved)))
		must(t, err)
		to := zip.NewWriter(&b)
		for _, f := range from.File {
			if !strings.HasSuffix(f.Name, "sheet1.xml") {
				must(t, to.Copy(f))
				continue
			}
			w, err := to.Create(f.Name)
			must(t, err)
			_, err = fmt.Fprintf(w, `<worksheet><sheetData><row r="1"><c t="str"><v>x</v></c>`+
				`<c t="str"><v>au</v></c></row><row r="2"><c><v>1</v></c>%s</row></sheetData></worksheet>`, cell)
			must(t, err)
		}
		must(t, to.Close())
		got, err := numbersOf(mustRead(t, b.String(), Options{}), "au")
		if want == "" {
			wantError(t, err, "line 2, column au", "without its result")
		} else if got != want {
			t.Errorf("%s: got %s, %v; want %s", cell, got, err, want)
		}
	}
}

func TestNumberFormats(t *testing.T) {
	for _, c := range []struct {
		column, format string
		value          float64
		want           string
	}{
		{"hole", "000", 7, "007"},
		{"collar", "0000", 12, "0012"},
		{"hole", `"R&D-"000`, 7, "R&D-007"},
		{"lode", "0.00", 1.1, "1.10"},
		{"lode", "0.00", 1.125, "1.125"},
		{"au", "0.00", 1.1, "1.1"},
		{"depth", `0" yd"`, 12, "12"},
		{"au", "[Red]0.0", 450, "450"},
		{"au", "d-mmm", 45413, "2024-05-01"},
		{"au", "d-mmm", 1.5, "1.5"},
	} {
		book := excelize.NewFile()
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &c.format})
		must(t, err)
		must(t, book.SetSheetRow("Sheet1", "A1", &[]string{"x", c.column}))
		must(t, book.SetSheetRow("Sheet1", "A2", &[]float64{1, c.value}))
		must(t, book.SetCellStyle("Sheet1", "B2", "B2", style))
		saved, err := book.WriteToBuffer()
		must(t, err)
		tab := mustRead(t, saved.String(), Options{})
		if got := tab.Text(0, 1); got != c.want {
			t.Errorf("%v: got %s", c, got)
		}
		if c.value == 45413 {
			_, err := numbersOf(tab, "au")
			wantError(t, err, "line 2, column au", "is a date")
		}
	}
	_, err := numbersOf(mustRead(t, "x,au\n1,2\n2,01-May\n", Options{}), "au")
	wantError(t, err, "is a date")
}

func TestDecimalCommasInTextCells(t *testing.T) {
	book := excelize.NewFile()
	must(t, book.SetSheetCol("Sheet1", "A1", &[]string{"au", "0,5", "2,125"}))
	must(t, book.SetCellFloat("Sheet1", "A4", 1.375, -1, 64))
	must(t, book.SetSheetCol("Sheet1", "B1", &[]string{"cu", "1,250", "3", "4"}))
	saved, err := book.WriteToBuffer()
	must(t, err)
	tab := mustRead(t, saved.String(), Options{})
	if got, err := numbersOf(tab, "au"); got != "[[0.5 2.125 1.375]]" {
		t.Errorf("got %s, %v", got, err)
	}
	_, err = numbersOf(tab, "cu")
	wantError(t, err, string(UnclearDecimal))
}
