// Package example makes the project that `geostat init` writes: the drillhole tables and wireframes of a synthetic
// copper and nickel deposit, and the files that estimate and audit it.
package example

import "embed"

//go:embed project/README.md project/Makefile project/run.yaml project/metals.yaml
var project embed.FS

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
	fixed := func(name string) File {
		data, _ := project.ReadFile("project/" + name) // it is embedded
		return File{name, data}
	}
	return []File{
		fixed("README.md"), fixed("Makefile"), fixed("run.yaml"), fixed("metals.yaml"),
		{"collar.csv", c.collar.Bytes()},
		{"survey.csv", c.survey.Bytes()},
		{"assay.csv", c.assay.Bytes()},
		{"lens.stl", wireframe(lensRadii)},
		{"halo.stl", wireframe(haloRadii)},
	}
}
