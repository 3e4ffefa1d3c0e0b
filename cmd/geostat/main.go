// Geostat estimates mineral resources, from drillhole tables to tonnes and grade, and says how well they are known.
package main

import (
	"geostat/internal/cli/root"
	_ "geostat/internal/cli/startup"
)

// version is set by the linker in a release.
var version string

func main() { root.Main(version) }
