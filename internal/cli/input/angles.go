package input

import (
	"geostat/internal/cli"
	"geostat/internal/geom"
)

// Angles returns the numbers of --angles, with zeros for those left out.
func Angles(values []float64) (angles geom.Angles, err error) {
	if copy(angles[:], values) < len(values) {
		err = cli.Usagef("--angles takes up to three numbers: azimuth, dip and rake")
	}
	return angles, err
}
