package output

import (
	"bytes"
	"cmp"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/tw"
)

// Aligned is a table for people, with numbers rounded and set to the right.
const Aligned Format = "table"

func init() {
	formats[Aligned] = definition{extensions: []string{".txt"}, newSink: func(to *destination) (sink, error) {
		return &alignedSink{destination: to}, nil
	}}
}

// pageRows is the number of rows aligned together. A longer result repeats its header, and memory stays bounded.
const pageRows = 2000

type alignedSink struct {
	*destination
	page    [][]string
	align   []tw.Align
	started bool
}

func (s *alignedSink) row(cells []Cell) error {
	if s.align == nil {
		s.align = tw.MakeAlign(len(cells), tw.AlignRight)
	}
	fields := make([]string, len(cells))
	for i, cell := range cells {
		if fields[i] = Printable(cell.String()); cell.text != "" && !cell.isNumber {
			s.align[i] = tw.AlignLeft
		}
	}
	if s.page = append(s.page, fields); len(s.page) < pageRows {
		return nil
	}
	return s.close()
}

func (s *alignedSink) close() error {
	if s.started && len(s.page) == 0 {
		return nil
	}
	var text bytes.Buffer // tablewriter drops write errors
	alignment := tw.CellAlignment{PerColumn: s.align}
	table := tablewriter.NewTable(&text, tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithHeaderAutoWrap(tw.WrapNone), tablewriter.WithRowAutoWrap(tw.WrapNone),
		tablewriter.WithHeaderAlignmentConfig(alignment), tablewriter.WithRowAlignmentConfig(alignment),
		tablewriter.WithRendition(tw.Rendition{
			Borders:  tw.BorderNone,
			Settings: tw.Settings{Separators: tw.Separators{BetweenColumns: tw.Off}},
		}))
	table.Header(mapped(s.names, Printable))
	if err := cmp.Or(table.Bulk(s.page), table.Render()); err != nil {
		return err
	}
	s.page, s.started = s.page[:0], true
	_, err := s.out.Write(text.Bytes())
	return err
}
