package legacy

import (
	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
)

// drillholeFlags name the three tables and their columns. The variables, filters and caps apply to the assays.
type drillholeFlags struct {
	input.SampleFlags
	collar, survey, assay         string
	vertical                      bool
	domain                        string
	holes                         []string
	from, to, depth, azimuth, dip string
}

// addContent defines the flags that say what to read.
func (f *drillholeFlags) addContent(flags cli.Flags) {
	flags.Path(&f.collar, "collar", "the `FILE` of collars: hole, x, y, z")
	flags.Path(&f.survey, "survey", "the `FILE` of survey stations: hole, depth, azimuth, dip")
	flags.Path(&f.assay, "assay", "the `FILE` of intervals: hole, from, to and the assays")
	flags.Bool(&f.vertical, "vertical", "holes with no survey are vertical; --survey may then be left out")
	flags.Strings(&f.Columns.Variables, "var", "the `COLUMNS` to average (default: every column of numbers)")
	flags.String(&f.domain, "domain", "the assay table's `COLUMN` of rock types or zones, whose contacts are kept")
	flags.Repeated(&f.Where, "where", "use the assay rows where `COLUMN=VALUE`; also != < <= > >=; may be repeated")
	flags.Strings(&f.Caps, "cap", "top-cut the assays at these `VALUES` before averaging: one for all, or one each (none for no cut)")
}

// addColumns defines the flags for tables with unusual names or layouts.
func (f *drillholeFlags) addColumns(cmd *cobra.Command) {
	flags := cli.NewFlags(cmd)
	flags.Strings(&f.holes, "hole", "the `COLUMN` of hole names, or several if the tables differ")
	flags.String(&f.Columns.X, "x", "the collars' `COLUMN` of eastings")
	flags.String(&f.Columns.Y, "y", "the collars' `COLUMN` of northings")
	flags.String(&f.Columns.Z, "z", "the collars' `COLUMN` of elevations")
	flags.String(&f.depth, "depth", "the survey's `COLUMN` of depths")
	flags.String(&f.azimuth, "azimuth", "the survey's `COLUMN` of azimuths")
	flags.String(&f.dip, "dip", "the survey's `COLUMN` of dips")
	flags.String(&f.from, "from", "the assays' `COLUMN` of top depths")
	flags.String(&f.to, "to", "the assays' `COLUMN` of bottom depths")
	f.TableFlags.Add(cli.NewFlags(cmd))
}
