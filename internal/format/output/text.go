package output

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"geostat/internal/geom"
)

// Digits is the number of significant digits in CSV and JSON.
const Digits = 12

// AppendNumber appends x as %.12g does, several times faster, and without the sign of a negative zero.
func AppendNumber(buf []byte, x float64) []byte {
	size := math.Abs(x)
	if whole := int64(x); size < 1e12 && float64(whole) == x {
		return strconv.AppendInt(buf, whole, 10)
	}
	if !(size >= 1e-4 && size < 1e11) {
		return strconv.AppendFloat(buf, x, 'g', Digits, 64)
	}
	// 1233/4096 is log10(2), so this is the decimal exponent or one less.
	exponent := (int(math.Float64bits(size)>>52) - 1023) * 1233 >> 12
	scaled := size * powersOfTen[Digits-1-exponent]
	if scaled >= 1e12 {
		exponent++
		scaled = size * powersOfTen[Digits-1-exponent]
	}
	// The product is off by 1e-4 at most, which matters only next to a tie.
	mantissa := uint64(int64(scaled + 0.5))
	if math.Abs(scaled-float64(int64(mantissa))) > 0.499 || mantissa >= 1e12 {
		return strconv.AppendFloat(buf, x, 'g', Digits, 64)
	}
	var digits [Digits]byte
	high, low := uint32(mantissa/1e6), uint32(mantissa%1e6)
	for i, pair := range [6]uint32{high / 1e4, high / 100 % 100, high % 100, low / 1e4, low / 100 % 100, low % 100} {
		digits[2*i], digits[2*i+1] = digitPairs[2*pair], digitPairs[2*pair+1]
	}
	end := Digits
	for end > exponent+1 && digits[end-1] == '0' {
		end--
	}
	if x < 0 {
		buf = append(buf, '-')
	}
	if exponent < 0 {
		return append(append(buf, "0.000"[:1-exponent]...), digits[:end]...)
	}
	if buf = append(buf, digits[:exponent+1]...); end > exponent+1 {
		buf = append(append(buf, '.'), digits[exponent+1:end]...)
	}
	return buf
}

var powersOfTen = [...]float64{1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16}

const digitPairs = "000102030405060708091011121314151617181920212223242526272829303132333435363738394041424344" +
	"45464748495051525354555657585960616263646566676869707172737475767778798081828384858687888990919293949596979899"

// Readable rounds a number for people: six significant digits, but two decimals where that is more,
// so that mine coordinates keep their centimetres.
func Readable(x float64) string {
	switch size := math.Abs(x); {
	case x == 0:
		return "0"
	case size >= 1e4 && size < 1e15:
		return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(x, 'f', 2, 64), "0"), ".")
	}
	return strconv.FormatFloat(x, 'g', 6, 64)
}

// ReadableList writes numbers for a message.
func ReadableList(xs []float64) string { return strings.Join(mapped(xs, Readable), ", ") }

// Place writes the first dim coordinates of a point, as in 10,20,5.
func Place(p geom.Vec, dim int) string { return strings.Join(mapped(p[:dim], numberText), ",") }

func numberText(x float64) string { return string(AppendNumber(nil, x)) }

// JoinNumbers writes numbers in full, with commas between them.
func JoinNumbers(xs ...float64) string {
	return strings.Join(mapped(xs, func(x float64) string {
		if text := strconv.FormatFloat(x, 'f', -1, 64); len(text) <= 20 {
			return text
		}
		return strconv.FormatFloat(x, 'g', -1, 64)
	}), ",")
}

// Percent writes a share as a percentage.
func Percent(share float64) string { return strconv.FormatFloat(100*share, 'g', 10, 64) + "%" }

func mapped[From, To any](items []From, convert func(From) To) []To {
	out := make([]To, len(items))
	for i, item := range items {
		out[i] = convert(item)
	}
	return out
}

// Printable spells out the control characters of a text, so that they cannot act on a terminal.
func Printable(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			quoted := strconv.QuoteRuneToASCII(r)
			b.WriteString(quoted[1 : len(quoted)-1])
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
