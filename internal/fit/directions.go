package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
)

const (
	squareSlack = 0.035 // the sine of 2°, within which directions count as parallel or perpendicular
	leastSignal = 0.03  // the least change in the directions' values, beyond earlier parameters', that determines one
)

var (
	vertical  = geom.Vec{0, 0, 1}
	mineFrame = geom.Mat{{1, 0, 0}, {0, 1, 0}, vertical}
)

func distinctDirections(points []Point) []geom.Vec {
	var directions []geom.Vec
	seen := map[geom.Vec]bool{}
	for _, p := range points {
		if p.Directional() && !seen[p.Direction] {
			seen[p.Direction] = true
			directions = append(directions, p.Direction)
		}
	}
	return directions
}

// naturalFrame returns the frame in which to fit. Directions that lie in one plane, or along its normal, say that their
// user takes it for a principal plane: it becomes the frame's level. Any other set is fitted in the mine's frame.
func naturalFrame(directions []geom.Vec) geom.Mat {
	var widest geom.Vec
	for _, u := range directions {
		if n := directions[0].Cross(u); n.Norm() > widest.Norm() {
			widest = n
		}
	}
	if widest.Norm() < squareSlack {
		return mineFrame
	}
	for _, normal := range slices.Concat([]geom.Vec{vertical, widest.Scale(1 / widest.Norm())}, directions) {
		if slices.ContainsFunc(directions, func(u geom.Vec) bool {
			return math.Abs(u.Dot(normal)) > squareSlack && u.Cross(normal).Norm() > squareSlack
		}) {
			continue
		}
		strike := vertical.Cross(normal)
		if strike.Norm() < 1e-9 {
			break
		}
		strike = strike.Scale(1 / strike.Norm())
		return geom.Mat{strike, normal.Cross(strike), normal}
	}
	return mineFrame
}

// determine finds which lengths and angles the directions determine, and the angles that apply where they are held or
// not determined. It takes the parameters in order of geological weight, and counts each that does something to the
// directions' values that the earlier ones cannot.
func determine(directions []geom.Vec, heldAngles [3]float64) (lengths, angles [3]bool, fixed geom.Angles) {
	hasAzimuth := func(u geom.Vec) bool { return u.Cross(vertical).Norm() > squareSlack }
	if i := slices.IndexFunc(directions, hasAzimuth); i >= 0 {
		fixed[0], _ = geom.AzimuthDip(directions[i])
	}
	for k, angle := range heldAngles {
		if held(angle) {
			fixed[k] = angle
		}
	}
	var seen basis
	lengths[0] = seen.extend(quadratic(directions, fixed, geom.Vec{1, 1, 1}))
	lengths[2] = seen.extend(quadratic(directions, fixed, geom.Vec{0, 0, 1}))
	lengths[1] = seen.extend(quadratic(directions, fixed, geom.Vec{0, 1, 0}))
	for k, angle := range heldAngles {
		if held(angle) || !lengths[1] || k > 0 && !lengths[2] {
			continue
		}
		const step = 1e-4 // radians
		rotated, unequal := fixed, geom.Vec{1, 2, 3}
		rotated[k] += step * 180 / math.Pi
		change := quadratic(directions, rotated, unequal)
		floats.Sub(change, quadratic(directions, fixed, unequal))
		floats.Scale(1/step, change)
		angles[k] = seen.extend(change)
	}
	return lengths, angles, fixed
}

// quadratic returns uᵀAu for each direction, where A has the given axes and eigenvalues.
func quadratic(directions []geom.Vec, angles geom.Angles, eigenvalues geom.Vec) []float64 {
	axes := angles.Axes()
	values := make([]float64, len(directions))
	for i, u := range directions {
		for k, c := range axes.Apply(u) {
			values[i] += eigenvalues[k] * c * c
		}
	}
	return values
}

// basis is a set of orthonormal vectors. It takes or rejects them one at a time, which gonum's factorisations cannot.
type basis [][]float64

// extend adds the part of v that lies outside the basis, if that is large enough to count.
func (b *basis) extend(v []float64) bool {
	b.removeFrom(v)
	norm := floats.Norm(v, 2)
	if norm < leastSignal {
		return false
	}
	floats.Scale(1/norm, v)
	*b = append(*b, v)
	return true
}

// removeFrom takes out of v its projection on the basis.
func (b *basis) removeFrom(v []float64) {
	for _, w := range *b {
		floats.AddScaled(v, -floats.Dot(v, w), w)
	}
}
