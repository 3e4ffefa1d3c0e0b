package grid

import (
	"math"
	"slices"

	"geostat/internal/geom"
)

const (
	tiltProbes     = 25   // blocks whose neighbours are sought
	tiltNeighbours = 14   // of each
	tiltSlack      = 5e-3 // of the distance between two centres
	mostDirections = 12   // that are tried for an axis
)

// contact is two blocks that may meet at a corner. Along each axis their centres are then apart by half the sum of
// their sides, or half the difference.
type contact struct {
	step, sum, difference geom.Vec
	probe                 int
}

// fits reports whether the blocks meet at a corner if they have these axes.
func (c *contact) fits(axes *geom.Mat) bool {
	slack := tiltSlack * c.step.Norm()
	for k, x := range axes.Apply(c.step) {
		if x = math.Abs(x); min(math.Abs(x-c.sum[k]), math.Abs(x-c.difference[k])) > slack {
			return false
		}
	}
	return true
}

// possible reports whether the distance is one at which they could meet at a corner.
func (c *contact) possible() bool {
	for corner := range 8 {
		step := c.difference
		for k := range step {
			if corner>>k&1 == 1 {
				step[k] = c.sum[k]
			}
		}
		if math.Abs(c.step.Norm()-step.Norm()) < tiltSlack*step.Norm() {
			return true
		}
	}
	return false
}

// FindTilt returns the rotation that the centres of some blocks show, if it suits them clearly better than the one
// that they are taken to have, and one of the two is tilted. The blocks may differ in size, and come in any order.
func FindTilt(count int, block func(i int) (centre, size geom.Vec), taken Rotation) (Rotation, bool) {
	var contacts []contact
	probes := min(tiltProbes, count)
	for probe := range probes {
		contacts = append(contacts, contactsOf(count, block, probe*count/probes, probe)...)
	}
	// support returns the number of contacts that fit some axes, and of the probes that have one.
	support := func(axes geom.Mat) (fitting, voters int) {
		last := -1
		for i := range contacts {
			if c := &contacts[i]; c.fits(&axes) {
				if fitting++; c.probe != last {
					voters, last = voters+1, c.probe
				}
			}
		}
		return fitting, voters
	}
	var best geom.Mat
	most, level := 0, 0
	for _, axes := range candidateAxes(contacts) {
		fitting, voters := support(axes)
		if math.Hypot(axes[2][0], axes[2][1]) < tiltSlack {
			level = max(level, fitting)
		}
		// Where sides are equal the axes can be named in several ways, of which the most upright is taken.
		if voters > 2 && 2*voters > probes && (fitting > most || fitting == most && axes[2][2] > best[2][2]+tiltSlack) {
			best, most = axes, fitting
		}
	}
	rival, _ := support(taken.Axes())
	if !taken.Tilted() {
		rival = max(rival, level)
	}
	if 2*most <= 3*rival {
		return taken, false
	}
	return RotationAlong(best[1], best[2], 5), true
}

// contactsOf returns the contacts of one block, from the rows nearest to its own.
func contactsOf(count int, block func(i int) (centre, size geom.Vec), at, probe int) (contacts []contact) {
	centre, size := block(at)
	if !(slices.Min(size[:]) > 0) {
		return nil
	}
	for n := 1; n < count && len(contacts) < tiltNeighbours; n++ {
		other, sides := block((at + count + (n+1)/2*(n%2*2-1)) % count)
		x, y, z := (size[0]+sides[0])/2, (size[1]+sides[1])/2, (size[2]+sides[2])/2
		if !(geom.SquaredDistance(&other, &centre) < 1.1*(x*x+y*y+z*z)) {
			continue
		}
		step, sum := other.Sub(centre), geom.Vec{x, y, z}
		c := contact{step: step, sum: sum, probe: probe}
		for k := range size {
			c.difference[k] = math.Abs(size[k]-sides[k]) / 2
		}
		if c.possible() && !slices.ContainsFunc(contacts, func(seen contact) bool { return seen.step == step }) {
			contacts = append(contacts, c)
		}
	}
	return contacts
}

// candidateAxes returns the sets of axes that two perpendicular directions of faceNormals give, with z not downward
// and y not westward.
func candidateAxes(contacts []contact) (candidates []geom.Mat) {
	normals := [3][]geom.Vec{faceNormals(contacts, 0), faceNormals(contacts, 1), faceNormals(contacts, 2)}
	unit := func(v geom.Vec) geom.Vec { return v.Scale(1 / v.Norm()) }
	for k := range normals {
		next, last := (k+1)%3, (k+2)%3
		for _, u := range normals[k] {
			for _, v := range normals[next] {
				if math.Abs(u.Dot(v)) > tiltSlack {
					continue
				}
				var axes geom.Mat
				axes[k], axes[last] = unit(u), unit(u.Cross(v))
				axes[next] = axes[last].Cross(axes[k])
				y, z := axes[1], axes[2]
				if azimuth, _ := geom.AzimuthDip(y); math.Mod(azimuth+1e-5, 360) >= 180 {
					y = y.Scale(-1)
				}
				z = z.Scale(math.Copysign(1, z[2]))
				candidates = append(candidates, geom.Mat{y.Cross(z), y, z})
			}
		}
	}
	return candidates
}

// faceNormals returns the commonest directions between blocks that could share a whole face across an axis.
func faceNormals(contacts []contact, axis int) (normals []geom.Vec) {
	type cluster struct {
		sum   geom.Vec
		count int
	}
	var clusters []cluster
	for _, c := range contacts {
		length := c.step.Norm()
		if c.difference[(axis+1)%3]+c.difference[(axis+2)%3]+math.Abs(length-c.sum[axis]) > tiltSlack*length {
			continue
		}
		i := slices.IndexFunc(clusters, func(known cluster) bool {
			return known.sum.Cross(c.step).Norm() < tiltSlack*length*known.sum.Norm()
		})
		if i < 0 {
			i, clusters = len(clusters), append(clusters, cluster{})
		}
		along := c.step.Scale(math.Copysign(1, c.step.Dot(clusters[i].sum)))
		clusters[i] = cluster{clusters[i].sum.Add(along), clusters[i].count + 1}
	}
	slices.SortStableFunc(clusters, func(a, b cluster) int { return b.count - a.count })
	for _, c := range clusters[:min(len(clusters), mostDirections)] {
		normals = append(normals, c.sum.Scale(1/c.sum.Norm()))
	}
	return normals
}
