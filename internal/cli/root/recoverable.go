package root

import "geostat/internal/cli/recoverable"

func init() { extraCommands = append(extraCommands, recoverable.NewCommand) }
