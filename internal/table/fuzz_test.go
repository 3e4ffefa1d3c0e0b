package table

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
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
		opts := Options{PadRows: choice&1 != 0, HeaderLine: int(choice >> 1 & 3), Separator: "\x00\x00, "[choice>>3&3], Decimal: "\x00,"[choice>>5&1]}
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
			if err == nil && len(values) != tab.Len() || slices.ContainsFunc(values, func(x float64) bool { return math.IsInf(x, 0) }) {
				t.Errorf("column %d of %d rows gives %v", col, tab.Len(), values)
			}
		}
	})
}

func TestReadsWhatEncodingCSVWrites(t *testing.T) {
	text := rapid.StringOfN(rapid.RuneFrom([]rune("ab1 ,;\t|\"\né.#")), 0, 8, -1)
	rapid.Check(t, func(t *rapid.T) {
		var file strings.Builder
		w := csv.NewWriter(&file)
		w.Comma = rapid.SampledFrom([]rune(",;\t|")).Draw(t, "separator")
		rows := [][]string{{"hole", "x", "note"}}
		for i := range rapid.IntRange(0, 6).Draw(t, "rows") {
			rows = append(rows, []string{text.Draw(t, "hole"), fmt.Sprint(i), text.Draw(t, "note")})
		}
		_ = w.WriteAll(rows)
		tab, err := Read(strings.NewReader(file.String()), "f", Options{})
		if err != nil || tab.Len() != len(rows)-1 || !slices.Equal(tab.Header, rows[0]) {
			t.Fatalf("%q: got %+v, %v", file.String(), tab, err)
		}
		for row, cells := range rows[1:] {
			for col, cell := range cells {
				if got := tab.Text(row, col); got != strings.TrimSpace(cell) {
					t.Fatalf("%q: got %q, want %q", file.String(), got, cell)
				}
			}
		}
	})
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
					2290000+9000*random.Float64(), 410000+9000*random.Float64(), 900*random.NormFloat64(), random.ExpFloat64(), random.ExpFloat64())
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
