package audit

import (
	"math"
	"strconv"
	"strings"
)

// blank stands for a value that does not exist.
const blank = "–"

// Round writes a number to three significant digits, with commas between the thousands.
func Round(x float64) string {
	if x == 0 {
		return "0"
	} else if math.IsNaN(x) || math.IsInf(x, 0) {
		return blank
	}
	scientific := strconv.FormatFloat(x, 'e', 2, 64)
	exponent, _ := strconv.Atoi(scientific[strings.IndexByte(scientific, 'e')+1:])
	if exponent < -7 || exponent > 15 {
		return scientific
	}
	rounded, _ := strconv.ParseFloat(scientific, 64)
	return Fixed(rounded, max(0, 2-exponent))
}

// Fixed writes a number with so many decimals, and commas between the thousands.
func Fixed(x float64, decimals int) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return blank
	}
	text := strconv.FormatFloat(math.Abs(x), 'f', decimals, 64)
	whole, _, _ := strings.Cut(text, ".")
	for at := len(whole) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	if x < 0 && strings.Trim(text, "0.") != "" {
		return "-" + text
	}
	return text
}

// Count writes a whole number in full.
func Count(n int) string { return Fixed(float64(n), 0) }

// Change writes a difference in percent, with its sign.
func Change(percent float64) string {
	switch text := Fixed(percent, 1); {
	case text == blank:
		return text
	case percent > 0 && text != "0.0":
		return "+" + text + "%"
	default:
		return text + "%"
	}
}

// Unit is a multiple of a base unit.
type Unit struct {
	Symbol string
	Size   float64
}

// UnitFor picks the multiple of a unit (itself, k or M) that suits a column with this greatest value.
func UnitFor(symbol string, greatest float64) Unit {
	switch greatest = math.Abs(greatest); {
	case greatest >= 1e6:
		return Unit{"M" + symbol, 1e6}
	case greatest >= 1e4:
		return Unit{"k" + symbol, 1e3}
	}
	return Unit{symbol, 1}
}

// Number writes a quantity in the unit, without the symbol.
func (u Unit) Number(x float64) string { return Round(x / u.Size) }

// Text writes a quantity with the symbol.
func (u Unit) Text(x float64) string { return u.Number(x) + " " + u.Symbol }
