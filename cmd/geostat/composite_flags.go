package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// drillholeFlags name the three tables and their columns. The variables, filters and caps apply to the assays.
type drillholeFlags struct {
	sampleFlags
	collar, survey, assay         string
	vertical                      bool
	domain                        string
	holes                         []string
	from, to, depth, azimuth, dip string
}

// addContent defines the flags that say what to read.
func (f *drillholeFlags) addContent(flags *pflag.FlagSet) {
	pathVar(flags, &f.collar, "collar", "the `FILE` of collars: hole, x, y, z")
	pathVar(flags, &f.survey, "survey", "the `FILE` of survey stations: hole, depth, azimuth, dip")
	pathVar(flags, &f.assay, "assay", "the `FILE` of intervals: hole, from, to and the assays")
	flags.BoolVar(&f.vertical, "vertical", false, "holes with no survey are vertical; --survey may then be left out")
	flags.StringSliceVar(&f.columns.Variables, "var", nil, "the `COLUMNS` to average (default: every column of numbers)")
	flags.StringVar(&f.domain, "domain", "", "the assay table's `COLUMN` of rock types or zones, whose contacts are kept")
	flags.StringArrayVar(&f.where, "where", nil, "use the assay rows where `COLUMN=VALUE`; also != < <= > >=; may be repeated")
	flags.StringSliceVar(&f.caps, "cap", nil, "top-cut the assays at these `VALUES` before averaging: one for all, or one each (none for no cut)")
}

// addColumns defines the flags for tables with unusual names or layouts.
func (f *drillholeFlags) addColumns(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringSliceVar(&f.holes, "hole", nil, "the `COLUMN` of hole names, or several if the tables differ")
	flags.StringVar(&f.columns.X, "x", "", "the collars' `COLUMN` of eastings")
	flags.StringVar(&f.columns.Y, "y", "", "the collars' `COLUMN` of northings")
	flags.StringVar(&f.columns.Z, "z", "", "the collars' `COLUMN` of elevations")
	flags.StringVar(&f.depth, "depth", "", "the survey's `COLUMN` of depths")
	flags.StringVar(&f.azimuth, "azimuth", "", "the survey's `COLUMN` of azimuths")
	flags.StringVar(&f.dip, "dip", "", "the survey's `COLUMN` of dips")
	flags.StringVar(&f.from, "from", "", "the assays' `COLUMN` of top depths")
	flags.StringVar(&f.to, "to", "", "the assays' `COLUMN` of bottom depths")
	f.tableFlags.add(cmd)
}
