package kriging

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/krige/search"
	"geostat/internal/sample"
)

type SearchFlags struct {
	radius, angles, passes, min []float64
	max                         string
	quotas                      search.Options
}

func (f *SearchFlags) Add(flags cli.Flags) {
	flags, f.min, f.max = flags.Group("Search neighbourhood"), []float64{1}, "32"
	flags.Floats(&f.radius, "radius",
		"the search ellipsoid's radii `R[,R2,R3]`: major, semi-major, minor (default: unbounded and round)")
	flags.Floats(&f.angles, "search-angles", "the search ellipsoid's `AZ[,DIP,RAKE]`")
	flags.Floats(&f.passes, "passes", "`MULTIPLES` of the radius, tried in turn, such as 1,2,4")
	flags.Floats(&f.min, "min", "the least samples `N` for an estimate; one number, or one a pass")
	flags.String(&f.max, "max", "the most samples `N` for an estimate, or all")
	flags.Int(&f.quotas.MaxPerHole, "max-per-hole", 0, "the most samples `N` from one hole")
	flags.Int(&f.quotas.MaxPerOctant, "max-per-octant", 0, "the most samples `N` from one octant of the ellipsoid")
	flags.Int(&f.quotas.MinHoles, "min-holes", 0, "the least holes `N` for an estimate")
}

func (f *SearchFlags) options(a *cli.App, set *sample.Set) (o search.Options, err error) {
	o = f.quotas
	most := krige.MaxSamples
	if !strings.EqualFold(f.max, "all") {
		if o.Max, err = strconv.Atoi(f.max); err != nil || o.Max < 1 {
			return o, cli.Usagef("--max takes a whole number from 1, or all; got %q", f.max)
		}
		most = o.Max
	}
	if o.MaxPerOctant > 0 {
		most = min(most, min(o.MaxPerOctant, krige.MaxSamples)<<set.Dim)
	}
	copy(o.Ellipsoid.Angles[:], f.angles)
	passes := max(1, len(f.passes)) // by default one, at the radius
	tilted := o.Ellipsoid.Angles[1] != 0 || o.Ellipsoid.Angles[2] != 0
	if err := cmp.Or(
		cli.UsageIf(min(o.MaxPerHole, o.MaxPerOctant, o.MinHoles) < 0,
			"--max-per-hole, --max-per-octant and --min-holes cannot be negative"),
		a.RefuseIf(set.Holes == nil && (o.MaxPerHole > 0 || o.MinHoles > 0),
			"to samples with no hole column; name it with --hole", "max-per-hole", "min-holes"),
		cli.UsageIf(len(f.angles) > 3 || set.Dim < 3 && tilted,
			"--search-angles takes azimuth, dip and rake for 3-D samples, and an azimuth alone otherwise"),
		a.RefuseIf(len(f.radius) == 0, "without --radius", "passes"),
		a.RefuseIf(len(f.radius) == 0 && o.MaxPerOctant == 0, "without --radius", "search-angles"),
		cli.UsageIf(o.MinHoles > most,
			"--min-holes %d can never be met: the search keeps at most %d samples", o.MinHoles, most),
		cli.UsageIf(len(f.min) != 1 && len(f.min) != passes,
			"--min has %d values for %s; give one, or one a pass", len(f.min), diag.Plural(passes, "pass", "passes")),
	); err != nil {
		return o, err
	}
	if radii := &o.Ellipsoid.Radii; len(f.radius) > 0 {
		if *radii, err = cli.Lengths("radius", f.radius, set.Dim); err != nil {
			return o, err
		}
		for k := set.Dim; k < 3; k++ {
			radii[k] = radii[0]
		}
	}
	for i, factor := range slices.Concat(f.passes, []float64{1})[:passes] {
		least := f.min[min(i, len(f.min)-1)]
		if factor < geom.MinLength || least < 1 || least != math.Floor(least) {
			return o, cli.Usagef("--passes must be positive, and --min whole numbers from 1")
		} else if least > float64(most) {
			return o, cli.Usagef("--min %g can never be met: the search keeps at most %d samples; raise --max",
				least, most)
		}
		o.Passes = append(o.Passes, search.Pass{Factor: factor, Min: int(least)})
	}
	return o, nil
}
