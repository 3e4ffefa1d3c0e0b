// Package audit makes the document that a client reads: one HTML page that fetches nothing and runs nothing. It holds
// no date and no folder of its inputs, so the same files give the same bytes.
//
// The level plan and the two sections pass through the blocks nearest the centre of mass, along the axes of the grid.
// Colours span the 1st to the 99th percentile of the blocks. The pictures are 1,100 pixels long, so the page does not
// grow with the number of blocks, and a block narrower than a pixel may not show.
//
// Files are compared with manifests by their SHA-256 digests alone: no step is run again.
package audit

import "geostat/internal/diag"

// The kinds of warning and error of an audit.
const (
	TooManyClasses     diag.Code = "too-many-classes"
	WiderValidation    diag.Code = "audit-wider-validation"
	NotTotals          diag.Code = "not-totals"
	NotValidation      diag.Code = "not-validation"
	SmoothingUnchecked diag.Code = "smoothing-unchecked"
	Mismatch           diag.Code = "mismatch" // between the files, or with the manifests
)
