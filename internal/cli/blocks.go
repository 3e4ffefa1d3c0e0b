package cli

import (
	"slices"

	"geostat/internal/format/output"
	"geostat/internal/format/table"
)

// CarryAxes tells the writers of the result that its rows are blocks with the axes of this table, if it has any.
func (a *App) CarryAxes(t *table.Table) {
	if t.Axes != nil {
		a.Advise(Remedies{output.LostRotation: "give --rotation %s to the commands that read it"})
		a.layout.Axes = t.Axes
	}
}

// NameSides tells the writers of the result which columns are the sides of its blocks.
func (a *App) NameSides(columns []string) { a.layout.Sides = columns }

// RequireUnit stops a command that would weigh in metres a grid whose file records feet.
func (a *App) RequireUnit(t *table.Table) error {
	inFeet := t.Axes != nil && slices.Contains(t.Header, "dx (ft)")
	inMetres := a.Given("density") && a.cmd.Flags().Lookup("length-unit") != nil && !a.Given("length-unit")
	return UsageIf(inFeet && inMetres, "%s records its lengths in feet; give --length-unit ft", t.Name)
}

// blockLayout returns what the running command knows of its blocks, and the rows do not say.
func (a *App) blockLayout() output.Layout {
	layout := a.layout
	numbers := func(flag string) []float64 {
		values, _ := ParseNumbers(a.flagText(flag)) // any other kind of flag says nothing
		return values
	}
	if a.Given("rotation") {
		layout.Rotation = new(a.Rotation())
	}
	layout.LengthUnit = a.lengthUnit()
	layout.Origin, layout.Count = numbers("origin"), numbers("count")
	return layout
}

// lengthUnit returns the unit that the user gave, or "".
func (a *App) lengthUnit() string { return a.flagText("length-unit") }
