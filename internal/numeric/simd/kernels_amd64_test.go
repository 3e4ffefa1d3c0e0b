//go:build !purego

package simd

import "testing"

func TestAVX2AndAVX512GiveTheSameBits(t *testing.T) {
	if !hasAVX2 {
		t.Skip("this processor has no AVX2")
	}
	wantAssemblyBits(t)
	defer func(had bool) { hasAVX512 = had }(hasAVX512)
	hasAVX512 = false
	wantAssemblyBits(t)
}

func TestPairKernelsWithoutAVX512(t *testing.T) {
	defer func(had bool) { hasAVX512 = had }(hasAVX512)
	hasAVX512 = false
	TestPairKernelsGiveTheBitsOfTheirTwins(t)
}
