//go:build !purego

package simd

import "testing"

func TestPairKernelsWithoutAVX512(t *testing.T) {
	defer func(had bool) { hasAVX512 = had }(hasAVX512)
	hasAVX512 = false
	TestPairKernelsGiveTheBitsOfTheirTwins(t)
}
