package root

import "geostat/internal/cli/calc"

func init() { extraCommands = append(extraCommands, calc.NewCommand) }
