package fit

import "geostat/internal/model"

// Expected returns what a model expects of each point: its value at the separations of the point's own pairs.
func Expected(points []Point, m *model.Model) (values []float64) {
	for _, p := range points {
		values = append(values, Support{}.value(p, m))
	}
	return values
}
