// Package surpac reads the text forms of Surpac's string files (.str) and triangulations (.dtm).
//
// A string file has a title, an axis record, and a record a point: the string's number, the northing, the easting,
// the elevation and any descriptions. A record of string 0 ends a segment, and one that says END ends the file.
//
// A triangulation lists objects, their parts (trisolations) and their triangles. A corner is the number of a record of
// the string file, counted from 1 after the axis record. The records that end segments are counted too.
// The corners of a surface run anticlockwise as seen from above.
package surpac
