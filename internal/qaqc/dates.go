package qaqc

import (
	"strings"
	"time"

	"geostat/internal/format/table"
	"geostat/internal/lazy"
)

// DateOrder says how to read a date such as 01/02/2024. The zero value lets the column's other dates decide.
type DateOrder string

// The orders.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
)

var (
	// A date, and then a time of day, whose fraction and zone are dropped: they do not change a sample's turn.
	dateAndTime = lazy.Regexp(
		`^(.+?)(?:[T ]+(\d{1,2}:\d\d)(:\d\d)?(?:\.\d+)? ?([AP]M)? ?(?:Z|UTC|[+-]\d\d:?\d\d)?)?$`)
	dateSeparators = lazy.Regexp(`[-/., ]+`)

	plainLayouts = []string{
		"2006 1 2", "20060102", "2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006", "2 Jan 06",
	}
	// With two digits, the year could also come first, so those layouts serve only if the order is stated.
	orderedLayouts = map[DateOrder][]string{DayFirst: {"2 1 2006", "2 1 06"}, MonthFirst: {"1 2 2006", "1 2 06"}}
)

func parseDate(text string, layouts []string) (time.Time, bool) {
	parts := dateAndTime().FindStringSubmatch(strings.ToUpper(text))
	if parts == nil {
		return time.Time{}, false
	}
	text, clock := dateSeparators().ReplaceAllString(parts[1], " "), ""
	if parts[2] != "" {
		text, clock = text+" "+parts[2]+parts[3]+parts[4], " 15:04"
		if parts[4] != "" {
			clock = " 3:04"
		}
		if parts[3] != "" {
			clock += ":05"
		}
		if parts[4] != "" {
			clock += "PM"
		}
	}
	for _, layout := range layouts {
		if date, err := time.Parse(layout+clock, text); err == nil && date.Year() >= 1800 && date.Year() < 2200 {
			return date, true
		}
	}
	return time.Time{}, false
}

// readDates reads a column in one order of day and month. A missing date is zero.
func readDates(t *table.Table, col int, order DateOrder) ([]time.Time, error) {
	if order != "" {
		dates, bad := datesBy(t, col, orderedLayouts[order])
		return dates, notDate(t, bad, col)
	}
	dayFirst, badByDay := datesBy(t, col, orderedLayouts[DayFirst][:1])
	monthFirst, badByMonth := datesBy(t, col, orderedLayouts[MonthFirst][:1])
	switch {
	case badByDay >= 0 && badByMonth >= 0:
		return nil, notDate(t, max(badByDay, badByMonth), col)
	case badByDay >= 0:
		return monthFirst, nil
	case badByMonth >= 0:
		return dayFirst, nil
	}
	for row := range dayFirst {
		if !dayFirst[row].Equal(monthFirst[row]) {
			return nil, UnclearDate.Wrap(t.Errorf(row, col, "%q may have the day or the month first, "+
				"and no other date tells which", t.Text(row, col)))
		}
	}
	return dayFirst, nil
}

// datesBy returns the dates, or else the first row that none of the layouts reads. That is -1 if there is none.
func datesBy(t *table.Table, col int, ordered []string) (dates []time.Time, bad int) {
	layouts := append(ordered[:len(ordered):len(ordered)], plainLayouts...)
	dates, known := make([]time.Time, t.Len()), map[string]time.Time{}
	for row := range dates {
		text := t.Text(row, col)
		date, ok := known[text]
		if !ok && !table.IsMissing(t.Label(row, col)) {
			if date, ok = parseDate(text, layouts); !ok {
				return nil, row
			}
			known[text] = date
		}
		dates[row] = date
	}
	return dates, -1
}

func notDate(t *table.Table, row, col int) error {
	if row < 0 {
		return nil
	}
	return BadDate.Wrap(t.Errorf(row, col, "%.40q is not a date in the form of the others", t.Text(row, col)))
}

func formatDate(date time.Time) string {
	if date.IsZero() {
		return ""
	}
	return strings.TrimSuffix(date.Format(time.DateTime), " 00:00:00")
}
