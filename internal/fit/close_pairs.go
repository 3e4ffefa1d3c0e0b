package fit

import (
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/model"
)

const (
	fewPairs     = 30   // a class is thin under this many pairs,
	thinRatio    = 5    // if another has this many times more
	mostWeight   = 0.5  // the share of the weight over which thin classes rule a fit
	someWeight   = 0.02 // the share over which they may still move the nugget, being nearest the origin,
	veryFewPairs = 10   // which is unreliable if they have under this many pairs in all
	nuggetChange = 0.1  // of the median gamma: a move that matters
)

// closePairs sums up the thin classes of one variogram that lie nearer the origin than all its others.
type closePairs struct {
	first, second   int // the variables
	pairs, distance float64
	share           float64 // of the variogram's weight
	level           float64 // the median size of gamma in the other classes
}

// splitClosePairs returns a variogram's close pairs, and its other points.
func splitClosePairs(points []Point) (c closePairs, rest []Point) {
	most, total, full := 0.0, 0.0, math.Inf(1)
	for _, p := range points {
		most, total = max(most, p.Pairs), total+p.Weight()
	}
	for _, p := range points {
		if p.Pairs >= fewPairs || thinRatio*p.Pairs > most {
			full = min(full, p.Distance)
		}
	}
	var sizes []float64
	for _, p := range points {
		if p.Distance >= full {
			rest, sizes = append(rest, p), append(sizes, math.Abs(p.Gamma))
			continue
		}
		c.pairs, c.distance, c.share = c.pairs+p.Pairs, max(c.distance, p.Distance), c.share+p.Weight()/total
	}
	slices.Sort(sizes)
	c.first, c.second, c.level = points[0].First, points[0].Second, sizes[len(sizes)/2]
	return c, rest
}

// reviewClosePairs warns where a few close pairs, which pairs / distance² favours without limit, carry most of the
// weight or set the nugget. It fits again without them to tell.
func (r *Result) reviewClosePairs() {
	var suspects []closePairs
	others := *r.Variogram
	others.Points = nil
	for _, pair := range model.VariablePairs(len(others.Variables)) {
		points := slices.DeleteFunc(slices.Clone(r.Variogram.Points), func(p Point) bool {
			return [2]int{p.First, p.Second} != pair
		})
		if c, rest := splitClosePairs(points); c.share > mostWeight || c.share > someWeight && c.pairs < veryFewPairs {
			suspects, points = append(suspects, c), rest
		}
		others.Points = append(others.Points, points...)
	}
	if len(suspects) == 0 {
		return
	}
	without := &Result{Variogram: &others, options: r.options}
	refitted := without.selectPoints() == nil && without.fit() == nil
	for _, c := range suspects {
		effect := ""
		if refitted {
			now, then := r.Set.Pairs[c.first][c.second].Nugget, without.Set.Pairs[c.first][c.second].Nugget
			if math.Abs(now-then) > nuggetChange*c.level {
				effect = fmt.Sprintf(", and moves the nugget from %.3g to %.3g", then, now)
			}
		}
		if effect != "" || c.share > mostWeight {
			r.warnings.Warnf(ClosePairs, "%.0f%% of the weight%s rests on %s about %.3g apart or less%s: look for "+
				"repeated or twinned samples, remove those rows of the variogram, or compute a longer lag",
				100*c.share, r.ofVariables(c), diag.Count(int(math.Ceil(c.pairs)), "pair"), c.distance, effect)
			return
		}
	}
}

// ofVariables names the variogram of some close pairs, if there are several.
func (r *Result) ofVariables(c closePairs) string {
	switch names := r.Variogram.Variables; {
	case len(names) == 1:
		return ""
	case c.first == c.second:
		return " of " + names[c.first]
	default:
		return " of " + names[c.first] + " with " + names[c.second]
	}
}
