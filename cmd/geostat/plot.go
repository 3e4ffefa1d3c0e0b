package main

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"geostat/internal/plot"
)

// plotVar defines --plot, which refuses a file of an unknown kind before any work is done.
func plotVar(flags *pflag.FlagSet, p *string) {
	flags.Var(plotValue{(*pathValue)(p)}, "plot", "also draw the result in this `FILE`: .svg, .png or .pdf")
}

type plotValue struct{ *pathValue }

func (v plotValue) Set(path string) error {
	if path != "" && !slices.Contains(plot.Formats(), plotFormat(path)) {
		return errors.New("the name of a plot must end in .svg, .png or .pdf")
	}
	return v.pathValue.Set(path)
}

func plotFormat(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// writePlot writes a figure in the format that the file's name gives.
func (a *app) writePlot(path string, figure *plot.Figure) error {
	out, err := a.create(path)
	if err != nil {
		return err
	}
	return figure.Write(out, plotFormat(path))
}

// mostDots is the number of dots beyond which a scatter plot shows an even selection, to keep its file small.
const mostDots = 5000

// thinDots keeps one dot in every step, so that at most mostDots are left.
func thinDots(allX, allY []float64) (x, y []float64, step int) {
	step = 1 + (len(allX)-1)/mostDots
	for i := 0; i < len(allX); i += step {
		x, y = append(x, allX[i]), append(y, allY[i])
	}
	return x, y, step
}
