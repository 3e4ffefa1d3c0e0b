package legacy

import (
	"errors"
	"fmt"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/geom"
	"geostat/internal/spacing/lattice"
)

// inPlan returns points without their elevations.
func inPlan(points []geom.Vec) []geom.Vec {
	plan := slices.Clone(points)
	for i := range plan {
		plan[i][2] = 0
	}
	return plan
}

// findLattice finds a mesh, which has the spacings of --mesh if there are any.
func findLattice(path string, points []geom.Vec, dim int, spacing []float64) (*lattice.Mesh, error) {
	if spacing != nil {
		given, err := cli.Lengths("mesh", spacing, dim)
		if err != nil {
			return nil, err
		}
		spacing = given[:dim]
	}
	m, err := lattice.Find(points, dim, spacing)
	switch {
	case err == nil:
		return m, nil
	case errors.Is(err, lattice.ErrNoMesh):
		remedy := "give with --mesh the nominal spacings, or the cell that holds about one sample"
		if dim == 3 {
			remedy = "if each row is a hole, add --z none; or " + remedy
		}
		err = fmt.Errorf("%w; %s", err, remedy)
	}
	return nil, fmt.Errorf("%s: %w", cli.DisplayName(path), err)
}
