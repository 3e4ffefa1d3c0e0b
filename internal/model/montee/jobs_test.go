package montee_test

import (
	"fmt"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/model/montee"
)

// At the lag 0, the montée of exp(-r/a) is 2a, and the bands of 3-D give the sill.
func ExampleAtLags() {
	set, _ := model.Parse([]byte("structures: [{type: exponential, sill: 1, scale: 10}]"), "model")
	m, origin := &set.Pairs[0][0], []geom.Vec{{}}
	curve, _, _ := montee.AtLags(m, origin, montee.Options{Order: 1})
	raised, _, _ := montee.OfSet(set, montee.Options{Order: 1})
	bands, _ := montee.BandsAtLags(m, origin, 3)
	fmt.Printf("%.4f %.4f %.4f\n", curve.Values[0], raised.Pairs[0][0].Sill(), bands.Values[0])
	_, _, err := montee.OfSet(set, montee.Options{Order: -1, Vertical: []float64{0}})
	fmt.Println(diag.Chain(err)[0].Code)
	// Output:
	// 20.0000 20.0000 1.0000
	// vertical-scales
}
