// Package example makes the project that `geostat init` writes: the drillhole tables and wireframe of a synthetic copper
// and nickel deposit, and the files that estimate and audit it.
package example

import _ "embed" // the project's fixed files

var (
	//go:embed project/README.md
	readme []byte
	//go:embed project/Makefile
	makefile []byte
	//go:embed project/run.yaml
	settings []byte
)

// seed fixes the deposit, and with it every figure that the manual quotes from the project.
const seed = 1

// File is one file of the project.
type File struct {
	Name string
	Data []byte
}

// Files returns the project, the same every time.
func Files() []File {
	c := drill(seed)
	return []File{
		{"README.md", readme},
		{"Makefile", makefile},
		{"run.yaml", settings},
		{"collar.csv", c.collar.Bytes()},
		{"survey.csv", c.survey.Bytes()},
		{"assay.csv", c.assay.Bytes()},
		{"lens.stl", wireframe()},
	}
}
