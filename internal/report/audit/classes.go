package audit

import (
	"math"
	"slices"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/numeric"
	doc "geostat/internal/report/audit/document"
)

// fewRules is the most that the resource section repeats, in a sentence.
const fewRules = 6

// classOf returns the place in the statement of the class of each block of a batch.
func (b *builder) classOf(e *blockmodel.Estimate) []int {
	of, places, labels := make([]int, len(e.Rows)), map[string]int{}, b.classLabels(e)
	for i := 0; i < len(of) && b.By != ""; i++ {
		label := labels[e.Rows[i]]
		if i > 0 && label == labels[e.Rows[i-1]] {
			of[i] = of[i-1]
			continue
		}
		n, ok := places[label]
		if !ok {
			n = slices.IndexFunc(b.statement.classes, func(c category) bool { return c.holds(label) })
			places[label] = n
		}
		of[i] = n
	}
	return of
}

// medians returns two medians by tonnes for each class, of what a function adds from the blocks of each batch.
func (b *builder) medians(each func(e *blockmodel.Estimate, add func(block int, x, y float64))) [][2]float64 {
	rankings, medians := make([][2]*blockmodel.Ranking, len(b.statement.classes)), [][2]float64(nil)
	for n := range rankings {
		rankings[n] = [2]*blockmodel.Ranking{b.Estimate.NewRanking(), b.Estimate.NewRanking()}
	}
	for e := range b.Estimate.InBatches() {
		classOf := b.classOf(e)
		each(e, func(i int, x, y float64) {
			rankings[classOf[i]][0].Add(x, e.Tonnes[i])
			rankings[classOf[i]][1].Add(y, e.Tonnes[i])
		})
	}
	for _, pair := range rankings {
		medians = append(medians, [2]float64{pair[0].Median(), pair[1].Median()})
		pair[0].Close()
		pair[1].Close()
	}
	return medians
}

// valuesOf returns a column of the Model of a batch, in any spelling, or nil.
func valuesOf(e *blockmodel.Estimate, column string) []float64 {
	return e.Model.Values[blockmodel.Find(e.Model, column)]
}

var signs = strings.NewReplacer(">=", " ≥ ", "<=", " ≤ ", "!=", " ≠ ", "==", " = ", "=", " = ", "<", " < ", ">", " > ")

func (r Rule) conditions() string {
	return strings.Join(strings.Fields(signs.Replace(r.Conditions)), " ")
}

func ruleSentence(rules []Rule) string {
	var clauses []string
	for _, r := range rules {
		clauses = append(clauses, r.Class+" where "+r.conditions())
	}
	return strings.Join(clauses, "; else ")
}

func (b *builder) classification(s *doc.Section) {
	if b.By == "" {
		s.Missing = "The blocks are not classified."
		return
	}
	rules := b.Method.Rules
	switch {
	case b.isProvisional():
		s.Finding = "Provisional, by an automatic rule. The competent person decides."
		s.Say("The classes are provisional. They come from an automatic rule, which knows nothing of the quality of " +
			"the data, of the geology, or of the prospects of economic extraction. The competent person decides them.")
	case rules != nil:
		s.Finding = "By " + counted(len(rules), "rule") + "."
	default:
		s.Finding = "From the column “" + b.By + "”, by a rule that is not recorded."
	}
	b.classTable(s)
	if rules == nil {
		s.Say("The rule that gave the classes is not recorded.")
		return
	}
	t := doc.NewTable("Class rules", b.classHeading(), "Conditions")
	for _, r := range rules {
		t.Add(doc.Text(r.Class), doc.Text(r.conditions()))
	}
	for _, term := range [][2]string{
		{"slope", "Slope is the slope of regression of a block's true grade on its estimate; 1 is ideal."},
		{"efficiency", "Efficiency is 1 less the kriging variance over the block variance."},
		{Spacing, "Spacing is the side of the square pattern of holes that would be as close to the block, in " +
			b.lengthName() + "."},
		{"distance_", "distance_N is the distance to the Nth nearest hole, in " + b.lengthName() + "."},
		{"holes", "Holes is the number of holes that went into the block's estimate."},
		{"pass", "Pass is the search pass that estimated the block."},
	} {
		if slices.ContainsFunc(rules, func(r Rule) bool { return strings.Contains(r.Conditions, term[0]) }) {
			t.Notes = append(t.Notes, term[1])
		}
	}
	b.detail(s, len(rules) <= bodyRows, "Class rules", "the rules").Tabulate(t,
		"The rules. A block takes the class of the first whose conditions it all meets, or else is unclassified.")
}

// classTable says how well the blocks of each class are known.
func (b *builder) classTable(s *doc.Section) {
	st, metal := &b.statement, b.Metals[0].Name
	t := doc.NewTable("Classes", b.classHeading(), "Blocks", "Share of the tonnes (%)", b.inLength("Drillhole spacing"),
		"Slope of regression, "+b.grades[metal].name)
	counts, tonnes := make([]int, len(st.classes)), make([]numeric.Sum, len(st.classes))
	medians := b.medians(func(e *blockmodel.Estimate, add func(int, float64, float64)) {
		columns := [2][]float64{valuesOf(e, Spacing), valuesOf(e, metal+Slope)}
		for i, n := range b.classOf(e) {
			counts[n]++
			tonnes[n].Add(e.Tonnes[i])
			own := [2]float64{math.NaN(), math.NaN()}
			for k, values := range columns {
				if values != nil {
					own[k] = values[e.Rows[i]]
				}
			}
			add(i, own[0], own[1])
		}
	})
	for n, class := range st.classes {
		t.Add(doc.Text(class.label), doc.Count(counts[n]), doc.Fixed(100*tonnes[n].Value()/b.survey.tonnes, 1),
			doc.Significant(medians[n][0], 2), doc.Fixed(medians[n][1], 2))
	}
	caption := "All the estimated blocks by class, with no cut-off."
	if len(t.DropEmpty().Columns) > 3 {
		caption += " Spacings and slopes are medians, by tonnes."
	}
	s.Tabulate(t, caption)
}
