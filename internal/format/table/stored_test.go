package table

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/format/parquet"
	"geostat/internal/testutil/omffile"
)

// barred returns the header and the rows of a table, with bars between the cells.
func barred(t *Table) []string {
	rows := []string{strings.Join(t.Header, "|")}
	for row := range t.Len() {
		cells := make([]string, len(t.Header))
		for col := range cells {
			cells[col] = t.Text(row, col)
		}
		rows = append(rows, strings.Join(cells, "|"))
	}
	return rows
}

// The values of an OMF grid run fastest along w, and the rows along u.
func TestOMFGridsHaveTrueCentresAndSides(t *testing.T) {
	for _, c := range []struct {
		axes, second, last string
		azimuth            float64 // NaN for tilted blocks
	}{
		{"", `1120|2202|30.5|20|4|1|4|OX, "soft"`, `1120|2206|32.5|20|4|3|7|OX, "soft"`, 0},
		{`, "axis_u": [0.6, -0.8, 0], "axis_v": [0.8, 0.6, 0]`,
			"1113.6|2185.2|30.5|20|4|1|4", "1116.8|2187.6|32.5", 53.1301},
		{`, "axis_w": [0, 0, -1]`, "1120|2202|29.5|20|4|1|4", "1120|2206|27.5|20|4|3|7", 0},
		{`, "axis_u": [0, 0, 1], "axis_v": [1, 0, 0], "axis_w": [0, 1, 0]`,
			"1102|2200.5|50|4|1|20|4", "1106|2202.5|50", 0},
		{`, "axis_v": [0, 0.6, 0.8], "axis_w": [0, -0.8, 0.6]`,
			"1120|2200.8|31.9|20|4|1|4", "1120|2201.6|36.3", math.NaN()},
	} {
		table, err := Read(bytes.NewReader(omffile.Grid(c.axes)), "m.omf", Options{})
		if err != nil {
			t.Fatal(err)
		}
		rows := barred(table)
		if len(rows) != 9 || rows[0] != "x|y|z|dx|dy|dz|au|rock" || !strings.HasSuffix(rows[1], "|0|01") ||
			!strings.HasPrefix(rows[2], c.second) || !strings.HasSuffix(rows[3], "|2|") ||
			!strings.HasPrefix(rows[8], c.last) || table.Notes.Texts(diag.Warning) != nil {
			t.Errorf("%s: %q, %v", c.axes, rows, table.Notes)
		}
		azimuth, level := LevelAzimuth(table.Axes)
		if level == math.IsNaN(c.azimuth) || math.Abs(azimuth-c.azimuth) > 1e-4 {
			t.Errorf("%s: azimuth %g, level %t", c.axes, azimuth, level)
		}
	}
}

func TestOtherOMFElementsAsRows(t *testing.T) {
	for name, want := range map[string]string{
		"collars": "x|y|z|id|move_x|move_y|x_attribute 1|2|3|1152921504606846976|1|2|a " +
			"7|2|3|1152921504606846977|3|4| 1|8|3|3|5|6|=b 1|2|9|4|7|8|007",
		"2":      "x|y|z|x1|y1|z1|x2|y2|z2|tag 3|0|0|0|0|0|6|0|0|a 0|3|0|0|0|0|0|6|0| ",
		"lens":   "x|y|z|side 12|2|0|a 12|0|2| ",
		"ground": "x|y|z 0|0|0 0|1|1 0|3|2 10|0|3 ",
	} {
		table, err := Read(bytes.NewReader(omffile.Assorted()), "a.omf", Options{Sheet: name})
		if err != nil {
			t.Fatal(err)
		} else if got := strings.Join(barred(table), " "); !strings.HasPrefix(got, want) {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestParquetComesInBatches(t *testing.T) {
	var file bytes.Buffer
	w := parquet.NewWriter(&file, []parquet.Column{{Name: "au"}, {Name: "rock", IsText: true}})
	for i := range 1000 {
		w.Number(0, float64(i)/7)
		w.Text(1, fmt.Sprint(i%3, `,"`))
		_ = w.EndRow()
	}
	_ = w.Close()
	batches, rows := 0, 0
	err := readBatches(bytes.NewReader(file.Bytes()), "p", Options{}, 2000, func(b *Table) error {
		au, err := b.Numbers(0)
		for row := range au {
			if au[row] != float64(rows)/7 || b.Text(row, 1) != fmt.Sprint(rows%3, `,"`) || b.Line(row) != rows+1 {
				t.Fatalf("row %d: %s", rows, barred(b)[row+1])
			}
			rows++
		}
		batches++
		return err
	})
	if err != nil || rows != 1000 || batches < 5 {
		t.Errorf("%d rows in %d batches, %v", rows, batches, err)
	}
	piped, err := Read(&file, "p", Options{}) // a Buffer cannot be read out of order
	if err != nil || piped.Len() != 1000 || piped.Storage(0) != StoredNumbers || piped.Storage(1) != StoredText {
		t.Errorf("from a pipe: %v", err)
	}
}

func TestTablesThatResembleOtherFormatsStayTables(t *testing.T) {
	for _, text := range []string{
		"PAR1,PAR2\n1,2\n", "PAR1\n1\n", "a,b,c,d,e,f,g\n0,0,0,0,0,0,0\n", "a,b,c,d\n0,0,0,0\n",
	} {
		table, err := Read(strings.NewReader(text), "t", Options{})
		if err != nil || table.Len() != 1 || !strings.HasPrefix(text, table.Header[0]) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func FuzzStored(f *testing.F) {
	f.Add(omffile.Grid(""), "")
	f.Add(omffile.Assorted(), "2")
	f.Add([]byte("a,1-May-24,,\n0,0,0,0,0,0,0\n1,2,3,4,d,\"e\n0,0,0,0,\n0,0,0,0,END\n"), "")
	f.Fuzz(func(t *testing.T, data []byte, part string) {
		table, err := Read(bytes.NewReader(data), "f", Options{Sheet: part})
		if err == nil && len(barred(table)) != table.Len()+1 {
			t.Error("rows are missing")
		}
	})
}
