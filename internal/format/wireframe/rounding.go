package wireframe

import (
	"math"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/geom"
)

// slightRounding is the share of a solid's volume that rounding may move without a warning.
const slightRounding = 0.01

// steps returns, by axis, the gap between neighbouring numbers of so many digits in a base, at the far end of a shape.
func steps(triangles []geom.Triangle, base float64, digits int) (step geom.Vec) {
	lo, hi := geom.TriangleBounds(triangles)
	for k := range step {
		step[k] = math.Pow(base, math.Floor(math.Log(max(-lo[k], hi[k]))/math.Log(base))+1-float64(digits))
	}
	return step
}

// fixedDigits follows the coordinates of a text file, to tell if all have one number of digits and an exponent.
type fixedDigits struct {
	count  int
	varies bool
}

func (d *fixedDigits) see(words []string) {
	for i := 0; i < len(words) && !d.varies; i++ {
		word := strings.TrimLeft(words[i], "+-")
		count := strings.IndexAny(word, "eE") - 1 // less the decimal mark
		d.count, d.varies = count, count < 1 || d.count != 0 && count != d.count
	}
}

// checkRounding warns if the file's digits are too few for a thin solid. Rounding moves a face by a quarter of a step
// on average, and the moves need not cancel: all of a face that follows an axis moves the same way.
func (c *content) checkRounding(log *diag.Log, name string, solid *geom.Solid) {
	if c.step == (geom.Vec{}) {
		return
	}
	moved := 0.0
	for i := range solid.Triangles {
		n := solid.Triangles[i].Normal()
		moved += geom.Vec{n[0] * c.step[0], n[1] * c.step[1], n[2] * c.step[2]}.Norm() / 4
	}
	if share := moved / solid.Volume(); share > slightRounding {
		axis := c.step.LongestAxis()
		log.Warnf(Rounded, "%s: its few digits round %s to steps of %.3g, which may move about %.0f%% of the volume "+
			"of a body this thin", name, geom.AxisNames[axis], c.step[axis], 100*share)
	}
}
