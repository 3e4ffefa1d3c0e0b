package root

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/table"
)

// The columns of a synthetic model.
const (
	colX, colZ, colDX, colDZ                      = 0, 2, 3, 5
	colCU, colNearest, colSlope, colRock, colVein = 6, 7, 8, 9, 10
	colFraction, colShare                         = 11, 12
)

func syntheticBlocks(azimuth float64, subBlocks bool) (rows [][]string) {
	random := rand.New(rand.NewPCG(1, 2))
	sin, cos := math.Sincos(azimuth * math.Pi / 180)
	rows = [][]string{strings.Fields("x y z dx dy dz CU CU_nearest CU_slope rock vein fraction ore_pct")}
	for i := range 600 {
		parts := 1
		if subBlocks && i%7 == 3 {
			parts = 2
		}
		for part := range parts {
			dx := 10 / float64(parts)
			x, y := float64(i%10)*10+(float64(part)+0.5)*dx, float64(i/10%12)*20
			row := strings.Fields(fmt.Sprintf("%.4f %.4f %d %g 20 5 %.4f %.2f %.2f %s %d 1 100",
				1000+x*cos+y*sin, 5000-x*sin+y*cos, i/120*5, dx, random.ExpFloat64(), random.ExpFloat64(),
				random.Float64(), []string{"OX", "fresh", "ox"}[i/50%3], 1+i%3))
			if i < 70 || i%11 == 0 {
				row[colCU] = ""
			}
			rows = append(rows, row)
		}
	}
	return rows
}

func joinRows(rows [][]string) string {
	var text strings.Builder
	for _, row := range rows {
		text.WriteString(strings.Join(row, ",") + "\n")
	}
	return text.String()
}

// awkwardModels returns files in which a late row changes how the others read, or has a fault.
func awkwardModels() map[string]string {
	type cell struct {
		row, col int
		text     string
	}
	with := func(rows [][]string, cells ...cell) string {
		for _, c := range cells {
			rows[c.row][c.col] = c.text
		}
		return joinRows(rows)
	}
	set := func(cells ...cell) string { return with(syntheticBlocks(0, false), cells...) }
	again := func(rows [][]string, row int) [][]string { return append(rows, slices.Clone(rows[row])) }
	plain, sideless := set(), syntheticBlocks(0, false)
	for _, row := range sideless[1:300] {
		row[colDX] = ""
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(plain))
	_ = w.Close()
	half := []cell{{200, colFraction, "0.5"}, {601, colFraction, "0.5"}}
	return map[string]string{
		"plain": plain, "gzip": packed.String(), "cut gzip": packed.String()[:packed.Len()-99],
		"CR LF":          strings.ReplaceAll(plain, "\n", "\r\n"),
		"decimal commas": strings.NewReplacer(",", ";", ".", ",").Replace(plain),
		"untidy":         "Model\n" + plain + "\nTotal,,,,,,9,,,,,,\n" + strings.Repeat(",,,\n", 2000),
		"named Total":    set(cell{90, colX, "Total"}, cell{600, colX, "Total"}),
		"no rows":        plain[:strings.Index(plain, "\n")] + strings.Repeat("\n", 9000),
		"late comma":     set(cell{550, colCU, `"1,234"`}),
		"line breaks":    strings.ReplaceAll(plain, "fresh", "\"fr\nesh\""),
		"code page":      set(cell{550, colRock, "\xe9"}),
		"short row":      set(cell{100, colCU, "word"}) + "1,2\n",
		"word":           set(cell{550, colCU, "word"}),
		"sentinels":      set(cell{100, colCU, "-999"}, cell{300, colCU, "<0.1"}, cell{550, colCU, "-99"}),
		"code dropped":   set(cell{100, colCU, "-99"}, cell{550, colCU, "-1"}, cell{400, colCU, "9999"}),
		"code kept":      set(cell{100, colCU, "-99"}, cell{120, colCU, "-9999"}, cell{550, colCU, "-50"}),
		"huge":           set(cell{550, colCU, "1e30"}),
		"no check":       set(cell{550, colNearest, ""}, cell{500, colSlope, "NA"}),
		"late sides":     joinRows(sideless),
		"bad side":       set(cell{550, colDZ, "0"}),
		"no level":       set(cell{550, colZ, ""}),
		"bad centre":     set(cell{550, colX, "east"}),
		"shares":         set(cell{100, colShare, "0.5"}, cell{550, colShare, "40"}),
		"labels":         set(cell{100, colVein, "1.1"}, cell{550, colVein, "1.10"}, cell{560, colRock, "CU"}),
		"twin columns":   set(cell{0, colSlope, "CU"}),
		"repeat":         joinRows(again(syntheticBlocks(0, false), 200)),
		"same half":      with(again(syntheticBlocks(0, false), 200), half...),
		"two halves":     with(again(syntheticBlocks(0, false), 200), append(half, cell{601, colRock, "new"})...),
		"rotated":        joinRows(syntheticBlocks(30, false)),
		"sub-blocks":     joinRows(syntheticBlocks(0, true)),
		"rotated repeat": joinRows(again(again(syntheticBlocks(30, true), 500), 200)),
	}
}

var blockJobs = []string{
	"report tonnage FILE --var CU --density 2.7 --cutoffs 0,1 --by rock --totals",
	"report tonnage FILE --var CU,CU_nearest --density 2 --size 10,20,5 --where CU>-100 --where rock=ox,none",
	"report tonnage FILE --var CU --density 2 --equivalent 2 --where vein=1.1,2 --fraction ore_pct",
	"report tonnage FILE --var CU --density 2 --cutoffs 1 --where CU*2<3||rock==\"air\" --plot plot.svg",
	"report swath FILE --var CU --samples samples.csv --domain rock --decluster 30 --along x,45",
	"classify FILE --var CU --samples samples.csv --rule A:spacing<40,slope>0.5,vein=1.10|2 --rule B:rock=OX|air " +
		"--rule C:log(CU)>0||rock==\"new\"",
	"krige samples.csv --var CU --model model.yaml --max 4 --discretize 1,1,1 --targets FILE --shard 2/3 " +
		"--domain rock --parent 20,20,10 --origin 1000,4990,-2.5",
	"krige samples.csv --var CU --model model.yaml --discretize 1,1,1 --targets FILE --external-drift CU_slope " +
		"--missing 20",
	"calc FILE --where rock=ox,fresh --where CU*2<3 --set metal=CU*dx --set rock=vein",
	"calc FILE --where z>9 --set a=rock==\"OX\"||rock==\"air\"?vein:rock --set b=vein==1.1 --set c=CU>0?CU_nearest:0",
	"select FILE --outline outline.csv --flag inside --where vein!=2",
	"select FILE --outline outline.csv --partial --outside",
	"report compare FILE blocks --var CU --var-b CU_nearest --summary --block-tolerance 3",
}

// auditJob is slow, and has only a few of the models. Its page names the file, so that is never a pipe.
const auditJob = "report audit blocks --var CU --density 2.7 --grade-unit percent --cutoff 1 --domain rock " +
	"--samples samples.csv --model model.yaml"

// runWith runs a command line on a file, or on the same bytes from a pipe, and returns all that it gave.
func runWith(line, name, text string) string {
	var out, messages bytes.Buffer
	_ = os.Remove("plot.svg")
	args := strings.Fields(strings.Replace(line, "FILE", name, 1))
	status := cli.New("test", NewCommand, strings.NewReader(text), &out, &messages).Run(args)
	figure, _ := os.ReadFile("plot.svg")
	if strings.HasSuffix(out.String(), table.Unfinished+"\n") { // how many rows came first depends on the batches
		out.Reset()
	}
	said := strings.ReplaceAll(messages.String(), "standard input", "blocks")
	return fmt.Sprintf("status %d\n%s%s%s", status, said, &out, figure)
}

func TestBlocksInBatchesGiveWhatTheyGiveInMemory(t *testing.T) {
	t.Chdir(t.TempDir())
	defer func() { input.BatchBytes = 0 }()
	samples := "hole,x,y,z,CU,rock,CU_slope\n"
	for i := range 90 {
		samples += fmt.Sprintf("H%d,%d,%d,%d,%d,%s,%d\n",
			i/3, 990+i/3%5*30, 5000+i/15*40, i%3*9, i%7, []string{"OX", "fresh"}[i%2], i%5)
	}
	models, model := awkwardModels(), []byte("structures: [{type: spherical, sill: 4, range: 90}]")
	err := cmp.Or(os.WriteFile("samples.csv", []byte(samples), 0o644), os.WriteFile("model.yaml", model, 0o644),
		os.WriteFile("outline.csv", []byte("x,y\n1003,5010\n1120,5033\n1040,5190\n"), 0o644))
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"sentinels", "same half", "two halves"} {
		runWith("calc - --set n=1 -o blocks.parquet", "-", models[name])
		stored, err := os.ReadFile("blocks.parquet")
		if models[name+" in Parquet"] = string(stored); err != nil {
			t.Fatal(err)
		}
	}
	for name, text := range models {
		if err := os.WriteFile("blocks", []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		jobs := blockJobs
		if slices.Contains([]string{"plain", "sub-blocks", "rotated repeat"}, name) {
			jobs = append(slices.Clip(jobs), auditJob)
		}
		for n, line := range jobs {
			input.BatchBytes = 0
			want := runWith(line, "blocks", "")
			input.BatchBytes = 3000
			got := runWith(fmt.Sprint(line, " --threads ", 1+n%3), []string{"blocks", "-"}[(n+len(name))%2], text)
			if got != want {
				t.Errorf("%s: %s: %s", name, line, firstDifference(got, want))
			}
		}
	}
}

func firstDifference(got, want string) string {
	a, b := strings.Split(got+"\n(end)", "\n"), strings.Split(want+"\n(end)", "\n")
	n := 0
	for a[n] == b[n] {
		n++
	}
	return fmt.Sprintf("line %d is\n%s\nand not\n%s", n+1, cmp.Or(a[n], "empty"), cmp.Or(b[n], "empty"))
}
