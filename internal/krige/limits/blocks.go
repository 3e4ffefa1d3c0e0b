package limits

import (
	"math"
	"slices"
	"sync"

	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/krige"
	"geostat/internal/model"
)

const (
	deviationSteps = 128 // to a unit of score
	scoreSteps     = 64
	farScore       = 7
)

// curve is the grade of a block by its mean score, at even steps.
type curve [2*farScore*scoreSteps + 1]float64

func (c *curve) at(score float64) float64 {
	place := max(0, min((score+farScore)*scoreSteps, float64(len(c)-1)))
	i := min(int(place), len(c)-2)
	return c[i] + (place-float64(i))*(c[i+1]-c[i])
}

func (l *Law) setCurves() {
	for n := range 2*deviationSteps + 1 {
		l.curves = append(l.curves, sync.OnceValue(func() *curve {
			var c curve
			for i := range c {
				c[i] = l.anamorphosis.Expected(float64(i)/scoreSteps-farScore, float64(n)/deviationSteps)
			}
			return &c
		}))
	}
}

// support is what the blocks of one size share.
type support struct {
	grade *curve
	extra float64 // the variance of a score that would explain how blocks of one mean score differ in grade
}

// block is what decides a support.
type block struct {
	size   geom.Vec
	angles geom.Angles // local ones, to the nearest angleStep
}

const angleStep = 5 // degrees, over which the variance within a block changes little

func (l *Law) newSupport(b block) support {
	size := b.size
	if size == (geom.Vec{}) {
		return support{grade: l.curves[0]()}
	}
	k, scores := l.kriger, model.Model{Nugget: l.Scores.Nugget, Structures: slices.Clone(l.Scores.Structures)}
	for n := 0; k.Local && n < len(scores.Structures); n++ {
		scores.Structures[n].Scale.Angles = b.angles
	}
	m, a := scores.Prepare(), l.anamorphosis
	mean := func(f func(gamma float64) float64) float64 {
		cells := k.Cells
		if k.Exact {
			cells = [3]int{6, 6, 6}
		}
		return grid.MeanWithin(size, cells, func(h geom.Vec) float64 {
			return f(m.Nugget + m.Structured(k.Rotation.ToWorld(h)))
		})
	}
	within := mean(func(gamma float64) float64 { return gamma })
	correlation := mean(func(gamma float64) float64 { return max(0, 1-gamma) })
	covariance := mean(func(gamma float64) float64 { return a.Covariance(max(0, 1-gamma)) })
	extra := max(0, a.Correlation(covariance/a.Variance)-correlation)
	step := int(math.Round(math.Sqrt(max(0, within-extra)) * deviationSteps))
	return support{l.curves[min(step, len(l.curves)-1)](), extra}
}

// Kriger returns the kriging of the scores, whose results a Worker turns into limits.
func (l *Law) Kriger() *krige.Kriger { return l.kriger }

// Worker gives the limits of blocks or points on one thread.
type Worker struct {
	law      *Law
	supports map[block]support
}

// NewWorker returns a worker, whose results do not depend on what it did before.
func (l *Law) NewWorker() *Worker { return &Worker{l, map[block]support{}} }

// Limits returns those of a target, from the estimate of its score. They may not hold its kriged grade.
func (w *Worker) Limits(t *krige.Target, score *krige.Result) (lower, upper float64) {
	b := block{size: t.Size}
	for k, angle := range t.Angles {
		b.angles[k] = angleStep * math.Round(angle/angleStep)
	}
	s, known := w.supports[b]
	if !known {
		s = w.law.newSupport(b)
		w.supports[b] = s
	}
	half := w.law.factor * math.Sqrt(score.Variance+s.extra)
	return s.grade.at(score.Value - half), s.grade.at(score.Value + half)
}
