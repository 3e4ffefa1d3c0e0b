package root

import "geostat/internal/cli/wireframe"

func init() { extraCommands = append(extraCommands, wireframe.NewCommand) }
