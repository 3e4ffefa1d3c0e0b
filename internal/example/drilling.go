package example

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"

	"geostat/internal/drillhole"
	"geostat/internal/geom"
)

// The drilling campaign, in metres.
const (
	sections        = 12
	holesPerSection = 9
	spacing         = 50.0
	surveyStep      = 30.0
	sampleLength    = 2.0
	sampledReach    = 38.0 // core is sampled this far either side of the plane of the lens
	detectionLimit  = 0.01
)

// campaign drills the deposit and writes its three tables.
type campaign struct {
	deposit
	holes                 int
	collar, survey, assay bytes.Buffer
}

func drill(seed uint64) *campaign {
	random := rand.New(rand.NewPCG(seed, 0))
	c := &campaign{deposit: deposit{newField(random), newField(random), random}}
	c.collar.WriteString("HOLE,X,Y,Z,LENGTH\n")
	c.survey.WriteString("HOLE,DEPTH,AZIMUTH,DIP\n")
	c.assay.WriteString("HOLE,FROM,TO,CU,NI,ROCK\n")
	for section := range sections {
		for k := range holesPerSection {
			along := spacing*(float64(section)-(sections-1)/2.0) + 5*c.random.NormFloat64()
			down := spacing*(float64(k)-(holesPerSection-1)/2.0) + 7*c.random.NormFloat64()
			if target := fromLens(geom.Vec{along, down, 0}); lensRadius(target) < 1.3 {
				c.drillHole(target)
			}
		}
	}
	return c
}

// drillHole aims a hole at a target, about square to the lens. It flattens and swings to the right as it goes.
func (c *campaign) drillHole(target geom.Vec) {
	c.holes++
	name := fmt.Sprintf("DH%03d", c.holes)
	azimuth, dip := strike+270+3*c.random.NormFloat64(), -65+3*c.random.NormFloat64()
	collar, aim := target, geom.Direction(azimuth, dip)
	for range 10 {
		collar = collar.Add(aim.Scale((topography(collar) - collar[2]) / aim[2]))
	}
	collar = geom.Vec{round(collar[0], 100), round(collar[1], 100), round(collar[2], 100)}
	length := round(target.Sub(collar).Norm()+45+15*c.random.Float64(), 10)
	fmt.Fprintf(&c.collar, "%s,%.2f,%.2f,%.2f,%.1f\n", name, collar[0], collar[1], collar[2], length)

	var stations []drillhole.Station
	swing, lift := 0.8+0.6*c.random.NormFloat64(), 0.7+0.4*c.random.NormFloat64()
	for depth := 0.0; depth < length; depth += surveyStep {
		azimuth, dip = round(azimuth, 10), round(dip, 10)
		fmt.Fprintf(&c.survey, "%s,%.0f,%.1f,%.1f\n", name, depth, azimuth, dip)
		stations = append(stations, drillhole.Station{Depth: depth, Direction: geom.Direction(azimuth, dip)})
		azimuth, dip = azimuth+swing+0.5*c.random.NormFloat64(), dip+lift+0.3*c.random.NormFloat64()
	}
	path := drillhole.NewPath(collar, stations)
	for _, u := range logCore(path, length) {
		c.sampleUnit(name, path, u)
	}
}

// unit is a length of core of one rock, all of it sampled or none.
type unit struct {
	from, to float64
	rock     string
	sampled  bool
}

// logCore finds the contacts down a hole, to a tenth of a metre.
func logCore(path drillhole.Path, length float64) []unit {
	var units []unit
	for tenth := 0.0; tenth < math.Round(10*length); tenth++ {
		p := path.At((tenth + 0.5) / 10)
		rock := rockAt(p)
		sampled := rock != till && math.Abs(toLens(p)[2]) < sampledReach
		if n := len(units); n == 0 || units[n-1].rock != rock || units[n-1].sampled != sampled {
			units = append(units, unit{from: tenth / 10, rock: rock, sampled: sampled})
		}
		units[len(units)-1].to = (tenth + 1) / 10
	}
	return units
}

// sampleUnit writes a unit's rows. A short remainder joins the last sample, and a little core is lost.
func (c *campaign) sampleUnit(hole string, path drillhole.Path, u unit) {
	for from := u.from; from < u.to; {
		to := from + sampleLength
		if !u.sampled || to > u.to-sampleLength/3 {
			to = u.to
		}
		grades := ","
		if u.sampled && c.random.Float64() > 0.015 {
			cu, ni := c.deposit.assay(path.At((from+to)/2), u.rock)
			grades = laboratory(cu) + "," + laboratory(ni)
		}
		fmt.Fprintf(&c.assay, "%s,%.1f,%.1f,%s,%s\n", hole, from, to, grades, u.rock)
		from = to
	}
}

// laboratory writes a grade as a laboratory reports it.
func laboratory(grade float64) string {
	if grade < detectionLimit {
		return fmt.Sprint("<", detectionLimit)
	}
	return fmt.Sprintf("%.3f", grade)
}

// round rounds to the nearest of so many parts of a unit.
func round(x, parts float64) float64 { return math.Round(x*parts) / parts }
