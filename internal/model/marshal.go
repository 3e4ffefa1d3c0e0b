package model

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"

	"geostat/internal/geom"
)

// Marshal returns the model file of the set, with 12 significant digits. Structures with a sill are written with their range.
func (s *Set) Marshal() []byte {
	var b bytes.Buffer
	if len(s.Variables) > 0 {
		fmt.Fprintf(&b, "variables: %s\n", flowList(s.Variables, strconv.Quote))
	}
	fmt.Fprintf(&b, "nugget: %s\n", formatMatrix(s.matrix(func(m *Model) float64 { return m.Nugget })))
	for k, st := range s.Pairs[0][0].Structures {
		if k == 0 {
			b.WriteString("structures:\n")
		}
		family := FamilyOf(st.Shape)
		sills := s.matrix(func(m *Model) float64 { return m.Structures[k].Sill })
		fmt.Fprintf(&b, "  - type: %s\n    %s: %s\n", family.Name, family.SillKey, formatMatrix(sills))
		for i, value := range st.Shape.Traits().Parameters {
			fmt.Fprintf(&b, "    %s: %s\n", family.Parameters[i].Key, FormatNumber(value))
		}
		writeGeometry(&b, st, family)
	}
	return b.Bytes()
}

func writeGeometry(b *bytes.Buffer, s Structure, family *Family) {
	key, lengths := "scale", s.Scale.Radii
	if family.HasRange() {
		key, lengths = "range", s.Ranges()
	}
	angles, round := s.Scale.Angles, s.Scale.Radii == geom.Sphere(s.Scale.Radii[0]).Radii
	switch {
	case s.Axes == 2:
		fmt.Fprintf(b, "    %s: %s\n    angles: %s\n", key, formatList(lengths[:2]), formatList(angles[:1]))
	case s.Axes == 3 || !round:
		fmt.Fprintf(b, "    %s: %s\n    angles: %s\n", key, formatList(lengths[:]), formatList(angles[:]))
	case !family.UnitScale || lengths[0] != 1:
		fmt.Fprintf(b, "    %s: %s\n", key, FormatNumber(lengths[0]))
	}
}

func formatMatrix(rows [][]float64) string {
	if len(rows) == 1 {
		return FormatNumber(rows[0][0])
	}
	return flowList(rows, formatList)
}

func formatList(values []float64) string { return flowList(values, FormatNumber) }

func flowList[T any](items []T, format func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = format(item)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

// FormatNumber writes a number to 12 significant digits, in a form that readers of YAML 1.1 and 1.2 both take as one.
func FormatNumber(x float64) string {
	switch {
	case math.IsInf(x, 1):
		return ".inf"
	case x == 0:
		return "0"
	}
	text := strconv.FormatFloat(x, 'g', 12, 64)
	if !strings.Contains(text, ".") {
		text = strings.Replace(text, "e", ".0e", 1)
	}
	return text
}
