package geom

// ShareVertices lists the distinct vertices of some triangles, and each triangle by their numbers, from 0.
func ShareVertices(triangles []Triangle) (vertices []Vec, faces [][3]int32) {
	w := newWireframe(triangles)
	return w.vertices, w.faces
}

// Shells returns the closed surfaces of a solid whose every edge has two triangles. That of a void has a negative
// volume.
func (s *Solid) Shells() (shells []*Solid) {
	w := newWireframe(s.Triangles)
	for _, faces := range w.sheets(w.edges(), nil).faces {
		shell := &Solid{Triangles: make([]Triangle, len(faces))}
		for i, face := range faces {
			shell.Triangles[i] = s.Triangles[face]
		}
		shells = append(shells, shell)
	}
	return shells
}
