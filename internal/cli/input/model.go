package input

import (
	"fmt"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
)

// ReadModelFile reads a whole model file, with the models of all its domains and variables.
func ReadModelFile(a *cli.App, path string) (*model.File, error) {
	data, err := a.ReadAll(path)
	if err != nil {
		return nil, err
	}
	return model.ParseFile(data, cli.DisplayName(path))
}

// WarnOfSill warns of a sill that does not serve for variances.
func WarnOfSill(a *cli.App, set *model.Set, path string) {
	if set.RobustSill() {
		a.Warnf(model.RobustSillWarning+"; fit the model to a variogram with --estimator classical or correlogram",
			cli.DisplayName(path))
	}
}

// ReadModelSet reads a model file that holds one set.
func ReadModelSet(a *cli.App, path string) (*model.Set, error) {
	data, err := a.ReadAll(path)
	if err != nil {
		return nil, err
	}
	return model.Parse(data, cli.DisplayName(path))
}

// ReadModel reads the model of one variable, whose name may be empty if the file has only one.
// It warns of a sill that does not serve for variances.
func ReadModel(a *cli.App, path, variable string) (*model.Model, error) {
	set, err := ReadModelSet(a, path)
	if err != nil {
		return nil, err
	}
	i, err := ModelIndex(a, set, path, variable)
	if err == nil {
		WarnOfSill(a, set, path)
	}
	return &set.Pairs[i][i], err
}

// ReadModels reads a whole model file, or only one variable's model if it is named.
func ReadModels(a *cli.App, path, variable string) (*model.Set, error) {
	set, err := ReadModelSet(a, path)
	if err != nil || variable == "" {
		return set, err
	}
	i, err := ModelIndex(a, set, path, variable)
	if err != nil {
		return nil, err
	}
	return &model.Set{Variables: []string{variable}, Pairs: [][]model.Model{{set.Pairs[i][i]}}}, nil
}

// ModelIndex finds a variable in a model file, and warns if the file's only one has another name.
func ModelIndex(a *cli.App, set *model.Set, path, variable string) (int, error) {
	i, err := set.Index(variable)
	if err != nil {
		return 0, fmt.Errorf("%s: %w: pick one with --var", cli.DisplayName(path), err)
	}
	if other, ok := set.OtherVariable(variable); ok {
		a.Warnf("%s is the model of %s, and is used for %s", cli.DisplayName(path), other, variable)
	}
	return i, nil
}

// WriteModel writes a model file as the command's result.
func WriteModel(a *cli.App, text []byte) error {
	out, err := a.Result()
	if err == nil {
		_, err = out.Write(text)
	}
	return err
}

// WriteModelTable joins and writes a table for each direct and cross model of ReadModels.
func WriteModelTable(a *cli.App, path, variable string, of func(*model.Model) (*output.Table, error)) error {
	set, err := ReadModels(a, path, variable)
	if err != nil {
		return err
	}
	t, err := set.Table(of)
	if err != nil {
		return fmt.Errorf("%s: %w", cli.DisplayName(path), err)
	}
	return a.WriteTable(t)
}

// Support returns the sides of the box of --support.
func Support(sides []float64) (size geom.Vec, err error) {
	absurd := func(side float64) bool { return side != 0 && !(side >= geom.MinLength && side <= geom.MaxLength) }
	if copy(size[:], sides) < len(sides) {
		return size, cli.Usagef("--support has %d numbers, and a box has the sides DX[,DY,DZ]", len(sides))
	}
	return size, cli.UsageIf(slices.ContainsFunc(sides, absurd),
		"each side of --support must be 0, or a length from %g to %g", geom.MinLength, geom.MaxLength)
}

// Angles returns the numbers of --angles, with zeros for those left out.
func Angles(values []float64) (angles geom.Angles, err error) {
	copy(angles[:], values)
	return angles, cli.UsageIf(len(values) > 3, "--angles takes up to three numbers: azimuth, dip and rake")
}
