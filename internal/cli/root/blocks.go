package root

import "geostat/internal/cli/blocks"

func init() { extraCommands = append(extraCommands, blocks.NewCommand) }
