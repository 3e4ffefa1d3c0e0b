package follow

import (
	"math"

	"geostat/internal/geom"
)

// Frame lays an ellipsoid in the plane of a layer: its shortest axis across it, and its longest as near as may be to
// where it was.
type Frame struct {
	Across, Along int // the numbers of those axes
	axes          geom.Mat
}

// NewFrame returns the frame of an ellipsoid. Of equal radii, the later counts as the shorter.
func NewFrame(e geom.Ellipsoid) *Frame {
	f := &Frame{axes: e.Angles.Axes()}
	for k, radius := range e.Radii {
		if radius <= e.Radii[f.Across] {
			f.Across = k
		}
		if radius > e.Radii[f.Along] {
			f.Along = k
		}
	}
	return f
}

// Angles returns those of the ellipsoid in the plane of a unit normal. They are rounded to a millionth of a degree,
// so that a file holds them exactly.
func (f *Frame) Angles(normal geom.Vec) geom.Angles {
	if normal.Dot(f.axes[f.Across]) < 0 {
		normal = normal.Scale(-1)
	}
	inPlane := func(k int) geom.Vec { return f.axes[k].Sub(normal.Scale(normal.Dot(f.axes[k]))) }
	kept, last := f.Along, 3-f.Along-f.Across
	if inPlane(kept).Norm() < 1e-3 { // it stands square to the layer
		kept, last = last, kept
	}
	var axes geom.Mat
	axes[f.Across], axes[kept] = normal, unit(inPlane(kept))
	axes[last] = axes[(last+1)%3].Cross(axes[(last+2)%3])

	round := func(x float64) float64 { return float64(int64(math.Round(x*1e6))) / 1e6 } // and never -0
	azimuth, dip := geom.AzimuthDip(axes[0])
	a := geom.Angles{math.Mod(round(azimuth), 360), round(dip)}
	level := a.Axes()
	a[2] = round(math.Atan2(axes[1].Dot(level[2]), axes[1].Dot(level[1])) * 180 / math.Pi)
	return a
}
