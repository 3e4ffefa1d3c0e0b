package follow

import (
	"math"

	"geostat/internal/geom"
)

// patch is the part of a surface in one cell of a grid.
type patch struct {
	area   float64
	centre geom.Vec
	spread geom.Mat // the covariance matrix of its points
}

// gather cuts triangles down to the size of a cell, and adds each piece to the cell of its centre.
func gather(triangles []geom.Triangle, origin geom.Vec, cell float64) (patches []patch) {
	numbers := map[geom.Vec]int{}
	var corners []geom.Vec // of the cells, from which the sums are taken
	var add func(t geom.Triangle, area float64)
	add = func(t geom.Triangle, area float64) {
		longest, length := 0, 0.0
		for k := range t {
			if h := t[k].Sub(t[(k+1)%3]); h.Dot(h) > length {
				longest, length = k, h.Dot(h)
			}
		}
		if length > cell*cell {
			a, b, c := t[longest], t[(longest+1)%3], t[(longest+2)%3]
			middle := a.Add(b).Scale(0.5)
			add(geom.Triangle{a, middle, c}, area/2)
			add(geom.Triangle{middle, b, c}, area/2)
			return
		}
		corner := t.Centre()
		for k, x := range corner {
			corner[k] = cell * math.Floor(x/cell)
		}
		n, known := numbers[corner]
		if !known {
			n = len(patches)
			numbers[corner], patches, corners = n, append(patches, patch{}), append(corners, corner)
		}
		p := &patches[n]
		for k := range t { // the middles of the edges integrate a quadratic exactly
			h := t[k].Add(t[(k+1)%3]).Scale(0.5).Sub(corner)
			p.area, p.centre = p.area+area/3, p.centre.Add(h.Scale(area/3))
			p.spread.AddOuter(h, area/3)
		}
	}
	for _, t := range triangles {
		if area := t.Normal().Norm(); area > 1e-12*cell*cell {
			add(geom.Triangle{t[0].Sub(origin), t[1].Sub(origin), t[2].Sub(origin)}, area)
		}
	}
	for n := range patches {
		p := &patches[n]
		p.centre = p.centre.Scale(1 / p.area)
		for k := range p.spread {
			p.spread[k] = p.spread[k].Scale(1 / p.area)
		}
		p.spread.AddOuter(p.centre, -1)
		p.centre = p.centre.Add(corners[n])
	}
	return patches
}

// plane is fitted to some patches. Its trust is near 1 if they lie in it, and small across an edge.
type plane struct {
	normal geom.Vec
	trust  float64
}

// fit returns the plane of least squares.
func fit(patches []patch, near []int32, weights []float64) plane {
	var spread geom.Mat
	var mean geom.Vec
	total := 0.0
	for n, j := range near {
		p, weight := &patches[j], weights[n]
		h := p.centre.Sub(patches[near[0]].centre)
		total, mean = total+weight, mean.Add(h.Scale(weight))
		spread.AddOuter(h, weight)
		for k := range spread {
			spread[k] = spread[k].Add(p.spread[k].Scale(weight))
		}
	}
	spread.AddOuter(mean, -1/total)
	// The cofactors have the same axes, with the order of the variances reversed.
	cofactors := geom.Mat{spread[1].Cross(spread[2]), spread[2].Cross(spread[0]), spread[0].Cross(spread[1])}
	normal, share := principal(cofactors)
	return plane{normal, max(math.Pow(share, 4), 1e-9)}
}

// vote returns the mean direction of the planes that agree with most of the others.
func vote(planes []plane, near []int32, weights []float64) geom.Vec {
	var scatter geom.Mat
	for n, j := range near {
		weights[n] *= planes[j].trust
		scatter.AddOuter(planes[j].normal, weights[n])
	}
	normal, _ := principal(scatter)
	for range 3 {
		var sum geom.Vec
		for n, j := range near { // a plane 45° off counts for a twentieth
			c := planes[j].normal.Dot(normal)
			cube := c * c * c
			sum = sum.Add(planes[j].normal.Scale(weights[n] * cube * cube * cube))
		}
		normal = unit(sum)
	}
	return normal
}

// principal returns the longest axis of a covariance matrix, by squaring it over and over, and that axis's share of
// the whole variance. A matrix of zeros gives the vertical and no share.
func principal(m geom.Mat) (axis geom.Vec, share float64) {
	power, trace := m, m[0][0]+m[1][1]+m[2][2]
	if !(trace > 0) {
		return geom.Vec{0, 0, 1}, 0
	}
	for range 8 {
		scale := 1 / (power[0][0] + power[1][1] + power[2][2])
		p := geom.Mat{power[0].Scale(scale), power[1].Scale(scale), power[2].Scale(scale)}
		power = geom.Mat{p.Apply(p[0]), p.Apply(p[1]), p.Apply(p[2])}
	}
	axis = unit(power[geom.Vec{power[0][0], power[1][1], power[2][2]}.LongestAxis()])
	return axis, m.Apply(axis).Dot(axis) / trace
}
