package model

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/geom"
	"geostat/internal/lazy"
)

// Convention is a way of writing an ellipsoid's orientation as three angles. It concerns a model's file alone: a
// Structure always holds GSLIB's angles. Beside the two constants there is "datamine-" with the three axes of rotation.
//
// Leapfrog's and Datamine's are both three clockwise rotations, each about an axis as the earlier ones have left it,
// of an ellipsoid whose lengths start along x, y and z. The sources are Seequent's evo-schemas (the component
// "rotation") and evo-python-sdk, and the pages "Search Volumes" and "Rotation Parameters in VARFIT and Variogram
// Charts" of Datamine Studio's help.
type Convention string

// The conventions that have no parameter.
const (
	GSLIB    Convention = "gslib"
	Leapfrog Convention = "leapfrog"
)

const (
	datamine = "datamine"

	// DatamineDefault rotates about z, x and z, as Datamine does unless it is told otherwise.
	DatamineDefault Convention = datamine + "-313"
)

var datamineAxes = lazy.Regexp(`^` + datamine + `[- ]?([123xyz])[-,: ]?([123xyz])[-,: ]?([123xyz])$`)

// ParseConvention reads a convention's name, in any letter case.
func ParseConvention(text string) (Convention, error) {
	name := strings.ToLower(strings.TrimSpace(text))
	if axes := datamineAxes().FindStringSubmatch(name); axes != nil {
		digits := strings.NewReplacer("x", "1", "y", "2", "z", "3").Replace(strings.Join(axes[1:], ""))
		if digits[0] == digits[1] || digits[1] == digits[2] {
			return "", fmt.Errorf("%s rotates about one axis twice in a row: add those two angles, and give an angle "+
				"of 0 about another axis", name)
		}
		return Convention(datamine + "-" + digits), nil
	}
	switch {
	case name == string(GSLIB), name == string(Leapfrog):
		return Convention(name), nil
	case strings.HasPrefix(name, datamine):
		return "", fmt.Errorf("the angles of Datamine mean nothing without their three axes, 1 for X, 2 for Y and "+
			"3 for Z: name them as in %s", DatamineDefault)
	case strings.HasPrefix(name, "vulcan"), strings.HasPrefix(name, "surpac"):
		return "", fmt.Errorf("the convention %.40s is not offered, since the sign of its third angle has not been "+
			"checked against its vendor's definition: use %s, which is the dip and dip direction of the plane of the "+
			"major and semi-major axes, and the pitch of the major axis in it", name, Leapfrog)
	}
	return "", fmt.Errorf("unknown convention %.40q: %s", text,
		Suggest(name, []string{string(GSLIB), string(Leapfrog), string(DatamineDefault)}))
}

// AngleNames says what the three angles are.
func (c Convention) AngleNames() string {
	switch c {
	case GSLIB:
		return "[azimuth, dip, rake]"
	case Leapfrog:
		return "[dip, dip azimuth, pitch]"
	}
	about := c.rotationAxes()
	return fmt.Sprintf("[about %c, about %c, about %c]", "XYZ"[about[0]], "XYZ"[about[1]], "XYZ"[about[2]])
}

// rotationAxes returns the axes of the rotations, from 0 for x, of any convention but GSLIB.
func (c Convention) rotationAxes() [3]int {
	if c == Leapfrog {
		return [3]int{2, 0, 2}
	}
	digits := c[len(c)-3:]
	return [3]int{int(digits[0] - '1'), int(digits[1] - '1'), int(digits[2] - '1')}
}

// ToGSLIB returns GSLIB's angles for the ellipsoid that has these angles in the convention.
func (c Convention) ToGSLIB(angles [3]float64) geom.Angles {
	switch c {
	case GSLIB:
		return angles
	case Leapfrog:
		angles[0], angles[1] = angles[1], angles[0] // the dip azimuth is the first rotation
	}
	axes := unrotated
	for k, about := range c.rotationAxes() {
		axes = rotateClockwise(axes, about, angles[k])
	}
	gslib := tidy(AnglesOf(axes[0], axes[1]))
	return geom.Angles{wrap(gslib[0], 360), gslib[1], gslib[2]}
}

// FromGSLIB is the inverse of ToGSLIB. Several sets of angles give one ellipsoid. Leapfrog gets a dip up to 90 and a
// pitch under 180, and Datamine the least rotations.
func (c Convention) FromGSLIB(angles geom.Angles) [3]float64 {
	if c == GSLIB {
		return angles
	}
	choices := rotationsTo(angles.Axes(), c.rotationAxes())
	if c != Leapfrog {
		size := func(a [3]float64) float64 { return math.Abs(a[0]) + math.Abs(a[1]) + math.Abs(a[2]) }
		return slices.MinFunc(choices, func(a, b [3]float64) int { return int(math.Round(1e6 * (size(a) - size(b)))) })
	}
	best := [3]float64{math.Inf(1)}
	for _, a := range choices {
		choice := [3]float64{a[1], wrap(a[0], 360), wrap(a[2], 180)}
		if a[1] >= 0 && slices.Compare(choice[:], best[:]) < 0 {
			best = choice
		}
	}
	return best
}

// unrotated holds an ellipsoid's three axes as rows, along x, y and z.
var unrotated = geom.Mat{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}

// rotateClockwise turns three axes about one of them, as seen from its positive end.
func rotateClockwise(axes geom.Mat, about int, degrees float64) geom.Mat {
	sin, cos := geom.SinCos(degrees)
	i, j := (about+1)%3, (about+2)%3
	axes[i], axes[j] = axes[i].Scale(cos).Sub(axes[j].Scale(sin)), axes[j].Scale(cos).Add(axes[i].Scale(sin))
	return axes
}

// clockwiseAngle returns the turn about a unit axis between two vectors that are square to it, from -180 to 180.
func clockwiseAngle(from, to, axis geom.Vec) float64 {
	return math.Atan2(to.Cross(from).Dot(axis), from.Dot(to)) * 180 / math.Pi
}

// rotationsTo returns the eight sets of rotations that lay an ellipsoid along these axes: two for each way of choosing
// their ends. Each angle is measured from where the earlier ones have left the axes, so that a later one makes up for
// an earlier one that is ill defined, as it is near gimbal lock.
func rotationsTo(target geom.Mat, about [3]int) (choices [][3]float64) {
	first, second, third := about[0], about[1], about[2]
	for _, ends := range []geom.Vec{{1, 1, 1}, {-1, -1, 1}, {-1, 1, -1}, {1, -1, -1}} {
		goal := geom.Mat{target[0].Scale(ends[0]), target[1].Scale(ends[1]), target[2].Scale(ends[2])}
		hinge := unrotated[first].Cross(goal[third]) // the axis of the second rotation
		if hinge.Norm() < levelSlack {
			hinge = goal[second] // in gimbal lock, the first rotation does the work of the third
		}
		for _, end := range []float64{1, -1} {
			var a [3]float64
			a[0] = clockwiseAngle(unrotated[second], hinge.Scale(end), unrotated[first])
			axes := rotateClockwise(unrotated, first, a[0])
			a[1] = clockwiseAngle(axes[third], goal[third], axes[second])
			axes = rotateClockwise(axes, second, a[1])
			a[2] = clockwiseAngle(axes[second], goal[second], axes[third])
			choices = append(choices, tidy(a))
		}
	}
	return choices
}

// tidy rounds angles to the digits that a file keeps, so that 30 comes back as 30 and a level axis stays level.
func tidy(angles [3]float64) [3]float64 {
	for k, angle := range angles {
		if angles[k] = math.Round(angle*1e6) / 1e6; math.Abs(angles[k]-angle) > 5e-9 { // more than an earlier rounding
			angles[k] = math.Round(angle*1e9) / 1e9
		}
		if angles[k] == 0 {
			angles[k] = 0 // and not -0
		}
	}
	return angles
}

// wrap brings an angle to between 0 and its period.
func wrap(angle, period float64) float64 { return angle - period*math.Floor(angle/period) }
