package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
)

// parseSwitch reads the value of a flag that is on or off, also in the words of older YAML.
func parseSwitch(text string) (bool, error) {
	switch text = strings.ToLower(strings.TrimSpace(text)); text {
	case "yes", "y", "on":
		return true, nil
	case "no", "n", "off":
		return false, nil
	}
	return strconv.ParseBool(text)
}

// switchValue is a flag that is on or off.
type switchValue bool

func (v *switchValue) Type() string   { return "bool" }
func (v *switchValue) String() string { return strconv.FormatBool(bool(*v)) }
func (v *switchValue) Set(text string) error {
	on, err := parseSwitch(text)
	*v = switchValue(on)
	return err
}

// recordedUse returns a flag's use as a manifest has it: as given, but true or false for a switch.
func recordedUse(f *pflag.Flag, text string) string {
	if on, err := parseSwitch(text); err == nil && f.Value.Type() == "bool" {
		return strconv.FormatBool(on)
	}
	return text
}

// plainFlagError says what a flag takes, where Go's own parser refused its value. It keeps any other error.
func plainFlagError(err error) error {
	invalid, ok := errors.AsType[*pflag.InvalidValueError](err)
	if !ok {
		return err
	}
	var want string
	switch kind := invalid.GetFlag().Value.Type(); {
	case kind == "bool":
		want = "true or false (or yes, no, on, off)"
	case kind == "stringSlice":
		want = `a list with commas; put an item that has a comma or a " in quotes, and double the "`
	case errors.Is(err, strconv.ErrRange):
		want = "a smaller number"
	case kind == "int":
		want = "a whole number"
	case kind == "uint64":
		want = "a whole number from 0"
	default:
		return err
	}
	return fmt.Errorf("--%s takes %s; got %q", invalid.GetFlag().Name, want, invalid.GetValue())
}
