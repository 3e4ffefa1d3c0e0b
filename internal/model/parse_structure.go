package model

import (
	"math"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"geostat/internal/geom"
)

// structure reads one structure, and its sill for each pair of variables.
func (d *decoder) structure(n *yaml.Node) (s Structure, sills [][]float64, err error) {
	family, err := d.family(n)
	if err != nil {
		return s, nil, err
	}
	required := []string{family.SillKey}
	for _, p := range family.Parameters {
		required = append(required, p.Key)
	}
	optional := []string{"scale", "angles"}
	if family.HasRange() {
		optional = slices.Insert(optional, 0, "range")
	}
	what := "the " + family.Name + " structure"
	fields, err := d.fields(n, what, slices.Concat([]string{"type"}, required, optional))
	if err != nil {
		return s, nil, err
	}
	for _, key := range required {
		if fields[key] == nil {
			return s, nil, d.errorf(n, "%s needs the key %s", what, key)
		}
	}
	if s.Shape, err = d.shape(family, fields); err != nil {
		return s, nil, err
	}
	if err := d.readLengths(n, fields, &s); err != nil {
		return s, nil, err
	}
	if err := d.readAngles(fields["angles"], &s); err != nil {
		return s, nil, err
	}
	sills, err = d.coefficients(fields[family.SillKey], family.SillKey)
	return s, sills, err
}

// family finds a structure's type, on which its other keys depend.
func (d *decoder) family(n *yaml.Node) (*Family, error) {
	for i := 0; n.Kind == yaml.MappingNode && i+1 < len(n.Content); i += 2 {
		if n.Content[i].Value != "type" {
			continue
		}
		value := n.Content[i+1]
		name := strings.ToLower(value.Value)
		if family := FamilyNamed(name); family != nil {
			return family, nil
		}
		if name == "nugget" {
			return nil, d.errorf(value, `the nugget is not one of the structures: write "nugget: 0.1" above them`)
		}
		return nil, d.errorf(value, "unknown type %.40q: %s", value.Value, Suggest(name, FamilyNames()))
	}
	return nil, d.errorf(n, "a structure needs the key type, with one of %s", strings.Join(FamilyNames(), ", "))
}

func (d *decoder) shape(family *Family, fields map[string]*yaml.Node) (Shape, error) {
	values := make([]float64, len(family.Parameters))
	for i, p := range family.Parameters {
		var err error
		if values[i], err = d.finite(fields[p.Key], p.Key); err != nil {
			return nil, err
		}
		if err := p.Check(values[i]); err != nil {
			return nil, d.errorf(fields[p.Key], "%v", err)
		}
	}
	return family.New(values), nil
}

// readLengths sets a structure's scales from its range or its scale.
func (d *decoder) readLengths(structure *yaml.Node, fields map[string]*yaml.Node, s *Structure) error {
	family := FamilyOf(s.Shape)
	key, ratio := "scale", 1.0
	switch {
	case fields["range"] != nil && fields["scale"] != nil:
		return d.errorf(fields["scale"], "a structure takes range or scale, not both: remove one")
	case fields["range"] != nil:
		key, ratio = "range", RangeOverScale(s.Shape)
	case fields["scale"] != nil:
	case family.UnitScale:
		s.Scale, s.Axes = geom.Sphere(1), 1
		return nil
	case family.HasRange():
		return d.errorf(structure, "the %s structure needs the key range, or scale", family.Name)
	default:
		return d.errorf(structure, "the %s structure needs the key scale", family.Name)
	}
	lengths := items(fields[key])
	if s.Axes = len(lengths); s.Axes < 1 || s.Axes > 3 {
		return d.errorf(fields[key], "%s must be one number, [major, minor] in 2-D, or [major, semi-major, minor]", key)
	}
	for k := range s.Scale.Radii {
		n := lengths[min(k, s.Axes-1)]
		length, err := d.number(n, key)
		switch {
		case err != nil:
			return err
		case length <= 0:
			return d.errorf(n, "%s must be above 0, not %g", key, length)
		case !math.IsInf(length, 1) && length/ratio > maxMagnitude:
			return d.errorf(n, "this shape is so near a nugget that its range sets no usable scale: give scale instead")
		}
		s.Scale.Radii[k] = length / ratio
	}
	if math.IsInf(slices.Min(s.Scale.Radii[:]), 1) {
		return d.errorf(fields[key], "%s is infinite along every axis, so it never varies: make one length finite", key)
	}
	return nil
}

func (d *decoder) readAngles(n *yaml.Node, s *Structure) error {
	if n == nil {
		return nil
	}
	angles := items(n)
	if len(angles) < 1 || len(angles) > 3 {
		return d.errorf(n, "angles must be [azimuth], [azimuth, dip] or [azimuth, dip, rake]")
	}
	for k, item := range angles {
		angle, err := d.finite(item, "an angle")
		switch {
		case err != nil:
			return err
		case math.Abs(angle) > 360:
			return d.errorf(item, "an angle must be in degrees, from -360 to 360, not %g", angle)
		case k > 0 && angle != 0 && s.Axes == 2:
			return d.errorf(item, "a dip or a rake needs three lengths, [major, semi-major, minor], not two")
		}
		s.Scale.Angles[k] = angle
	}
	return nil
}
