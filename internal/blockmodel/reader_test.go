package blockmodel

import (
	"slices"
	"strings"
	"testing"

	"geostat/internal/format/table"
	"geostat/internal/geom"
)

func readerOf(t *testing.T, text string) *Reader {
	t.Helper()
	rows, err := table.Read(strings.NewReader(text), "b.csv", table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return &Reader{Table: rows}
}

// Zinc is a metal beside dx, and the column of text is never converted.
func TestReadEstimate(t *testing.T) {
	r := readerOf(t, "x,y,dx,dy,zinc,fraction,rock\n5,5,10,10,7,0.5,ore\n15,5,,,,,air\n25,5,10,10,3,0,ore\n")
	mass := Mass{Density: Attribute{Value: 3}, Thickness: Attribute{Value: 2}}
	e, log, err := ReadEstimate(r, "zinc", mass, Request{})
	if err != nil || len(log) != 2 {
		t.Fatal(log, err)
	}
	if !slices.Equal(e.Tonnes, []float64{300}) || !slices.Equal(e.Sizes, []geom.Vec{{10, 10}}) {
		t.Errorf("%v tonnes in blocks of %v", e.Tonnes, e.Sizes)
	}
}

func TestTargetsCarryTheirOtherColumns(t *testing.T) {
	b, err := readerOf(t, "east,north,xinc,yinc,rock,CU\n5,6,10,20,ore,1\n").Targets(2)
	if err != nil || b.Centres[0] != (geom.Vec{5, 6}) || b.Sizes[0] != (geom.Vec{10, 20}) {
		t.Fatal(b, err)
	}
	columns, carried, log := b.Carry([]string{"cu"})
	if !slices.Equal(columns, []string{"cu", "rock"}) || carried[0].Cell(b.Table, 0).String() != "ore" || log == nil {
		t.Errorf("got %v and %v", columns, log)
	}
}
