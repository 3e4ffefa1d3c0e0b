// Package search finds a block's search neighbourhood.
//
// Samples rank by their distance in the search ellipsoid, whose surface is inside, and ties by their order. They are
// taken in rank up to Max, passing over those whose hole or octant is full. A sample on a plane between octants counts
// as north, east or above. If there are too few samples or holes, the next pass is tried.
//
// A search asks a k-d tree, 32 boxes or samples at a time, for the samples within a bound taken from the search before,
// and ranks them by counting, which takes no branch. Its result never depends on that earlier search.
package search
