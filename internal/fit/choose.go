package fit

import (
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
)

// candidate is a list of structures that an automatic choice tries, after the nugget.
type candidate struct {
	structures []string
	// handicap multiplies the sum of squares. The errors of a variogram's points are strongly correlated, so a
	// free parameter gains much more than an information criterion allows. Shapes that make kriging fragile get more.
	handicap float64
}

var candidates = []candidate{
	{nil, 1},
	{[]string{"spherical"}, 1},
	{[]string{"exponential"}, 1},
	{[]string{"cubic"}, 2},
	{[]string{"gaussian"}, 3},
	{[]string{"power"}, 3},
	{[]string{"spherical", "spherical"}, 1.25},
	{[]string{"spherical", "exponential"}, 1.35},
}

const (
	pointsPerParameter = 2.5  // the fewest that justify a second structure
	leastShare         = 0.05 // of the sill, for each of two structures
	closeEnough        = 1e-9 // a sum of squares under which candidates count as equal
)

// best fits the structures that are named, or else the candidate with the least Bayesian information criterion,
// n ln(handicap × squares) + k ln n, for n points and k parameters.
func (r *Result) best() (*solution, error) {
	if len(r.options.Structures) > 0 {
		return r.solve(r.options.Structures, wide)
	}
	shared := append([]string{"nugget", "total-sill", "angles"}, angleKeys...)
	for _, h := range r.options.Holds {
		if h.Structure != "" || !slices.Contains(shared, h.Key) {
			return nil, diag.Invalidf("cannot hold %s unless the structures are named; without them, only %s",
				h, strings.Join(shared, ", "))
		}
	}
	var best *solution
	var chosen []string
	least, n := math.Inf(1), float64(len(r.Variogram.Points))
	for _, c := range candidates {
		names := append([]string{"nugget"}, c.structures...)
		s, err := r.solve(names, narrow)
		if err != nil && slices.Equal(c.structures, []string{"spherical"}) {
			return nil, err // the user must know what rules out the plainest structure
		}
		if err != nil || !s.plausible() {
			continue
		}
		score := n*math.Log(c.handicap*s.crossing()*(s.squares+closeEnough)) + float64(s.parameters())*math.Log(n)
		if score < least {
			best, chosen, least = s, names, score
		}
	}
	s, err := r.solve(chosen, wide)
	if err == nil && s.plausible() && s.crossing() <= best.crossing() && s.squares < best.squares+closeEnough {
		best = s
	}
	r.notes.Notef("chose the structures %s", strings.Join(chosen, ","))
	if rounder := best.temper(); rounder != best {
		r.notes.Notef("the best fit has a long axis between the directions given, so took a rounder one whose sum of "+
			"squares is %.1f%% higher; name the structures to get the former", 100*(rounder.squares/best.squares-1))
		best = rounder
	}
	return best, nil
}

// plausible reports whether a fit is sound enough for an automatic choice.
func (s *solution) plausible() bool {
	if len(s.parts) < 2 {
		return len(s.parts) == 0 || s.parts[0].family.Name != "gaussian" || s.sills[0] > leastNugget*s.sills[1]
	}
	total := s.sills[0] + s.sills[1] + s.sills[2]
	enough := float64(len(s.lags)) >= pointsPerParameter*float64(s.parameters())
	return enough && min(s.sills[1], s.sills[2]) >= leastShare*total
}

// crossing returns a further handicap on two structures that are not nested, one within the other along every axis.
// Noise often gives such a pair, and geology seldom.
func (s *solution) crossing() float64 {
	if len(s.parts) < 2 {
		return 1
	}
	apart := s.ellipsoid(0, s.x).Radii.Sub(s.ellipsoid(1, s.x).Radii)
	if slices.Min(apart[:]) < 0 && slices.Max(apart[:]) > 0 {
		return 1.5
	}
	return 1
}
