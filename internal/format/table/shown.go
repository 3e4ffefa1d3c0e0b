package table

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"geostat/internal/lazy"
)

// A numberFormat is the way in which a sheet shows a number, where that says more than the number does.
type numberFormat struct {
	date           bool
	prefix, suffix string
	digits         int // the fewest before the point
	decimals       int
}

// builtInFormats are those of ECMA-376, 18.8.30, that have a day or a month, or fixed decimals.
var builtInFormats = map[int]string{2: "0.00", 14: "mm-dd-yy", 15: "d-mmm-yy", 16: "d-mmm", 17: "mmm-yy", 22: "m/d/yy"}

var (
	formatLiteral = lazy.Regexp(`"[^"]*"|\\.|\[[^\]]*\]|[_*].`)
	labelFormat   = lazy.Regexp(`^((?:"[^"]*"|\\.|[-/ ])*)(0+)(?:\.(0+))?((?:"[^"]*"|\\.)*)$`)
	datePattern   = lazy.Regexp(`^(\d{4}-\d\d-\d\d([ T].*)?|\d\d?/\d\d?/\d{2,4}|` +
		`\d\d?[-. ]+\pL{3}\.?(-\d{2,4})?|\pL{3}[-. ]+\d\d)$`)
	unquoter = strings.NewReplacer(`"`, "", `\`, "")
)

// looksLikeDate accepts a workbook's dates, and what a spreadsheet saves as CSV after it took 1.5 for the first of May.
func looksLikeDate(cell string) bool {
	if !datePattern().MatchString(cell) {
		return false
	}
	month := strings.ToLower(strings.Trim(cell, "0123456789-./:TZ "))
	return month == "" || slices.Contains(strings.Fields("jan feb mar apr may jun jul aug sep oct nov dec"), month)
}

func parseFormat(code string) (f numberFormat, ok bool) {
	code, _, _ = strings.Cut(code, ";")
	if bare := strings.ToLower(formatLiteral().ReplaceAllString(code, "")); strings.ContainsAny(bare, "dy") ||
		strings.Contains(bare, "mmm") {
		return numberFormat{date: true}, !strings.ContainsAny(bare, "0#")
	}
	parts := labelFormat().FindStringSubmatch(code)
	if parts == nil || code == "0" {
		return f, false
	}
	f.prefix, f.suffix = unquoter.Replace(parts[1]), unquoter.Replace(parts[4])
	f.digits, f.decimals = len(parts[2]), len(parts[3])
	return f, true
}

// tellingFormats returns the number formats that can change a cell, by the index of their style.
func tellingFormats(book *excelize.File) map[int]numberFormat {
	formats := map[int]numberFormat{}
	for index := 0; ; index++ {
		style, err := book.GetStyle(index)
		if err != nil {
			return formats
		}
		code := builtInFormats[style.NumFmt]
		if n := style.NumFmt; n >= 27 && n <= 31 || n == 36 || n >= 50 && n <= 58 { // East Asian dates
			code = "yyyy"
		}
		if style.CustomNumFmt != nil {
			code = *style.CustomNumFmt
		}
		if f, ok := parseFormat(code); ok {
			formats[index] = f
		}
	}
}

// show returns a date as 2024-05-01, and a label as the sheet shows it. It never rounds. For other numbers it is "".
func (f numberFormat) show(x float64, isLabel, from1904 bool) string {
	if f.date {
		// A small number is rather a grade that was typed again into such a cell.
		when, err := excelize.ExcelDateToTime(x, from1904)
		if err != nil || x <= 366 {
			return ""
		}
		return strings.TrimSuffix(when.Format(time.DateTime), " 00:00:00")
	}
	if !isLabel || x < 0 || f.decimals > 0 && x == math.Trunc(x) {
		return ""
	}
	text := strconv.FormatFloat(x, 'f', f.decimals, 64)
	if shown, _ := strconv.ParseFloat(text, 64); shown != x {
		return ""
	}
	return f.prefix + strings.Repeat("0", max(f.digits-countDigits(text), 0)) + text + f.suffix
}

// showFormats rewrites the cells that are dates or formatted labels, in the copy of the sheets that the book holds in
// memory. Only the given sheet can be read afterwards.
func showFormats(book *excelize.File, sheet string, opts Options) {
	formats := tellingFormats(book)
	if len(formats) == 0 {
		return
	}
	text, _ := sheetText(book, sheet, surveyRecords) // a fault is reported when the whole sheet is read
	lay, _ := findLayout(text, Options{Separator: ',', HeaderLine: opts.HeaderLine})
	header, labels := Table{Header: lay.names}, map[string]bool{}
	for col := range lay.names {
		letters, _ := excelize.ColumnNumberToName(col + 1)
		labels[letters] = header.NamesLabels(col)
	}
	properties, _ := book.GetWorkbookProps()
	from1904 := properties.Date1904 != nil && *properties.Date1904
	show := func(tag, value []byte) string {
		style, _ := strconv.Atoi(attribute(tag, ` s="`))
		f, ok := formats[style]
		if kind := attribute(tag, ` t="`); !ok || kind != "" && kind != "n" {
			return ""
		}
		x, err := strconv.ParseFloat(string(value), 64)
		if err != nil {
			return ""
		}
		// Whatever its column is called, only a label is padded with zeros alone.
		padded := f == numberFormat{digits: f.digits}
		return f.show(x, padded || labels[strings.TrimRight(attribute(tag, ` r="`), "0123456789")], from1904)
	}
	for key, part := range book.Pkg.Range {
		name, _ := key.(string)
		if xml, _ := part.([]byte); strings.Contains(name, "worksheets/") {
			book.Pkg.Store(name, replaceValues(xml, show))
		}
	}
}

var xmlEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")

// replaceValues makes a text of each cell of a worksheet for which show returns one, from its opening tag and value.
func replaceValues(xml []byte, show func(tag, value []byte) string) []byte {
	var out []byte
	copied := 0
	for at := 0; ; {
		length := bytes.Index(xml[at:], []byte("</v>"))
		if length < 0 {
			break
		}
		before, end := xml[at:at+length], at+length+len("</v>")
		if start := bytes.LastIndex(before, []byte("<c ")); start >= 0 {
			tag, _, _ := bytes.Cut(before[start:], []byte(">"))
			if text := show(tag, before[bytes.LastIndexByte(before, '>')+1:]); text != "" {
				out = append(append(out, xml[copied:at+start]...), bytes.Replace(tag, []byte(` t="n"`), nil, 1)...)
				out, copied = append(out, ` t="str"><v>`+xmlEscaper.Replace(text)+"</v>"...), end
			}
		}
		at = end
	}
	if out == nil {
		return xml
	}
	return append(out, xml[copied:]...)
}

// attribute returns what stands between opening and the next quote.
func attribute(tag []byte, opening string) string {
	_, rest, _ := bytes.Cut(tag, []byte(opening))
	value, _, _ := bytes.Cut(rest, []byte(`"`))
	return string(value)
}
