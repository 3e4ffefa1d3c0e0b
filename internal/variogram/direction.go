package variogram

import (
	"fmt"
	"math"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
)

// Direction is a double cone about an axis, cut to a cylinder. Its surface belongs to it, and so does its apex:
// samples at one place pair in every direction.
type Direction struct {
	Azimuth, Dip float64
	Tolerance    float64 // the half-angle, in degrees; 90 takes every direction
	Bandwidth    float64 // the greatest distance from the axis; 0 for no limit
}

func (d Direction) check() error {
	switch {
	case !(math.Abs(d.Azimuth) <= 360):
		return fmt.Errorf("an azimuth must be from -360 to 360 degrees, not %g", d.Azimuth)
	case !(math.Abs(d.Dip) <= 90):
		return fmt.Errorf("a dip must be from -90 to 90 degrees, not %g", d.Dip)
	case !(d.Tolerance >= 0 && d.Tolerance <= 90):
		return fmt.Errorf("the tolerance is a half-angle and must be from 0 to 90 degrees, not %g", d.Tolerance)
	case !(d.Bandwidth >= 0):
		return fmt.Errorf("the bandwidth must be a positive length, not %g", d.Bandwidth)
	}
	return nil
}

// cone is a Direction made ready for testing pairs.
type cone struct {
	simd.PairCone
	axes   geom.Mat // along, then across
	cosine float64
}

// newCone widens a direction by slack, and by what the arithmetic may round off, so that its surface is inside.
func newCone(d Direction, slack float64) cone {
	sine, cosine := geom.SinCos(d.Tolerance)
	c := cone{axes: geom.Angles{d.Azimuth, d.Dip, 0}.Axes(), cosine: cosine}
	c.Across = [2][3]float64{c.axes[1], c.axes[2]}
	c.Sine, c.Slack, c.Band = sine+roundoff, slack, math.Inf(1)
	if d.Bandwidth > 0 {
		c.Band = d.Bandwidth*(1+roundoff) + slack
	}
	return c
}

// misses reports that no separation within radius of h lies in the cone.
func (c *cone) misses(h geom.Vec, radius float64) bool {
	local := c.axes.Apply(h)
	along, across := math.Abs(local[0]), math.Sqrt(local[1]*local[1]+local[2]*local[2])
	radius += 4*c.Slack + 1e-6*(radius+along+across)
	return across-c.Band > radius || across*c.cosine-along*c.Sine > radius
}
