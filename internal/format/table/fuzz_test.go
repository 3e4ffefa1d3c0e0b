package table

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"
)

func FuzzRead(f *testing.F) {
	for _, c := range savedForms {
		f.Add(c.text, uint8(0))
	}
	for text := range refusals {
		f.Add(text, uint8(1))
	}
	f.Add(workbook(f, "Assay"), uint8(0))
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		opts := Options{PadRows: choice&1 != 0, HeaderLine: int(choice >> 1 & 3), Separator: "\x00\x00, "[choice>>3&3],
			Decimal: "\x00,"[choice>>5&1]}
		tab, err := Read(strings.NewReader(text), "f", opts)
		if err != nil {
			return
		}
		_, _ = tab.Require(X, "")
		for col := range tab.Header {
			if cells := strings.Join(tab.Texts(col), ""); !utf8.ValidString(cells) {
				t.Errorf("column %d is not UTF-8: %q", col, cells)
			}
			values, _, err := tab.Grades(col, GradeOptions{})
			if err == nil && len(values) != tab.Len() ||
				slices.ContainsFunc(values, func(x float64) bool { return math.IsInf(x, 0) }) {
				t.Errorf("column %d of %d rows gives %v", col, tab.Len(), values)
			}
		}
	})
}

func FuzzCondition(f *testing.F) {
	for _, seed := range []string{"au>=0.5", "rock=ox,trans", "rock!=", "x==10", "rock<m", "=1", "au<>2", "au< =1"} {
		f.Add(seed)
	}
	tab := mustRead(f, "x,au,rock\n10,<0.1,ox\n20,,\n30,2,trans\n", Options{})
	f.Fuzz(func(t *testing.T, text string) {
		c, err := CutCondition(text)
		if err != nil {
			return
		}
		if holds, _, err := tab.Test(tab, c, GradeOptions{}); err == nil && len(holds) != tab.Len() {
			t.Errorf("%s judges %d rows of %d", c, len(holds), tab.Len())
		}
	})
}

// FuzzNumber holds the fast conversion to the standard library's, wherever both take the text.
func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"0.1", "-.5", "9007199254740993", "0.30000000000000004", "1e400", "1,234.5",
		"1.5D+03", "-", "."} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := parseNumber(text, '.')
		if want, err := strconv.ParseFloat(text, 64); ok &&
			(err == nil && got != want || math.IsNaN(got) || math.IsInf(got, 0)) {
			t.Errorf("%q: got %v, want %v", text, got, want)
		}
	})
}

func TestReadsWhatEncodingCSVWrites(t *testing.T) {
	random, alphabet := rand.New(rand.NewPCG(3, 4)), []rune("ab1 ,;\t|\"\né.#")
	text := func() string {
		letters := make([]rune, random.IntN(1+random.IntN(9)))
		for i := range letters {
			letters[i] = alphabet[random.IntN(len(alphabet))]
		}
		return string(letters)
	}
	for range 10000 {
		var file strings.Builder
		w := csv.NewWriter(&file)
		w.Comma = rune(",;\t|"[random.IntN(4)])
		rows := [][]string{{"hole", "x", "note"}}
		for i := range random.IntN(7) {
			rows = append(rows, []string{text(), fmt.Sprint(i), text()})
		}
		_ = w.WriteAll(rows)
		tab, err := Read(strings.NewReader(file.String()), "f", Options{})
		if err != nil || tab.Len() != len(rows)-1 || !slices.Equal(tab.Header, rows[0]) {
			t.Errorf("%q: error %v, or other rows", file.String(), err)
			continue
		}
		for row, cells := range rows[1:] {
			for col, cell := range cells {
				if got := tab.Text(row, col); got != strings.TrimSpace(cell) {
					t.Fatalf("%q: got %q, want %q", file.String(), got, cell)
				}
			}
		}
	}
}

// BenchmarkRead reads synthetic composites and converts four columns.
func BenchmarkRead(b *testing.B) {
	for _, rows := range []int{21_000, 2_000_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			random := rand.New(rand.NewPCG(1, 2))
			var file strings.Builder
			file.WriteString("hole,from,to,x,y,z,CU,NI\n")
			for i := range rows {
				fmt.Fprintf(&file, "B1-%03d,%d,%d,%.3f,%.3f,%.3f,%.4g,%.4g\n", i/50, i%50*10, i%50*10+10,
					2290000+9000*random.Float64(), 410000+9000*random.Float64(), 900*random.NormFloat64(),
					random.ExpFloat64(), random.ExpFloat64())
			}
			b.SetBytes(int64(file.Len()))
			b.ReportAllocs()
			for b.Loop() {
				tab := mustRead(b, file.String(), Options{})
				for col := 3; col < 7; col++ {
					_, _, err := tab.Grades(col, GradeOptions{})
					must(b, err)
				}
			}
		})
	}
}
