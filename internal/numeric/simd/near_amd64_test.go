//go:build !purego

package simd

import "testing"

func TestSearchAndPairSetsWithoutAVX512(t *testing.T) {
	defer func(had bool) { hasAVX512 = had }(hasAVX512)
	hasAVX512 = false
	TestNearKernelsMatchTheirTwins(t)
	TestRankerMatchesSorting(t)
	TestPairSetsMatchTheirTwins(t)
}
