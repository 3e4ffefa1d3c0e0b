package legacy

import "geostat/internal/cli/input"

var extendFrame = input.Angles
