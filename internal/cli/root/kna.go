package root

import "geostat/internal/cli/kna"

func init() { extraCommands = append(extraCommands, kna.NewCommand) }
