package output

import (
	"bytes"
	"io"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/tw"
)

// pageRows is the number of rows aligned together. A longer result repeats its header, and memory stays bounded.
const pageRows = 2000

// alignedSink writes tables for people, with numbers rounded and set to the right.
type alignedSink struct {
	out     io.Writer
	columns []string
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
		if fields[i] = Printable(cell.String()); cell.text != "" {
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
	table := tablewriter.NewTable(&text,
		tablewriter.WithHeaderAutoFormat(tw.Off), tablewriter.WithHeaderAutoWrap(tw.WrapNone), tablewriter.WithRowAutoWrap(tw.WrapNone),
		tablewriter.WithHeaderAlignmentConfig(alignment), tablewriter.WithRowAlignmentConfig(alignment),
		tablewriter.WithRendition(tw.Rendition{
			Borders:  tw.BorderNone,
			Settings: tw.Settings{Separators: tw.Separators{BetweenColumns: tw.Off}},
		}))
	header := make([]string, len(s.columns))
	for i, column := range s.columns {
		header[i] = Printable(column)
	}
	table.Header(header)
	if err := table.Bulk(s.page); err != nil {
		return err
	}
	if err := table.Render(); err != nil {
		return err
	}
	s.page, s.started = s.page[:0], true
	_, err := s.out.Write(text.Bytes())
	return err
}
