package sample

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
)

func fromText(t *testing.T, text string, columns Columns) (*Set, diag.Log, error) {
	t.Helper()
	tab, err := table.Read(strings.NewReader(text), "s.csv", table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return FromTable(tab, columns, table.GradeOptions{})
}

func TestFromTable(t *testing.T) {
	s, log, err := fromText(t, "BHID,East,North,RL,Cu,Ni\ndh1,-99,2,3,1,\n007,4,5,6,,\n"+
		"DH1 ,7,8,9,-99,2\n7,,1,1,1,1\n7,1,1,1,3,4\n,2,2,2,5,6\n,3,3,3,7,8\n",
		Columns{Variables: []string{"CU", "ni"}})
	if err != nil {
		t.Fatal(err)
	}
	want := "{3 [[-99 2 3] [7 8 9] [1 1 1] [2 2 2] [3 3 3]] [CU ni] " +
		"[[1 NaN 3 5 7] [NaN 2 4 6 8]] [] [0 0 1 2 3] [dh1 7  ] [0 2 4 5 6] [] []}"
	if got := fmt.Sprint(*s); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	got := fmt.Sprint(log.Texts(diag.Note))
	if !strings.Contains(got, "1 row (line 3) with no value") || !strings.Contains(got, "no hole name") {
		t.Errorf("notes %s", got)
	}
	if got := fmt.Sprint(log.Texts(diag.Warning)); !strings.Contains(got, "1 row (line 5) with a missing coordinate") {
		t.Errorf("warnings %s", got)
	}
	if ni := s.Variable(1); fmt.Sprint(ni.Names, ni.Values, ni.Rows) != "[ni] [[2 4 6 8]] [2 4 5 6]" {
		t.Errorf("Ni alone is %v", ni)
	}
	capped, log, err := Cap(s, []float64{3, math.Inf(1)})
	if err != nil || fmt.Sprint(capped.Values[0], s.Values[0]) != "[1 NaN 3 3 3] [1 NaN 3 5 7]" {
		t.Fatalf("capped to %v, %v", capped, err)
	}
	if len(log) != 1 || log[0].Text != "CU: capped 2 of 4 values at 3, which takes their mean from 4 to 2.5" {
		t.Errorf("the log is %v", log)
	}
}

func TestDimensionsAndRefusals(t *testing.T) {
	for _, c := range []struct{ text, z, want string }{
		{"x,v\n1,2", "", "1-D"},
		{"x,y,v\n1,2,3", "", "2-D"},
		{"x,y,z,v\n1,2,3,4", "none", "2-D"},
		{"x,y,level,v\n1,2,3,4", "level", "3-D"},
		{"x,z,v\n1,2,3", "", "no y column"},
		{"x,y,v\n1,2,3", "y", "two coordinates"},
		{"x,y,z,v\n1,2,,4", "", "no row has both its coordinates"},
		{"x,y,v\n", "", "no rows"},
		{"x,y,v\n1,2,NA", "", "every value is missing"},
		{"x,y,v\n1,2e200,1", "", "line 2, column y: 2e+200 is beyond"},
		{"x,y,v\n1,2,3e200", "", "line 2, column v: 3e+200 is beyond"},
	} {
		s, _, err := fromText(t, c.text, Columns{Z: c.z, Variables: []string{"v"}})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(s.Dim, "-D")
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestLikelyCodesAreWarnedOf(t *testing.T) {
	for values, want := range map[string]int{"1 2 3 4 -99999": 1, "1 -0.01 -0.01": 1, "1 -1 2 -2": 0, "1 -99 -99": 0} {
		_, log, err := fromText(t, "x,v\n0,"+strings.ReplaceAll(values, " ", "\n0,"), Columns{Variables: []string{"v"}})
		if err != nil || len(log.Texts(diag.Warning)) != want {
			t.Errorf("%s: got %q, %v", values, log.Texts(diag.Warning), err)
		}
	}
}

func TestHolesWithoutZAreWarnedOf(t *testing.T) {
	for z, want := range map[string]int{"": 1, None: 0, "level": 0} {
		_, log, err := fromText(t, "hole,x,y,level\nA,0,0,1\nA,0,0,2\n", Columns{Z: z})
		if err != nil || len(log.Texts(diag.Warning)) != want {
			t.Errorf("z %q: got %q, %v", z, log.Texts(diag.Warning), err)
		}
	}
}

func TestCoincidences(t *testing.T) {
	points := []geom.Vec{{7e6, 1, 0}, {0, 0, 0}, {7e6 + 5e-7, 1, 0}, {7e6, 1, -5e-7}, {0, 2e-6, 0}}
	if got := fmt.Sprint(Coincidences(points)); got != "[0 1 0 0 2] [0 1 4]" {
		t.Errorf("got %s", got)
	}
}

func TestCoincidencesAgreeWithAllPairs(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	s := &Set{}
	var want []geom.Vec
	for range 3000 {
		var p geom.Vec
		for axis := range p { // about the corners of the index's cells
			p[axis] = (50*float64(random.IntN(4)-2) + 25 + random.NormFloat64()) * Coincident
		}
		s.Points = append(s.Points, p)
		if !slices.ContainsFunc(want, func(q geom.Vec) bool { return p.Sub(q).Norm() <= Coincident }) {
			want = append(want, p)
		}
	}
	if _, first := Coincidences(s.Points); !slices.Equal(Pick(s.Points, first), want) || len(first) == s.Len() {
		t.Errorf("kept %d points, want %d", len(first), len(want))
	}
}
