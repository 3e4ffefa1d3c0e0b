package geom

// Times is Apply for inner loops, into which it is inlined.
func (m *Mat) Times(x, y, z float64) (u, v, w float64) {
	return m[0][0]*x + m[0][1]*y + m[0][2]*z, m[1][0]*x + m[1][1]*y + m[1][2]*z, m[2][0]*x + m[2][1]*y + m[2][2]*z
}

// AddOuter adds weight times v vᵀ to m.
func (m *Mat) AddOuter(v Vec, weight float64) {
	for a := range v {
		share := v[a] * weight
		m[a][0], m[a][1], m[a][2] = m[a][0]+v[0]*share, m[a][1]+v[1]*share, m[a][2]+v[2]*share
	}
}
