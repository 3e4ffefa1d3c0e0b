package fit

import "geostat/internal/model"

// Expected returns what a model expects of each point: its value at the separations of the point's own pairs.
func Expected(points []Point, m *model.Model) []float64 {
	values := make([]float64, len(points))
	for i, p := range points {
		values[i] = p.value(m)
	}
	return values
}
