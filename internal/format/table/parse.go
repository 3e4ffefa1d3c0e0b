package table

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

var powersOfTen = [...]float64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
}

// parsePlain converts a sign and digits with at most one decimal mark. Both the digits, as an integer under 2^53, and
// the power of ten are exact, so that one division gives the correctly rounded value (Clinger, 1990).
func parsePlain(s string, mark byte) (x float64, ok bool) {
	negative := s != "" && s[0] == '-'
	if negative {
		s = s[1:]
	}
	if s == "" || len(s) >= len(powersOfTen) {
		return 0, false
	}
	var digits uint64
	decimals := -1
	for i := range len(s) {
		if d := s[i] - '0'; d <= 9 {
			digits = 10*digits + uint64(d)
		} else if s[i] == mark && decimals < 0 && len(s) > 1 {
			decimals = len(s) - 1 - i
		} else {
			return 0, false
		}
	}
	x = float64(int64(digits)) / powersOfTen[max(decimals, 0)]
	if negative {
		x = -x
	}
	return x, digits < 1<<53
}

// parseNumber converts a finite number with the given decimal mark. It may have
// thousands separators, in their proper places, and an exponent, Fortran's too.
func parseNumber(s string, mark byte) (x float64, ok bool) {
	if x, ok = parsePlain(s, mark); ok {
		return x, true
	}
	var buffer [40]byte
	plain := buffer[:0]
	if strings.HasPrefix(s, "-") || strings.HasPrefix(s, "\u2212") {
		_, size := utf8.DecodeRuneInString(s)
		plain, s = append(plain, '-'), s[size:]
	} else {
		s = strings.TrimPrefix(s, "+")
	}
	plain, s, ok = appendWhole(plain, s, mark)
	if !ok {
		return 0, false
	}
	for i := range len(s) {
		switch c := s[i]; {
		case c == mark:
			plain = append(plain, '.')
		case c == 'e', c == 'E', (c == 'd' || c == 'D') && s[0] == mark:
			plain = append(plain, 'e')
		case isDigit(c), i > 0 && (c == '+' || c == '-'):
			plain = append(plain, c)
		default:
			return 0, false
		}
	}
	x, err := strconv.ParseFloat(string(plain), 64)
	return x, err == nil
}

// appendWhole appends the digits before the decimal mark, and returns the rest of s.
func appendWhole(plain []byte, s string, mark byte) (_ []byte, rest string, ok bool) {
	n := countDigits(s)
	plain, rest = append(plain, s[:n]...), s[n:]
	if n == 0 {
		return plain, rest, rest != "" && rest[0] == mark
	}
	if rest == "" || rest[0] == mark || n > 3 || s[0] == '0' {
		return plain, rest, true
	}
	for _, separator := range [...]string{",", ".", " ", "\u00a0", "\u202f", "\u2009", "'", "\u2019"} {
		if !strings.HasPrefix(rest, separator) {
			continue
		}
		for strings.HasPrefix(rest, separator) {
			if rest = rest[len(separator):]; countDigits(rest) != 3 {
				return plain, rest, false
			}
			plain, rest = append(plain, rest[:3]...), rest[3:]
		}
		break
	}
	return plain, rest, true
}

func isDigit(c byte) bool { return c-'0' <= 9 }

func countDigits(s string) int {
	n := 0
	for n < len(s) && isDigit(s[n]) {
		n++
	}
	return n
}

// cutBound splits "<0.01" or ">= 10" into '<' or '>' and the limit. Other text has side 0.
func cutBound(s string) (side byte, limit string) {
	switch {
	case s == "":
	case s[0] == '<', s[0] == '>':
		return s[0], trim(strings.TrimPrefix(s[1:], "="))
	case strings.HasPrefix(s, "≤"):
		return '<', trim(s[len("≤"):])
	case strings.HasPrefix(s, "≥"):
		return '>', trim(s[len("≥"):])
	}
	return 0, s
}

// looksNumeric accepts a number or a detection limit, with either decimal mark.
func looksNumeric(s string) bool {
	_, s = cutBound(s)
	_, ok := parseNumber(s, '.')
	if !ok {
		_, ok = parseNumber(s, ',')
	}
	return ok
}

// missingWords leaves out ND, BDL and "trace": those were assayed and found low, and to drop them would raise the mean.
var missingWords = []string{
	"na", "nan", "-", "ns", "n/a", "n.a.", "n.a", "#n/a", "<na>", "-nan", "n/s", "n.s.", "nss", "is", "i/s", "i.s.",
	"lnr", "snr", "nr", "null", `\n`, "none", "missing", "--", "---", "–", "—", ".", "?", "*",
	"no sample", "not sampled", "not assayed",
}

// IsMissing tells whether a cell is empty or a usual word for a missing value.
func IsMissing(cell string) bool {
	return cell == "" || slices.ContainsFunc(missingWords, func(word string) bool {
		return len(word) == len(cell) && strings.EqualFold(word, cell)
	})
}

func containsFold(words []string, s string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.EqualFold(word, s) })
}
