package table

// OfLabels returns a table like this one, whose only cells are some labels in one column.
func (t *Table) OfLabels(col int, labels []string) *Table {
	own := *t
	if own.file, own.kept = nil, nil; t.file != nil && t.file.marks != nil {
		own.marks = t.file.marks
	}
	b := newBuilder(&own, len(labels))
	for row, label := range labels {
		for c := range t.Header {
			if c == col {
				b.cell([]byte(label))
			} else {
				b.cell(nil)
			}
		}
		_ = b.endRow(int64(row + 1)) // they came from a table
	}
	own.text = string(b.text)
	return &own
}
