package root

import "geostat/internal/cli/contact"

func init() { extraCommands = append(extraCommands, contact.NewCommand) }
