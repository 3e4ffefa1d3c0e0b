package output

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// gslibMissing stands for a missing value.
const gslibMissing = -999

// gslibSink writes the simplified Geo-EAS format of Deutsch and Journel, GSLIB (1998), §II.2: a title, the number of columns,
// their names, and rows of numbers. GSLIB's programs place a block by its row's number, so blocks go out as a whole grid.
type gslibSink struct {
	heldRows
	out     io.Writer
	options Options
}

func (s *gslibSink) close() error {
	s.sortCodes()
	title, rows := []string{s.options.Title}, s.rows
	whole := s.wholeGrid()
	if whole != nil {
		title, rows = append(title, whole.definition()), len(whole.rows)
	}
	for _, c := range s.columns {
		if c.labels != nil {
			title = append(title, Printable(c.name)+": "+c.legend(len(c.labels)))
			s.options.log.Notef("GSLIB's format has no text, so column %s holds codes, which the title line lists: %s", c.name, c.legend(notedCodes))
		} else if slices.Contains(c.values, gslibMissing) {
			s.options.log.Warnf(FormatLimit, "column %s has the value %d, which in GSLIB's format stands for a missing one", c.name, gslibMissing)
		}
	}
	out := bufio.NewWriterSize(s.out, 1<<16)
	fmt.Fprintf(out, "%s\n%d\n", strings.Join(title, "; "), len(s.columns))
	for _, c := range s.columns {
		fmt.Fprintln(out, gslibName(c.name))
	}
	var line []byte
	for i := range rows {
		line = line[:0]
		for col := range s.columns {
			if whole != nil {
				line = appendGSLIBValue(line, whole.value(&s.columns[col], i))
			} else {
				line = appendGSLIBValue(line, s.columns[col].values[i])
			}
		}
		line[len(line)-1] = '\n'
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}

// appendGSLIBValue appends a number and a space. Infinity becomes the 1e21 that stands for it in GSLIB's own files.
// A true -999 gets a decimal, by which geostat's reader tells it from a missing value.
func appendGSLIBValue(line []byte, x float64) []byte {
	switch {
	case x == gslibMissing:
		return append(AppendNumber(line, x), ".0 "...)
	case math.IsNaN(x):
		x = gslibMissing
	case math.IsInf(x, 0):
		x = math.Copysign(1e21, x)
	}
	return append(AppendNumber(line, x), ' ')
}

// gslibName keeps a name from being taken for a row of data.
func gslibName(name string) string {
	name = strings.TrimSpace(Printable(name))
	first, _, _ := strings.Cut(name, " ")
	if _, err := strconv.ParseFloat(first, 64); err == nil || name == "" {
		return "column_" + name
	}
	return name
}

// wholeGrid returns the grid that the rows lie on, if they are blocks, and tells the user what GSLIB must know of it.
func (s *gslibSink) wholeGrid() *filledGrid {
	p := s.findPlaces()
	if p.sizes == nil || s.rows == 0 || p.textColumn() != "" {
		return nil
	}
	p.orient(s.rows, s.options)
	g, err := fillGrid(&p, s.rows, s.options.Layout, MaxHeldCells/len(s.columns))
	if err != nil {
		s.options.log.Warnf(FormatLimit, "the rows are not a GSLIB grid, since %s; read the file by its coordinates, as points", err)
		return nil
	}
	s.options.log.Notef("the GSLIB file is a whole grid, x fastest, then y, then z: %s", g.definition())
	if added := len(g.rows) - s.rows; added > 0 {
		s.options.log.Notef("%d of its %d blocks are not in the result, and have %d for every value", added, len(g.rows), gslibMissing)
	}
	if p.rotation != 0 {
		s.options.log.Warnf(FormatLimit, "GSLIB's grids have no rotation: its programs will draw this one unturned about its first block, though the coordinate columns are true")
	}
	return g
}
