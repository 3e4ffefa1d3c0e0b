package blockmodel

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/sample"
)

// sideNames are the usual names of the columns of a block's sides, by family and then by axis.
var sideNames = [][3]string{
	{"dx", "dy", "dz"}, {"xinc", "yinc", "zinc"},
	{"dim_x", "dim_y", "dim_z"}, {"xdim", "ydim", "zdim"},
	{"xsize", "ysize", "zsize"}, {"size_x", "size_y", "size_z"},
	{"xlength", "ylength", "zlength"}, {"_east", "_north", "_rl"}, {"_x", "_y", "_z"},
}

const fractionName = "fraction"

// Layout names the columns of a block model whose names are not the usual ones. The zero Layout finds them.
type Layout struct {
	Sides    []string // an axis each
	Fraction string   // the share of a block that counts; sample.None says that there is none
}

// SideColumns returns the columns of the blocks' sides, with -1 on an axis that has none. They are of the family of
// names that the table has most of, and which has its x: zinc and Dy alone are metals. dz serves any family.
func (r *Reader) SideColumns() (cols [3]int, err error) {
	t, most := r.Table, 0
	if cols = [3]int{-1, -1, -1}; len(r.Sides) > 0 {
		for k, name := range r.Sides[:min(3, len(r.Sides))] {
			if cols[k], err = t.Column(name); err != nil {
				return cols, NoSideColumn.Wrap(err)
			}
		}
		return cols, nil
	}
	for _, names := range sideNames {
		if family, count := findFamily(t, names); count > most {
			cols, most = family, count
		}
	}
	if cols[2] < 0 {
		cols[2], _ = t.Find("dz")
	}
	return cols, nil
}

// findFamily returns the columns of one family of sides, and their number. They are spelt as the side on x is, which
// tells ZINC from zinc and from "Zinc (%)".
func findFamily(t *table.Table, names [3]string) (cols [3]int, count int) {
	x, exact := t.Find(names[0])
	if !exact && names[0][0] != '_' { // without its underscore, _east is a coordinate
		x, _ = t.Column(names[0])
	}
	if x < 0 {
		return cols, 0
	}
	for k, name := range names {
		if t.Header[x] == strings.ToUpper(names[0]) {
			name = strings.ToUpper(name)
		}
		cols[k], _ = t.Find(name)
		if col, err := t.Column(name); err == nil && (cols[k] >= 0 || !exact) {
			cols[k] = col
		}
		if cols[k] >= 0 {
			count++
		}
	}
	return cols, count
}

// FractionColumn returns the column of the share of a block that counts, or -1. Unless the Layout settles it, the log
// warns of other columns that look like one.
func (r *Reader) FractionColumn() (col int, log diag.Log, err error) {
	f := r.findFractions()
	shares := make([]shareColumn, len(f.others))
	for t, err := range r.Table.Batches(table.Scan{}) {
		if err != nil || f.others == nil {
			break
		}
		for n, own := range f.shares(t) {
			shares[n].add(own)
		}
	}
	return f.col, f.log(r.Table, shares), f.err
}

// fractionColumns are the column of the fractions, or -1, and the others that look like it.
type fractionColumns struct {
	col    int
	named  bool
	others []int
	err    error
}

func (r *Reader) findFractions() fractionColumns {
	t := r.Table
	usual, _ := t.Find(fractionName)
	if strings.EqualFold(r.Fraction, sample.None) {
		return fractionColumns{col: -1}
	} else if r.Fraction != "" {
		col, err := t.Column(r.Fraction)
		f := fractionColumns{col: col, named: true, err: NoFractionColumn.Wrap(err)}
		if err == nil && usual >= 0 {
			f.others = []int{usual}
		}
		return f
	}
	f := fractionColumns{col: usual}
	for col, name := range t.Header {
		if col != usual && namesShare(name) {
			f.others = append(f.others, col)
		}
	}
	return f
}

// read gives a batch its fractions, and returns what it shows of the other columns.
func (f *fractionColumns) read(b *Blocks) (_ []shareColumn, err error) {
	if f.err == nil && f.col >= 0 {
		b.fractionColumn = b.Table.Header[f.col]
		b.Fractions, err = b.Table.Numbers(f.col)
	}
	return f.shares(b.Table), cmp.Or(f.err, err)
}

func (f *fractionColumns) log(t *table.Table, shares []shareColumn) (log diag.Log) {
	for n, col := range f.others {
		if whole := shares[n].whole(); whole > 0 && f.named {
			log.Warnf(FractionIgnored, "%s: column %s serves in place of column %s, which is smaller in some blocks, "+
				"as after a boundary or a depletion", t.Name, t.Header[f.col], t.Header[col])
		} else if whole > 0 {
			code := map[float64]diag.Code{1: UnnamedFraction, 100: UnnamedPercent}[whole]
			text := t.Errorf(-1, col, "this looks like the share of each block that counts, from 0 to %g, "+
				"and it is not applied", whole).Error()
			log.Add(diag.Message{Severity: diag.Warning, Code: code, Text: text, Value: t.Header[col]})
		}
	}
	return log
}

// namesShare reports whether a name is that of a part of a block, as PROPORTION and ore_pct are and Cu_pct is not.
func namesShare(name string) bool {
	words := strings.FieldsFunc(strings.ReplaceAll(table.Key(name), "%", " pct"),
		func(c rune) bool { return !unicode.IsLetter(c) })
	shares := []string{"proportion", "prop", "fraction", "frac", "share", "partial", "fillvol"}
	if slices.ContainsFunc(words, func(word string) bool { return slices.Contains(shares, word) }) {
		return true
	}
	joined := strings.Join(words, "")
	for _, share := range append(shares, "pct", "pc", "perc", "percent", "percentage", "factor") {
		for _, of := range []string{"", "ore", "vol", "volume", "block", "topo", "solid", "inside", "fill", "mined"} {
			if (joined == of+share || joined == share+of) && joined != "pc" && joined != "factor" {
				return true
			}
		}
	}
	return false
}

// A shareColumn is what is known of a column that may hold shares.
type shareColumn struct {
	other, percent bool // it holds something else; it has a value over 1
	// It is less, in some block, than the fraction that applies already, if it is read as a fraction or in percent.
	lessAsFraction, lessAsPercent bool
}

func (f *fractionColumns) shares(t *table.Table) (columns []shareColumn) {
	for _, col := range f.others {
		shares, err := t.Numbers(col)
		c := shareColumn{other: err != nil}
		for row, share := range shares {
			fraction := 1.0
			if f.col >= 0 {
				fraction, _ = t.Number(row, f.col)
			}
			limit := math.Min(fraction, 1) - 1e-6
			if share >= 0 {
				c.add(shareColumn{share > 100.001, share > 1.001, share < limit, share/100 < limit})
			}
		}
		columns = append(columns, c)
	}
	return columns
}

func (c *shareColumn) add(more shareColumn) {
	c.other, c.percent = c.other || more.other, c.percent || more.percent
	c.lessAsFraction, c.lessAsPercent = c.lessAsFraction || more.lessAsFraction, c.lessAsPercent || more.lessAsPercent
}

// whole returns the value of a whole block: 1 or 100. It is 0 if the column holds something else, or if the fractions
// that apply leave it nothing to take away.
func (c shareColumn) whole() float64 {
	switch {
	case c.other:
	case c.percent && c.lessAsPercent:
		return 100
	case !c.percent && c.lessAsFraction:
		return 1
	}
	return 0
}
