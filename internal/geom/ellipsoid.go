package geom

import "math"

// SinCos returns the sine and cosine of an angle in degrees, exactly at multiples of 90.
func SinCos(degrees float64) (sin, cos float64) {
	degrees = math.Mod(degrees, 360)
	quarters := math.Round(degrees / 90)
	s, c := math.Sincos((degrees - 90*quarters) * math.Pi / 180)
	sines, q := [4]float64{s, c, -s, -c}, int(quarters+4) // by quarters added; a cosine is the sine a quarter on
	return sines[q&3], sines[(q+1)&3]
}

// Direction returns the unit vector of an azimuth and a dip.
func Direction(azimuth, dip float64) Vec {
	sinAz, cosAz := SinCos(azimuth)
	sinDip, cosDip := SinCos(dip)
	return Vec{cosDip * sinAz, cosDip * cosAz, sinDip}
}

// AzimuthDip is the inverse of Direction, for a vector of any length. The azimuth is in [0, 360), and 0 for a vertical.
func AzimuthDip(v Vec) (azimuth, dip float64) {
	level := math.Hypot(v[0], v[1])
	if level > 0 {
		azimuth = math.Mod(math.Atan2(v[0], v[1])*180/math.Pi+360, 360)
	}
	return azimuth, math.Atan2(v[2], level) * 180 / math.Pi
}

// Angles are an ellipsoid's azimuth, dip and rake, as GSLIB and gstat compute with them.
type Angles [3]float64

// Axes returns the unit major, semi-major and minor axes, as rows.
func (a Angles) Axes() Mat {
	sinA, cosA := SinCos(90 - a[0])
	sinB, cosB := SinCos(-a[1])
	sinT, cosT := SinCos(a[2])
	return Mat{
		{cosB * cosA, cosB * sinA, -sinB},
		{-cosT*sinA + sinT*sinB*cosA, cosT*cosA + sinT*sinB*sinA, sinT * cosB},
		{sinT*sinA + cosT*sinB*cosA, -sinT*cosA + cosT*sinB*sinA, cosT * cosB},
	}
}

// Ellipsoid has its major, semi-major and minor radii along the axes of its angles. A radius may be infinite.
type Ellipsoid struct {
	Radii  Vec
	Angles Angles
}

func Sphere(radius float64) Ellipsoid { return Ellipsoid{Radii: Vec{radius, radius, radius}} }

// Metric returns the matrix that maps the ellipsoid onto the unit ball. An infinite radius gives a row of zeros.
func (e Ellipsoid) Metric() Mat {
	m := e.Angles.Axes()
	for k := range m {
		m[k] = m[k].Scale(1 / e.Radii[k])
	}
	return m
}
