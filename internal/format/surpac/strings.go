package surpac

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/geom"
	"geostat/internal/lazy"
)

// The limits on a string file.
const (
	MaxRecords    = 20_000_000
	maxCoordinate = 1e15
)

// Record is a point of a string, or the end of a segment.
type Record struct {
	String      int      // its number; 0 for the end of a segment
	At          geom.Vec // easting, northing, elevation
	Line        int
	Description string // the fields after the elevation, with their commas
}

// filledLines yields the number and the text of each line that is not blank.
func filledLines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(text) {
			number, line = number+1, strings.TrimSpace(line)
			if strings.Trim(line, ", \t") != "" && !yield(number, line) {
				return
			}
		}
	}
}

// Fields cuts a record at its commas, and drops the padding and the empty fields at the end.
func Fields(line string) []string {
	fields := strings.Split(line, ",")
	for i := range fields {
		fields[i] = strings.TrimSpace(fields[i])
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}

var datePattern = lazy.Regexp(`^\d\d?-\pL{3}-\d\d(\d\d)?$`)

// IsStrings tells a string file by its first two records. A table whose first row starts with 0 has a header as wide
// as that row, and no date in it.
func IsStrings(text string) bool {
	var head [][]string
	for _, line := range filledLines(text[:min(len(text), 4096)]) {
		if head = append(head, Fields(line)); len(head) == 2 {
			break
		}
	}
	if len(head) < 2 || len(head[1]) < 4 || head[1][0] != "0" || slices.ContainsFunc(head[1], notNumber) {
		return false
	}
	title, axis := head[0], head[1]
	return len(title) > 1 && datePattern().MatchString(title[1]) && len(axis) <= 7 ||
		len(axis) == 7 && len(title) <= 4 && hasShortRecord(text)
}

// hasShortRecord tells whether a record near the top is not as wide as the axis record, as a table's rows would be.
func hasShortRecord(text string) bool {
	seen := 0
	for _, line := range filledLines(text[:min(len(text), 4096)]) {
		if seen++; seen > 2 && strings.Count(line, ",") < 6 {
			_, err := parseRecord(line)
			return err == nil
		}
	}
	return false
}

func notNumber(field string) bool {
	_, err := strconv.ParseFloat(field, 64)
	return err != nil
}

// ReadStrings returns the records between the axis record and the last one.
func ReadStrings(text string) (records []Record, err error) {
	seen, ended := 0, false
	for number, line := range filledLines(text) {
		if seen++; seen <= 2 {
			continue
		} else if ended {
			return nil, fmt.Errorf("line %d: more text follows the record END; give one string file at a time", number)
		}
		r, err := parseRecord(line)
		switch {
		case err != nil:
			return nil, fmt.Errorf("line %d: %w", number, err)
		case r.String == 0 && strings.EqualFold(strings.Trim(r.Description, ", \t"), "END"):
			ended = true
		case len(records) == MaxRecords:
			return nil, fmt.Errorf("line %d: more than the limit of %d records; split the file", number, MaxRecords)
		default:
			r.Line = number
			records = append(records, r)
		}
	}
	if !ended {
		return nil, errors.New("the Surpac string file has no record END; it is cut short, so save it again")
	}
	return records, nil
}

func parseRecord(line string) (r Record, err error) {
	fields := strings.SplitN(line, ",", 5)
	if len(fields) < 4 {
		return r, fmt.Errorf("%.40q is not a string's number, a northing, an easting and an elevation; "+
			"check that the file is not cut short", line)
	}
	if r.String, err = strconv.Atoi(strings.TrimSpace(fields[0])); err != nil || r.String < 0 {
		return r, fmt.Errorf("%.40q is not the number of a string; correct it", fields[0])
	}
	for i, axis := range [3]int{1, 0, 2} {
		field := strings.TrimSpace(fields[i+1])
		if r.At[axis], err = strconv.ParseFloat(field, 64); err != nil || !(math.Abs(r.At[axis]) <= maxCoordinate) {
			return r, fmt.Errorf("field %d: %.40q is not a coordinate within ±%g; correct it",
				i+2, field, maxCoordinate)
		}
	}
	if len(fields) == 5 {
		r.Description = fields[4]
	}
	return r, nil
}

// Segments returns the runs of points that are joined. With a choice, they are those of the string of that number.
func Segments(records []Record, choice string) (segments [][]Record, err error) {
	var numbers []int
	for start, end := 0, 0; start < len(records); start = end {
		number := records[start].String
		for end < len(records) && records[end].String == number {
			end++
		}
		if number == 0 {
			continue
		}
		if numbers = append(numbers, number); choice == "" || choice == strconv.Itoa(number) {
			segments = append(segments, records[start:end])
		}
	}
	if segments == nil && choice != "" {
		return nil, notAmong("string", choice, numbers)
	}
	return segments, nil
}

func notAmong(what, choice string, numbers []int) error {
	slices.Sort(numbers)
	numbers = slices.Compact(numbers)
	return fmt.Errorf("there is no %s %.40q; the file has %s", what, choice,
		strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers[:min(len(numbers), 100)]), "[]"), " ", ", "))
}
