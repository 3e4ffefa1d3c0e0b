package root

import "geostat/internal/cli/view"

func init() { extraCommands = append(extraCommands, view.NewCommand) }
