//go:build !purego

package simd

import "testing"

func TestAVX2AndAVX512GiveTheSameBits(t *testing.T) {
	if !hasAVX512 {
		t.Skip("this processor has no AVX-512")
	}
	wide := kernelResults(t)
	hasAVX512 = false
	defer func() { hasAVX512 = true }()
	wantLanes(t, "AVX2", kernelResults(t), wide, 0)
}

func TestPairKernelsWithoutAVX512(t *testing.T) {
	defer func(had bool) { hasAVX512 = had }(hasAVX512)
	hasAVX512 = false
	TestPairKernelsGiveTheBitsOfTheirTwins(t)
}
