package drillhole

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
)

// Residual says what becomes of the last piece of a run, which is shorter than a composite. The zero value is
// ResidualDrop. Under the others, coverage is judged against a composite's own length.
type Residual string

const (
	ResidualDrop   Residual = "drop"   // it needs as much assayed length as a whole composite
	ResidualKeep   Residual = "keep"   // it stays, however short
	ResidualMerge  Residual = "merge"  // if under MinCoverage of Length, it joins any composite above it in its run
	ResidualSpread Residual = "spread" // there is none: the run is cut into equal parts, of about Length
)

func (r Residual) drops() bool { return r == "" || r == ResidualDrop }

// divide returns the number of composites in a run, and the length of all but the last.
func (o *Options) divide(r run) (count, length float64) {
	whole := r.to - r.from
	if o.Residual == ResidualSpread {
		count = max(1, math.Round((whole+tolerance/2)/o.Length))
		return count, whole / count
	}
	count = math.Ceil((whole - tolerance/2) / o.Length)
	if o.Residual == ResidualMerge && count > 1 && whole-(count-1)*o.Length < o.MinCoverage*o.Length-tolerance {
		count--
	}
	return count, o.Length
}

// yield accounts for one variable in one domain.
type yield struct {
	out, dropped Amount
	samples      int // that have a value
}

// loss returns the share of the metal that is dropped, and whether it matters. Any over 1% does. Under a rule that was
// chosen, the ordinary trimming of a well-drilled domain does not: a few percent that leave its mean grade as it was.
func (y yield) loss(chosen bool) (share float64, matters bool) {
	const slight, ordinary, many = 0.01, 0.05, 100
	all := y.out
	all.add(y.dropped)
	share = math.Abs(y.dropped.Metal) / (math.Abs(y.out.Metal) + math.Abs(y.dropped.Metal))
	shift := (y.out.Metal/y.out.Length)/(all.Metal/all.Length) - 1
	trimmed := chosen && y.samples >= many && share <= ordinary && math.Abs(shift) <= slight
	return share, share > slight && !trimmed
}

// warnOfLostMetal names the domains and variables that lose most to the rule of coverage.
func (l *profile) warnOfLostMetal(log *diag.Log) {
	const shown = 5
	type loss struct {
		share float64
		of    string
	}
	var losses []loss
	for i, y := range l.yields {
		if share, matters := y.loss(l.options.Residual != ""); matters {
			of := l.Assays.Names[i%l.variables]
			if l.domain != nil {
				of += fmt.Sprintf(" in %q", l.domains[i/l.variables])
			}
			losses = append(losses, loss{share, of})
		}
	}
	if losses == nil {
		return
	}
	slices.SortStableFunc(losses, func(p, q loss) int { return cmp.Compare(q.share, p.share) })
	var texts []string
	for _, x := range losses[:min(len(losses), shown)] {
		texts = append(texts, fmt.Sprintf("%.3g%% of %s", 100*x.share, x.of))
	}
	if len(losses) > shown {
		texts = append(texts, fmt.Sprintf("and %d more over 1%%", len(losses)-shown))
	}
	code, which := LowCoverage, "partly assayed"
	if l.options.Residual.drops() {
		code, which = LostMetal, "short or partly assayed"
	}
	log.Warnf(code, "metal is dropped with %s composites: %s", which, strings.Join(texts, ", "))
}
