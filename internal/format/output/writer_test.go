package output

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestAppendNumberMatchesStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	values := []float64{1e-4, 0.99999999999995, 9.9999999999949, 1e11 - 0.01, 1e12, 999999999999.5, 0.1, 1e300, 5e-324,
		1234567.890125}
	for range 100000 {
		x := math.Pow(10, 20*rng.Float64()-7)
		values = append(values, x, -x, math.Ceil(x), -math.Ceil(x), math.Round(x*1000)/1000+1,
			math.Nextafter(math.Pow(10, float64(rng.IntN(20)-7)), x))
	}
	for _, x := range values {
		if got, want := string(AppendNumber(nil, x)), strconv.FormatFloat(x, 'g', 12, 64); got != want {
			t.Fatalf("AppendNumber(%v) = %s, want %s", x, got, want)
		}
	}
}

func TestRepeatedNumbersKeepTheirText(t *testing.T) {
	random, pool := rand.New(rand.NewPCG(2, 2)), []float64{0}
	for range 200 {
		pool = append(pool, random.NormFloat64()*math.Pow(10, float64(random.IntN(20)-8)))
	}
	var got, want strings.Builder
	w, _ := NewWriter(&got, []string{"a", "b"}, Options{Format: CSV})
	want.WriteString("a,b\n")
	err := w.WriteRuns(1, 3000, func(b *Batch, first, end int) {
		for range end - first {
			row := []float64{pool[random.IntN(len(pool))], pool[random.IntN(9)]}
			b.Nums(row)
			fmt.Fprintf(&want, "%.12g,%.12g\n", row[0], row[1])
		}
	})
	if err != nil || w.Close() != nil || got.String() != want.String() {
		t.Errorf("the texts differ; %v", err)
	}
}

func TestFormats(t *testing.T) {
	table := NewTable("hole", "cu")
	table.Add(Text("=1+1"), Num(-1.0/3))
	table.Add(Text("a,\"b\"\x1b"), Num(math.NaN()))
	table.Add(Text("-7"), Num(2296021.094))
	for format, want := range map[Format]string{
		CSV: "hole,cu\n'=1+1,-0.333333333333\n\"a,\"\"b\"\"\x1b\",\n-7,2296021.094\n",
		JSON: "[\n{\"hole\":\"=1+1\",\"cu\":-0.333333333333},\n{\"hole\":\"a,\\\"b\\\"\\u001b\",\"cu\":null},\n" +
			"{\"hole\":\"-7\",\"cu\":2296021.094}\n]\n",
		Aligned: " hole               cu \n───────────────────────\n =1+1        -0.333333 \n" +
			" a,\"b\"\\x1b             \n -7         2296021.09 \n",
	} {
		var out strings.Builder
		w, err := NewWriter(&out, table.Columns, Options{Format: format})
		if err != nil {
			t.Fatal(err)
		}
		if err := table.Send(w); err != nil || out.String() != want {
			t.Errorf("%s: error %v, got\n%s\nwant\n%s", format, err, out.String(), want)
		}
	}
}

func TestRepeatedColumnsAreRefused(t *testing.T) {
	if _, err := NewWriter(nil, []string{"x", "x"}, Options{Format: CSV}); err == nil {
		t.Error("no error")
	}
}

func TestEveryFormatIsFoundByItsExtensions(t *testing.T) {
	for _, name := range Formats() {
		format := formats[Format(name)]
		for _, extension := range format.extensions {
			if got := FormatOf(extension); got != Format(name) {
				t.Errorf("%s asks for %q, want %s", extension, got, name)
			}
		}
		if format.extensions == nil || (format.newSink == nil) == (format.newSyntax == nil) {
			t.Errorf("%s needs an extension and one constructor", name)
		}
	}
}

func TestNoRowsAndLoneEmptyFields(t *testing.T) {
	empty, lone := NewTable("a", "b"), &Table{[]string{"a"}, [][]Cell{{{}}, Nums(math.Inf(-1))}}
	for _, c := range []struct {
		table  *Table
		format Format
		want   string
	}{
		{empty, CSV, "a,b\n"},
		{empty, JSON, "[\n]\n"},
		{lone, CSV, "a\n\"\"\n'-inf\n"},
		{lone, JSON, "[\n{\"a\":null},\n{\"a\":\"-inf\"}\n]\n"},
	} {
		if got, _ := export(t, c.table, Options{Format: c.format}); string(got) != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func BenchmarkCSVRow(b *testing.B) {
	w, _ := NewWriter(io.Discard, []string{"x", "y", "z", "cu", "variance", "rock", "ni"}, Options{Format: CSV})
	var batch Batch
	for i := 0; b.Loop(); i++ {
		if i%1024 == 0 {
			w.Reset(&batch)
		}
		for _, x := range [...]float64{512412.5, 7145300, 290, 1 / 3.0, 0.0123456789} {
			batch.Num(x)
		}
		batch.Text("ORE")
		batch.Add(Cell{})
	}
}
