package legacy

import "geostat/internal/sample"

// intervalLengths is left for report_checks_samples.go.
var intervalLengths = sample.IntervalLengths
