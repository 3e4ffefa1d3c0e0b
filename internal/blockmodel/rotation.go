package blockmodel

import (
	"fmt"
	"math"

	"geostat/internal/diag"
)

const (
	probes     = 9    // blocks whose neighbours are sought
	angleSlack = 0.5  // degrees
	stepSlack  = 5e-3 // of a side
)

// CheckRotation warns if the centres of the blocks lie in rows that do not follow their Rotation.
func (b *Blocks) CheckRotation() (log diag.Log) {
	if b.Sizes == nil || b.Dim < 2 {
		return nil
	}
	blocks := make([]int, len(b.Centres))
	for i := range blocks {
		blocks[i] = i
	}
	if azimuth, ok := b.otherAzimuth(blocks, nil); ok {
		value := fmt.Sprint(math.Round(10*azimuth) / 10)
		text := b.Errorf(-1, "", "the blocks look rotated, with their y axis at an azimuth of about %s, and are "+
			"taken at %g", value, b.Rotation.Azimuth).Error()
		log.Add(diag.Message{Severity: diag.Warning, Code: LooksRotated, Text: text, Value: value})
	}
	return log
}

// otherAzimuth returns the azimuth of the y axis, if most of a few blocks agree on one that is not the Rotation's.
func (b *Blocks) otherAzimuth(blocks []int, given []float64) (float64, bool) {
	type vote struct{ azimuth, period float64 }
	var votes []vote
	count := min(probes, len(blocks))
	for n := range count {
		if azimuth, period := b.azimuthAt(blocks, n*len(blocks)/count, given); period > 0 {
			votes = append(votes, vote{azimuth, period})
		}
	}
	for _, v := range votes {
		agree, sum := 0, 0.0
		for _, other := range votes {
			if off := math.Remainder(other.azimuth-v.azimuth, v.period); math.Abs(off) < angleSlack {
				agree, sum = agree+1, sum+off
			}
		}
		if agree > 2 && 2*agree > count {
			azimuth := v.azimuth + sum/float64(agree)
			return azimuth, math.Abs(math.Remainder(azimuth-b.Rotation.Azimuth, v.period)) > angleSlack
		}
	}
	return 0, false
}

// azimuthAt finds the y axis from a block's neighbour: one of its size, whose distance in plan is the shorter side.
// The azimuth is known but for a period, which is 0 if there is no such neighbour.
func (b *Blocks) azimuthAt(blocks []int, at int, given []float64) (azimuth, period float64) {
	centre, size := b.Centres[blocks[at]], b.sizeOf(blocks[at], given)
	side := min(size[0], size[1])
	for n := 1; n < len(blocks) && side > 0; n++ {
		i := blocks[(at+n)%len(blocks)]
		d := b.Centres[i].Sub(centre)
		if !(math.Abs(d[0]*d[0]+d[1]*d[1]-side*side) < 2*stepSlack*side*side) || b.sizeOf(i, given) != size {
			continue
		}
		if azimuth, period = math.Atan2(d[0], d[1])*180/math.Pi, 180; size[0] == size[1] {
			period = 90
		} else if size[0] < size[1] {
			azimuth -= 90
		}
		return math.Mod(azimuth+360, period), period
	}
	return 0, 0
}
