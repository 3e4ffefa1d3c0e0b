//go:build !purego

package simd

import "testing"

func TestNEONGivesTheBitsOfAVX(t *testing.T) { wantAssemblyBits(t) }
