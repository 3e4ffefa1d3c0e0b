package legacy

const maxPlausibleDensity = 23

var blockSizeNames = [3][]string{{"dx", "xinc"}, {"dy", "yinc"}, {"dz", "zinc"}}
