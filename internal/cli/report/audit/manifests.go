package audit

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/grid"
	"geostat/internal/report"
	"geostat/internal/report/audit"
	"geostat/internal/sample"
)

// readManifests also warns of flags that kriging had, that this report lacks, and that the files do not show.
func (o *options) readManifests(a *cli.App, names []string) error {
	for _, name := range names {
		m, err := a.ReadManifest(name)
		if err != nil {
			return err
		}
		run := audit.Run{Manifest: m, Name: audit.BaseName(cli.DisplayName(name))}
		if o.data.Runs = append(o.data.Runs, run); m.Command != "krige" || last(run, "total") == "true" {
			continue
		}
		rotation, err := cli.ParseRotation(last(run, "rotation"))
		if err == nil && last(run, "rotation") != "" && !sameRotation(rotation, a.Rotation()) {
			a.Warnf("%s has --rotation %s, and the plans and swaths are drawn for %s; give the same",
				run.Name, output.JoinNumbers(rotation.Angles()...), output.JoinNumbers(a.Rotation().Angles()...))
		}
		for _, flag := range []string{"cap", "cap-for"} {
			top := cmp.Or(strings.Join(run.Uses(flag), ", "), "none")
			if !strings.EqualFold(top, "none") && o.data.Composites != nil && !a.Given(flag) {
				a.Warnf("%s has --%s %s, and the samples here are not capped; give the same", run.Name, flag, top)
			}
		}
	}
	if o.data.Composites != nil && (a.Given("cap") || a.Given("cap-for")) {
		o.compareCaps(a)
	}
	o.describeMethod()
	return nil
}

// sameRotation allows for the several sets of angles that give one tilt.
func sameRotation(a, b grid.Rotation) bool {
	if a.Tilted() || b.Tilted() {
		return a.Parallel(b, 1e-6)
	}
	return a.Azimuth == b.Azimuth
}

// compareCaps warns of the parts whose samples have another top-cut here than they had in kriging.
func (o *options) compareCaps(a *cli.App) {
	runs, domains := o.behind("block model", "krige"), o.data.Parts.Domains()
	for _, part := range o.data.Parts.List {
		variable, s := o.sampled[slices.Index(o.names, part.Variable)], part.Samples.All
		i := slices.IndexFunc(runs, func(r audit.Run) bool {
			if sample.FindName(variablesOf(r), variable) < 0 {
				return false
			}
			kriged, whole := o.domainsKriged(r, part.Estimate)
			return whole && sample.FindName(kriged, part.Domain) >= 0
		})
		if i < 0 || s.Len() == 0 || o.job.SomeSamples {
			continue // no run had just these samples
		}
		highest, uncapped := slices.Max(s.Values[0]), s.Values
		if s.Uncapped != nil {
			uncapped = s.Uncapped
		}
		if kriged := min(slices.Max(uncapped[0]), recordedCap(runs[i], part, domains, variable)); kriged != highest {
			a.Warnf("%s: the highest sample is %g here, and was %g in %s, so these are not the estimate's top-cuts; "+
				"give the same --cap and --cap-for", strings.TrimSuffix(part.Variable+" in "+part.Domain, " in "),
				highest, kriged, runs[i].Name)
		}
	}
}

// recordedCap returns the top-cut that a run had for a part, which is infinite if it had none.
func recordedCap(r audit.Run, part report.Part, domains []string, variable string) float64 {
	variables, top := variablesOf(r), ""
	if caps := strings.Split(strings.Join(r.Uses("cap"), ","), ","); len(caps) == len(variables) {
		top = caps[sample.FindName(variables, variable)]
	} else {
		top = caps[0]
	}
	for _, key := range slices.Backward(sample.Keys(part.Domain, variable)) {
		for _, use := range r.Uses("cap-for") {
			at := strings.LastIndexByte(use, '=')
			if at > 0 && isKey(sample.ParseKey(use[:at], variables), key, domains) {
				top = use[at+1:]
			}
		}
	}
	if x := number(top); !math.IsNaN(x) {
		return x
	}
	return math.Inf(1)
}
