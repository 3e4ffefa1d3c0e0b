package input

import (
	"geostat/internal/cli"
	"geostat/internal/spacing/lattice"
)

const giveMesh = "give with --mesh the nominal spacings, or the cell that holds about one sample"

// MeshRemedies are those of the commands that find the mesh of their samples.
var MeshRemedies = cli.Remedies{
	lattice.NoMesh:        giveMesh,
	lattice.NoMeshInSpace: "if each row is a hole, add --z none; or " + giveMesh,
	lattice.BadSpacing:    "check --mesh",
}
