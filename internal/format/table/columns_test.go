package table

import (
	"fmt"
	"strings"
	"testing"
)

func TestRoles(t *testing.T) {
	for _, c := range []struct {
		text   string
		role   Role
		chosen string
		want   string // the column, or part of the error
	}{
		{"a,EASTING (m)\n1,2", X, "", "1 <nil>"},
		{"a,Hole ID\n1,2", Hole, "", "1 <nil>"},
		{"a,depth_from\n1,2", From, "", "1 <nil>"},
		{"mid_x,x\n1,2", X, "", "1 <nil>"},
		{"a,mid_x\n1,2", X, "", "1 <nil>"},
		{"x,east\n1,1", X, "", "0 <nil>"},
		{"Northing,Y\n1,2", Y, "", "Northing (column 1) and Y (column 2) [table-unclear-role y]"},
		{"Northing,Y\n1,2", Y, "northing", "0 <nil>"},
		{"y,Y_ppm\n1,2", Y, "", "0 <nil>"},
		{"Y (ppm),Northing\n1,2", Y, "", "1 <nil>"},
		{"x,Y_ppm\n1,2", Y, "", "no y column"},
		{"a,Sondaje\n1,2", Hole, "", "1 <nil>"},
		{"De,Até (m)\n1,2", To, "", "1 <nil>"},
		{"De,À\n1,2", To, "", "1 <nil>"},
		{"from,a\n1,2", To, "", "no to column"},
		{"de,b\n1,2", From, "", "no from column"},
		{"a,Élévation\n1,2", Z, "", "1 <nil>"},
		{"cota,z\n1,2", Z, "", "1 <nil>"},
		{"a,AMG84_Z50_East\n1,2", X, "", "1 <nil>"},
		{"a,MGA94_N\n1,2", Y, "", "1 <nil>"},
		{"a,Norte UTM 19S\n1,2", Y, "", "1 <nil>"},
		{"a,RL_AHD\n1,2", Z, "", "1 <nil>"},
		{"e,x2\n1,2", X, "", "no x column"},
		{"Local_East,Easting_MGA\n1,2", X, "", "more than one column could be x"},
		{"a,b\n1,2", X, "", "no x column"},
		{"x,b\n1,2", X, "c", `no column is called "c"; the columns are x, b [table-bad-choice x]`},
		{"CO,Co\n1,2", X, "Co", "1 <nil>"},
		{"CO,Co\n1,2", X, "co", "more than one column"},
		{"au,au\n1,2", X, "au", "more than one column"},
		{"au (ppm),au (ppb)\n1,2", X, "au", "more than one column"},
		{"a,au (repeat)\n1,2", X, "au", "no column is called"},
	} {
		col, err := mustRead(t, c.text, Options{}).Require(c.role, c.chosen)
		if got := fmt.Sprint(col, " ", withCodes(err)); !strings.Contains(got, c.want) {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestKey(t *testing.T) {
	if Key(" De\u0301-01\u00a0") != Key("DÉ-01") || Key("007") == Key("7") || Key("A-1") == Key("A1") {
		t.Error("names must match whatever their case, padding and accents' form, and not otherwise")
	}
}

func TestWhere(t *testing.T) {
	tab := mustRead(t, "hole,z,rock,zone,au\n007,-99,Ox,1.0,<0.2\n7,5,fresh,2,-99\n8,6,,1,3\n", Options{})
	for conditions, want := range map[string]string{
		"ROCK=ox":         "[007]",
		"rock = OX,Fresh": "[007 7]",
		"rock!=ox":        "[7 8]",
		"rock=":           "[8]",
		"rock>g":          "[007]",
		"zone==1":         "[007 8]",
		"zone=1&au>=3":    "[8]",
		"hole=7":          "[7]",
		"au<0.15":         "[007]",
		"z<=5":            "[007 7]",
		"rock=sulphide":   "[]",
		"au>0,5":          "not one",
		"rock>1":          "not a number",
		"domain=1":        string(BadCondition),
	} {
		kept, err := tab, error(nil)
		for text := range strings.SplitSeq(conditions, "&") {
			var holds []bool
			c, _ := CutCondition(text)
			holds, _, err = kept.Test(tab, c, GradeOptions{})
			kept = kept.Keep(holds)
		}
		if err != nil {
			wantError(t, err, want)
		} else if got := fmt.Sprint(kept.Texts(0)); got != want {
			t.Errorf("%s: got %s, want %s", conditions, got, want)
		}
	}
	for _, text := range []string{"rock", "=1", "au>", "a!b", "au=>1", "rock<>ox"} {
		if c, err := CutCondition(text); err == nil {
			t.Errorf("%q read as %+v", text, c)
		}
	}
}
