package sample

import (
	"math"
	"slices"
	"strings"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/geom"
)

func TestCapByDomain(t *testing.T) {
	s := &Set{Points: make([]geom.Vec, 5), Names: []string{"Cu", "Mo"}}
	s.Values = [][]float64{{9, 1, 9, 9, 9}, {9, 9, 9, 9, 9}}
	domains := []string{"Ore", "ore", "01", "a:b", ""}
	keyed := func(key string, top float64) KeyedCap { return KeyedCap{ParseKey(key, s.Names), top, false} }
	capped, log, err := CapByDomain(s, domains, []float64{8, 8},
		[]KeyedCap{keyed("ORE", 4), keyed(":mo", 2), keyed("1:Mo", math.Inf(1)), keyed("a:b:Cu", 3)})
	if err != nil {
		t.Fatal(err)
	}
	for v, want := range [][]float64{{4, 1, 8, 3, 8}, {2, 2, 9, 2, 2}} {
		if !slices.Equal(capped.Values[v], want) || capped.Uncapped[v][0] != 9 {
			t.Errorf("%s is %v, from %v; want %v", s.Names[v], capped.Values[v], capped.Uncapped[v], want)
		}
	}
	if !strings.Contains(log[0].Text, "Cu in Ore: capped 1 of 2 values at 4") || !strings.Contains(log[0].Text, "50%") {
		t.Errorf("the first note is %q", log[0].Text)
	}
	for _, bad := range [][]KeyedCap{
		{keyed("waste", 1)}, {keyed("ore:Ag", 1)}, {keyed(":Ag", 1)},
		{keyed("ore", 1), keyed(":Cu", 1), keyed(":Mo", 1)},
	} {
		if _, _, err := CapByDomain(s, domains, nil, bad); !diag.IsInvalid(err) {
			t.Errorf("%v gave %v", bad, err)
		}
	}
}
