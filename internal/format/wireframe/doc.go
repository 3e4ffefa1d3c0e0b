// Package wireframe reads users' shapes: outlines from tables and DXF files, and solids and surfaces from STL, OBJ and
// DXF files. It writes triangles in the same three formats.
//
// format.go says what a format is, and each has its own files. A file is known by its content, and may be gzipped.
// Package geom checks and repairs the shapes; this one reports the repairs.
package wireframe
