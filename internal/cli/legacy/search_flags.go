package legacy

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/krige/search"
)

// searchFlags describe the neighbourhood, for every command that kriges.
type searchFlags struct {
	radius, angles, passes, min        []float64
	max                                string
	maxPerHole, maxPerOctant, minHoles int
}

func (f *searchFlags) add(cmd *cobra.Command) {
	flags := cli.NewFlags(cmd)
	f.min = []float64{1}
	flags.Floats(&f.radius, "radius", "the search ellipsoid's radii `R[,R2,R3]`: major, semi-major, minor (default: unbounded and round)")
	flags.Floats(&f.angles, "search-angles", "the search ellipsoid's `AZ[,DIP,RAKE]`")
	flags.Floats(&f.passes, "passes", "`MULTIPLES` of the radius, tried in turn, such as 1,2,4")
	flags.Floats(&f.min, "min", "the least samples `N` for an estimate; one number, or one a pass")
	f.max = "32"
	flags.String(&f.max, "max", "the most samples `N` for an estimate, or all")
	flags.Int(&f.maxPerHole, "max-per-hole", 0, "the most samples `N` from one hole")
	flags.Int(&f.maxPerOctant, "max-per-octant", 0, "the most samples `N` from one octant of the search ellipsoid")
	flags.Int(&f.minHoles, "min-holes", 0, "the least holes `N` for an estimate")
}

func (f *searchFlags) options(a *cli.App, dim int, hasHoles bool) (search.Options, error) {
	o := search.Options{MaxPerHole: f.maxPerHole, MaxPerOctant: f.maxPerOctant, MinHoles: f.minHoles}
	if min(f.maxPerHole, f.maxPerOctant, f.minHoles) < 0 {
		return o, cli.Usagef("--max-per-hole, --max-per-octant and --min-holes cannot be negative")
	}
	if !hasHoles && (f.maxPerHole > 0 || f.minHoles > 0) {
		return o, a.Refuse("to samples with no hole column; name it with --hole", "max-per-hole", "min-holes")
	}
	var err error
	if !strings.EqualFold(f.max, "all") {
		if o.Max, err = strconv.Atoi(f.max); err != nil || o.Max < 1 {
			return o, cli.Usagef("--max takes a whole number from 1, or all; got %q", f.max)
		}
	}
	if o.Ellipsoid, err = f.ellipsoid(a, dim); err != nil {
		return o, err
	}
	most := krige.MaxSamples
	if o.Max > 0 {
		most = o.Max
	}
	if o.MaxPerOctant > 0 {
		most = min(most, min(o.MaxPerOctant, krige.MaxSamples)<<dim)
	}
	if o.MinHoles > most {
		return o, cli.Usagef("--min-holes %d can never be met: the search keeps at most %d samples", o.MinHoles, most)
	}
	o.Passes, err = f.passList(most)
	return o, err
}

func (f *searchFlags) ellipsoid(a *cli.App, dim int) (e geom.Ellipsoid, err error) {
	if len(f.angles) > 3 || dim < 3 && slices.ContainsFunc(f.angles[min(1, len(f.angles)):], func(x float64) bool { return x != 0 }) {
		return e, cli.Usagef("--search-angles takes azimuth, dip and rake for 3-D samples, and an azimuth alone otherwise")
	}
	copy(e.Angles[:], f.angles)
	if len(f.radius) == 0 {
		if f.maxPerOctant == 0 {
			return e, a.Refuse("without --radius", "passes", "search-angles")
		}
		return e, a.Refuse("without --radius", "passes")
	}
	if e.Radii, err = cli.Lengths("radius", f.radius, dim); err != nil {
		return e, err
	}
	for k := dim; k < 3; k++ {
		e.Radii[k] = e.Radii[0]
	}
	return e, nil
}

func (f *searchFlags) passList(most int) ([]search.Pass, error) {
	factors := f.passes
	if len(factors) == 0 {
		factors = []float64{1}
	}
	if len(f.min) != 1 && len(f.min) != len(factors) {
		return nil, cli.Usagef("--min has %d values for %s; give one, or one a pass", len(f.min), diag.Plural(len(factors), "pass", "passes"))
	}
	passes := make([]search.Pass, len(factors))
	for i, factor := range factors {
		least := f.min[min(i, len(f.min)-1)]
		if factor < geom.MinLength || least < 1 || least != math.Floor(least) {
			return nil, cli.Usagef("--passes must be positive, and --min whole numbers from 1")
		}
		if least > float64(most) {
			return nil, cli.Usagef("--min %g can never be met: the search keeps at most %d samples; raise --max", least, most)
		}
		passes[i] = search.Pass{Factor: factor, Min: int(least)}
	}
	return passes, nil
}
