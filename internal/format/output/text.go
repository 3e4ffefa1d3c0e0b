package output

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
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
	switch whole := int64(x); {
	case float64(whole) != x:
	case whole >= 0 && whole < 10:
		return append(buf, '0'+byte(whole))
	case whole >= 0 && whole < 100:
		return append(buf, '0'+byte(whole/10), '0'+byte(whole%10))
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
	high, low := eightDigits(mantissa/1e4), eightDigits(mantissa%1e4)>>32
	count := 8 + (bits.Len64(low)+7)/8 // without the zeros at the end
	if low == 0 {
		count = (bits.Len64(high) + 7) / 8
	}
	const zeros = 0x3030303030303030
	high, low = high|zeros, low|zeros
	// Whole words are written, and what they put past the end is cut off.
	buf = slices.Grow(buf, 32)
	start := len(buf)
	text := buf[start : start+32]
	text[0] = '-'
	start += int(math.Float64bits(x) >> 63)
	text = text[start-len(buf):]
	if exponent < 0 {
		binary.LittleEndian.PutUint64(text, zeros&^0xff00|'.'<<8)
		binary.LittleEndian.PutUint64(text[1-exponent:], high)
		binary.LittleEndian.PutUint64(text[9-exponent:], low)
		return buf[:start+1-exponent+count]
	}
	point := exponent + 1
	binary.LittleEndian.PutUint64(text, high)
	binary.LittleEndian.PutUint64(text[8:], low)
	if count <= point {
		return buf[:start+point]
	}
	text[point] = '.'
	if shift := 8 * uint(point); point < 8 {
		high, low = high>>shift|low<<(64-shift), low>>shift
	} else {
		high = low >> (shift - 64)
	}
	binary.LittleEndian.PutUint64(text[point+1:], high)
	binary.LittleEndian.PutUint64(text[point+9:], low)
	return buf[:start+count+1]
}

// eightDigits returns the decimal digits of n < 1e8, a byte each, with the first in the lowest. It halves them three
// times, all the parts at once, and divides by multiplying.
func eightDigits(n uint64) uint64 {
	fours := n/1e4 | n%1e4<<32
	first := fours * 10486 >> 20 & 0x7f0000007f
	twos := first | (fours-100*first)<<16
	first = twos * 103 >> 10 & 0x000f000f000f000f
	return first | (twos-10*first)<<8
}

var powersOfTen = [...]float64{1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16}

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
