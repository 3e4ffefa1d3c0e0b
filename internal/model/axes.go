package model

import (
	"math"

	"geostat/internal/geom"
)

// levelSlack is the component under which a unit axis counts as having none: rounding, not geology.
const levelSlack = 1e-12

// Downward returns the end of a unit axis by which it is quoted: the lower one, or for a level axis the one whose
// azimuth is under 180.
func Downward(axis geom.Vec) geom.Vec {
	for _, deciding := range []float64{-axis[2], axis[0], axis[1]} {
		if math.Abs(deciding) > levelSlack {
			axis = axis.Scale(math.Copysign(1, deciding))
			break
		}
	}
	for k, c := range axis {
		if math.Abs(c) <= levelSlack {
			axis[k] = 0
		}
	}
	return axis
}

// AnglesOf returns the angles of an ellipsoid from its unit major and semi-major axes.
// The major axis is taken Downward, and the rake is above -90 and at most 90.
func AnglesOf(major, semiMajor geom.Vec) geom.Angles {
	azimuth, dip := geom.AzimuthDip(Downward(major))
	unraked := geom.Angles{azimuth, dip, 0}.Axes()
	rake := math.Atan2(semiMajor.Dot(unraked[2]), semiMajor.Dot(unraked[1])) * 180 / math.Pi
	return geom.Angles{azimuth, dip, rake - 180*math.Ceil(rake/180-0.5-levelSlack)}
}

// AxisNames returns the names of the axes of a structure that has 1, 2 or 3 lengths.
func AxisNames(lengths int) []string {
	return [][]string{{"all"}, {"major", "minor"}, {"major", "semi-major", "minor"}}[lengths-1]
}
