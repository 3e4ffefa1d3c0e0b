package table

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// uncalculated stands in a cell whose formula has no result. Programs that write
// workbooks without calculating them leave such cells, which would otherwise
// pass for missing values.
const uncalculated = "#UNCALCULATED"

// bareFormula matches a cell of a worksheet's XML that has a formula and an
// empty value or none. Its groups are the cell's opening tag and that value.
var bareFormula = regexp.MustCompile(`(<c(?: [^>]*)?>)\s*<f(?: [^>]*)?(?:/>|>[^<]*</f>)\s*(<v\s*/>|<v></v>)?\s*</c>`)

// markUncalculated gives those cells the value uncalculated, in the copy of the
// sheets that the book holds in memory. A result of "" is a true one, and stays.
func markUncalculated(book *excelize.File) {
	mark := func(cell []byte) []byte {
		groups := bareFormula.FindSubmatch(cell)
		if tag, value := groups[1], groups[2]; value == nil || !bytes.Contains(tag, []byte(`t="str"`)) {
			return slices.Concat(tag, []byte("<v>"+uncalculated+"</v></c>"))
		}
		return cell
	}
	for key, part := range book.Pkg.Range {
		name, _ := key.(string)
		if xml, _ := part.([]byte); strings.Contains(name, "worksheets/") && bytes.Contains(xml, []byte("</f>")) {
			book.Pkg.Store(name, bareFormula.ReplaceAllFunc(xml, mark))
		}
	}
}
