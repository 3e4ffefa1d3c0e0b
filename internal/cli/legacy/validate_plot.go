package legacy

import "geostat/internal/estimate"

var addValidationPanel = estimate.AddValidationPanel
