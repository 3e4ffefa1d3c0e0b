package audit

import (
	_ "embed"
	"math"
	"strconv"
	"strings"
)

// blank marks a value that does not exist.
const blank = "–"

// round writes a number to three significant digits, with commas between the thousands.
func round(x float64) string {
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
	return fixed(rounded, max(0, 2-exponent))
}

// fixed writes a number with so many decimals, and commas between the thousands.
func fixed(x float64, decimals int) string {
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

// count writes a whole number in full.
func count(n int) string { return fixed(float64(n), 0) }

// change writes a difference in percent, with its sign.
func change(percent float64) string {
	text := fixed(percent, 1)
	if text == blank {
		return blank
	} else if percent > 0 && text != "0.0" {
		return "+" + text + "%"
	}
	return text + "%"
}

// multiple is a multiple of a base unit.
type multiple struct {
	symbol string
	size   float64
}

// multipleFor picks the multiple of a unit (itself, k or M) that suits a column with this greatest value.
func multipleFor(symbol string, greatest float64) multiple {
	switch greatest = math.Abs(greatest); {
	case greatest >= 1e6:
		return multiple{"M" + symbol, 1e6}
	case greatest >= 1e4:
		return multiple{"k" + symbol, 1e3}
	}
	return multiple{symbol, 1}
}

// number writes a quantity in the unit, without the symbol.
func (u multiple) number(x float64) string { return round(x / u.size) }

// text writes a quantity with the symbol.
func (u multiple) text(x float64) string { return u.number(x) + " " + u.symbol }
