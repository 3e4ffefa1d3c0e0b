package cli

import (
	"errors"
	"fmt"

	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/grid"
)

// rotationSlack is how far, in degrees, --rotation may be from the axes that a file records.
const rotationSlack = 0.01

// ParseRotation reads AZIMUTH[,DIP,RAKE].
func ParseRotation(text string) (grid.Rotation, error) {
	numbers, err := ParseNumbers(text)
	if err == nil && len(numbers) > 3 {
		err = errors.New("write the azimuth, or the azimuth, the dip and the rake")
	}
	var angles geom.Angles
	copy(angles[:], numbers)
	return grid.RotationBy(angles), err
}

// Rotation defines --rotation, which App.Rotation returns. The remark ends its usage.
func (f Flags) Rotation(remark string) {
	shown := "0"
	f.Var(&funcValue{"numbers", func() string { return shown }, func(text string) error {
		r, err := ParseRotation(text)
		if shown = ""; text != "" {
			shown = output.JoinNumbers(r.Angles()...)
		}
		return err
	}}, "rotation", "the `AZIMUTH[,DIP,RAKE]` of the blocks' y axis"+remark)
}

// Rotation returns the command's --rotation, which is none if it lacks that flag.
func (a *App) Rotation() grid.Rotation {
	r, _ := ParseRotation(a.flagText("rotation")) // it has passed once
	return r
}

// TakeRotation makes the axes of a block model that records them the command's --rotation, if it has that flag. One
// that was given must agree with them.
func (a *App) TakeRotation(t *table.Table) error {
	if a.CarryAxes(t); t.Axes == nil || a.cmd.Flags().Lookup("rotation") == nil {
		return nil
	}
	own := output.RotationOf(t.Axes)
	if !a.Given("rotation") {
		angles := output.JoinNumbers(own.Angles()...)
		a.record.setDefault("rotation", angles)
		return a.cmd.Flags().Set("rotation", angles)
	}
	recorded := fmt.Sprintf("an azimuth of %.8g for its blocks' y axis", own.Azimuth)
	if own.Tilted() {
		recorded = "an azimuth, dip and rake of " + output.JoinNumbers(own.Angles()...)
	}
	return a.RefuseIf(!own.Parallel(a.Rotation(), rotationSlack),
		fmt.Sprintf("as %s to %s, which records %s", a.flagText("rotation"), t.Name, recorded), "rotation")
}
