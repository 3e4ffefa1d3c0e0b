package table

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/diag"
)

// Detection says what becomes of a value below the detection limit.
type Detection string

// The zero Detection is DetectionHalf.
const (
	DetectionHalf    Detection = "half"
	DetectionZero    Detection = "zero"
	DetectionLimit   Detection = "limit"
	DetectionMissing Detection = "missing"
)

// Value returns the grade of a value below the limit; NaN is missing.
func (d Detection) Value(limit float64) float64 {
	switch d {
	case DetectionZero:
		return 0
	case DetectionLimit:
		return limit
	case DetectionMissing:
		return math.NaN()
	}
	return limit / 2
}

// Outcome completes "read as ...".
func (d Detection) Outcome() string {
	switch d {
	case DetectionZero, DetectionMissing:
		return string(d)
	case DetectionLimit:
		return "the limit"
	}
	return "half the limit"
}

// GradeOptions are the user's rules for a column of assays.
type GradeOptions struct {
	Missing        []string // codes for a missing value, words or numbers
	NotDetected    []string // words for an assay too low to measure, which are read as 0
	BelowDetection Detection
	Negative       Negative
}

// sentinels are the numbers that programs customarily write for a missing value.
var sentinels = []float64{-99, -999, -9999, -1e21}

// Grades converts a column of assays. It is Numbers with the customs of laboratories: codes for missing values, and
// values beyond a detection limit. The notes count each. Negative values that are no such code are kept, unless the
// options say what they mean.
func (t *Table) Grades(col int, opts GradeOptions) (values []float64, notes diag.Log, err error) {
	r := GradeReader{Options: opts}
	if values, err = r.Read(t, col); err != nil {
		return nil, nil, err
	}
	return values, r.Notes(), nil
}

// A GradeReader does the work of Grades on the batches of one column, and counts over them all.
type GradeReader struct {
	Options GradeOptions
	Words   bool // a cell that is neither a grade nor missing is +Inf, and no error
	Keep    bool // the sentinels are counted, and left for the caller to make missing

	place               string // "file: column C: "
	below, above, coded Tally
	undetected          Tally
	kept, dropped       Tally    // of the sentinels
	seen                []string // the different sentinels
	signed              bool     // a value that is no sentinel is negative
	negatives           negativeTallies
}

// Foresee reads a column of a table that Streams, so that the sentinels in its batches are taken as in the whole.
func (r *GradeReader) Foresee(t *Table, col int) {
	if !t.Streams() {
		return
	}
	for signed, err := range Convert(t, Scan{Columns: []int{col}, Brief: true}, func(batch *Table) (bool, error) {
		own := GradeReader{Options: r.Options, Words: true}
		_, err := own.Read(batch, col)
		return own.signed, err // which Read meets again
	}) {
		if r.signed = signed; signed || err != nil {
			return
		}
	}
}

// Read converts the column in the next batch.
func (r *GradeReader) Read(t *Table, col int) ([]float64, error) {
	r.place = t.Errorf(-1, col, "").Error()
	var bounded []int // rows whose value comes from a limit, and so is no code
	values, err := t.convert(col, func(row int, cell string) (float64, error) {
		side, text := cutBound(cell)
		limit, ok := t.marks[col].parse(text)
		switch {
		case containsFold(r.Options.Missing, cell):
			return math.NaN(), nil
		case containsFold(r.Options.NotDetected, cell):
			r.undetected.Add(t.Line(row))
			limit = 0
		case (!ok || limit < 0) && r.Words:
			return math.Inf(1), nil
		case !ok || limit < 0:
			return 0, t.numberError(row, col, cell, NotGrade)
		case side == '<':
			r.below.Add(t.Line(row))
			limit = r.Options.BelowDetection.Value(limit)
		default:
			r.above.Add(t.Line(row))
		}
		bounded = append(bounded, row)
		return limit, nil
	})
	if err != nil {
		return nil, err
	}
	if codes := numericCodes(r.Options.Missing); codes != nil {
		for row, x := range values {
			if slices.Contains(codes, x) {
				if _, isBound := slices.BinarySearch(bounded, row); !isBound {
					values[row] = math.NaN()
					r.coded.Add(t.Line(row))
				}
			}
		}
	}
	if r.dropSentinels(t, values); r.signed && r.Options.Negative != "" {
		r.negatives.read(t, values, r.Options)
	}
	return values, nil
}

// Join adds the counts of a reader of later rows.
func (r *GradeReader) Join(later *GradeReader) {
	r.place, r.signed = later.place, r.signed || later.signed
	r.below.Join(later.below)
	r.above.Join(later.above)
	r.coded.Join(later.coded)
	r.undetected.Join(later.undetected)
	r.kept.Join(later.kept)
	r.dropped.Join(later.dropped)
	r.negatives.codes.Join(later.negatives.codes)
	r.negatives.others.Join(later.negatives.others)
	r.negatives.high.Join(later.negatives.high)
	for _, code := range later.seen {
		if !slices.Contains(r.seen, code) {
			r.seen = append(r.seen, code)
		}
	}
}

// Signed tells whether a value so far is negative, and none of the sentinels.
func (r *GradeReader) Signed() bool { return r.signed }

// Notes counts what was done to the values so far.
func (r *GradeReader) Notes() (notes diag.Log) {
	add := func(severity diag.Severity, count Tally, code diag.Code, what, value string) {
		if count.Count > 0 {
			text := r.place + count.Of("value") + " " + what
			notes.Add(diag.Message{Severity: severity, Code: code, Text: text, Value: value})
		}
	}
	add(diag.Note, r.coded, CodedMissing, "with a missing-value code, read as missing", "")
	switch codes, list := "of "+strings.Join(r.seen, " or "), strings.Join(r.seen, ","); {
	case !r.signed:
		add(diag.Note, r.dropped, "", codes+", read as missing", "")
	case r.Options.Negative == "":
		add(diag.Warning, r.dropped, KeptSentinel, codes+" read as missing, before other negative values came", list)
		add(diag.Note, r.kept, KeptSentinel, codes+" kept, since other values are negative too", list)
	default:
		add(diag.Note, r.dropped, "", codes+", read as missing", "")
		notes.Add(r.negatives.log(r.place, r.Options)...)
	}
	add(diag.Note, r.below, "", "below the detection limit, read as "+r.Options.BelowDetection.Outcome(), "")
	add(diag.Note, r.undetected, "", "too low to measure, read as 0", "")
	add(diag.Note, r.above, "", "above the upper limit, read as that limit", "")
	return notes
}

func numericCodes(codes []string) (numbers []float64) {
	for _, code := range codes {
		if x, ok := parseNumber(trim(code), '.'); ok {
			numbers = append(numbers, x)
		}
	}
	return numbers
}

// dropSentinels counts and lists the sentinels, and makes them missing. It keeps them if another value is negative.
func (r *GradeReader) dropSentinels(t *Table, values []float64) {
	r.signed = r.signed ||
		slices.ContainsFunc(values, func(x float64) bool { return x < 0 && !slices.Contains(sentinels, x) })
	for row, x := range values {
		if !(x < 0 && slices.Contains(sentinels, x)) {
			continue
		}
		if code := strconv.FormatFloat(x, 'g', -1, 64); !slices.Contains(r.seen, code) {
			r.seen = append(r.seen, code)
		}
		if r.signed {
			r.kept.Add(t.Line(row))
		} else if r.dropped.Add(t.Line(row)); !r.Keep {
			values[row] = math.NaN()
		}
	}
}

// NamesGrades tells whether a column's name ends in a unit of grade, as Cu_pct and "Au (g/t)" do.
func (t *Table) NamesGrades(col int) bool { return hasGradeUnit(t.Header[col]) }

// MostlyNumbers tells whether half the filled cells of a column are numbers or detection limits. A column of grades
// with typing slips is thus read, and the slips come out as errors.
func (t *Table) MostlyNumbers(col int) bool {
	if t.IsNumeric(col) {
		return true
	}
	numbers, texts := 0, 0
	for row := range t.Len() {
		text := t.Text(row, col)
		if _, ok := t.Number(row, col); ok || strings.HasPrefix(text, "<") || strings.HasPrefix(text, ">") {
			numbers++
		} else if !IsMissing(text) {
			texts++
		}
	}
	return numbers > 0 && numbers >= texts
}
