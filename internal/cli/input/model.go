package input

import (
	"fmt"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/sample"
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

// ModelDomain is the domain whose model a command takes from a file of several.
type ModelDomain string

// Add defines --model-domain. It is not --domain, which names a column.
func (d *ModelDomain) Add(flags cli.Flags) {
	flags.String((*string)(d), "model-domain", "take the model of this `DOMAIN`, from a file of several")
}

// Label returns the domain as a file spells it. It is empty for one that is left to the model with no domain.
func (d ModelDomain) Label(a *cli.App, file *model.File, path string) (string, error) {
	name, domains := cli.DisplayName(path), file.Domains()
	hasRest := slices.ContainsFunc(file.Models, func(s *model.Set) bool { return s.Domain == "" })
	switch i := sample.FindLabel(domains, string(d)); {
	case len(domains) == 0:
		return "", nil
	case d == "" && len(domains) == 1 && !hasRest:
		return domains[0], nil
	case d == "":
		return "", cli.Usagef("%s has models by domain (%s): pick one with --model-domain",
			name, strings.Join(domains, ", "))
	case i < 0 && !hasRest:
		return "", cli.Usagef("%s has no model for domain %s, only for %s", name, d, strings.Join(domains, ", "))
	case i < 0:
		a.Notef("%s names no domain %s, so its model for the rest is taken", name, d)
		return "", nil
	case sample.FindName(domains, string(d)) < 0:
		a.Notef("%s: took domain %s for %s, which is the same number", name, domains[i], d)
		fallthrough
	default:
		return domains[i], nil
	}
}

// Pick returns the set that holds a variable, whose name may be empty if the domain has one set only.
func (d ModelDomain) Pick(a *cli.App, file *model.File, path, variable string) (*model.Set, error) {
	label, err := d.Label(a, file, path)
	if err != nil {
		return nil, err
	}
	switch set, name := file.Pick(label, variable), cli.DisplayName(path); {
	case set != nil:
		if set.Borrowed != "" {
			a.Notef("%s: the model of %s is borrowed: %s", name, set.Title(), set.Borrowed)
		}
		return set, nil
	case variable == "":
		return nil, fmt.Errorf("%s has a model for each of %s: pick one with --var",
			name, strings.Join(file.Variables(), ", "))
	default:
		return nil, fmt.Errorf("%s has no model for %s; the variables that it names are %s",
			name, model.Title(label, variable), strings.Join(file.Variables(), ", "))
	}
}

// ReadSet reads the set that Pick returns.
func (d ModelDomain) ReadSet(a *cli.App, path, variable string) (*model.Set, error) {
	file, err := ReadModelFile(a, path)
	if err != nil {
		return nil, err
	}
	return d.Pick(a, file, path, variable)
}

// ReadModel reads the model of one variable, whose name may be empty if the domain has only one.
// It warns of a sill that does not serve for variances.
func (d ModelDomain) ReadModel(a *cli.App, path, variable string) (*model.Model, error) {
	set, err := d.ReadSet(a, path, variable)
	if err != nil {
		return nil, err
	}
	i, err := ModelIndex(a, set, path, variable)
	if err == nil {
		WarnOfSill(a, set, path)
	}
	return &set.Pairs[i][i], err
}

// ReadModels reads the domain's set, or only one variable's model if it is named.
func (d ModelDomain) ReadModels(a *cli.App, path, variable string) (*model.Set, error) {
	set, err := d.ReadSet(a, path, variable)
	if err != nil {
		return nil, err
	}
	return OneVariable(a, set, path, variable)
}

// OneVariable cuts a set down to a variable, if one is named.
func OneVariable(a *cli.App, set *model.Set, path, variable string) (*model.Set, error) {
	if variable == "" {
		return set, nil
	}
	i, err := ModelIndex(a, set, path, variable)
	if err != nil {
		return nil, err
	}
	one := *set
	one.Variables, one.Pairs = []string{variable}, [][]model.Model{{set.Pairs[i][i]}}
	return &one, nil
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

// WriteModelTable joins and writes a table for each direct and cross model of a set.
func WriteModelTable(a *cli.App, set *model.Set, path string, of func(*model.Model) (*output.Table, error)) error {
	t, err := set.Table(of)
	if err != nil {
		return fmt.Errorf("%s: %w", cli.DisplayName(path), err)
	}
	return a.WriteTable(t)
}

// OutlineFlags are the reading options that reach an outline.
var OutlineFlags = []string{"missing", "encoding", "separator", "decimal", "pad-rows"}

// NotForOutline returns the flags that apply to a file of samples alone, given whether there is an outline to read.
func NotForOutline(flags []string, outline string) []string {
	return slices.DeleteFunc(slices.Clone(flags), func(name string) bool {
		return outline != "" && slices.Contains(OutlineFlags, name)
	})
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
