//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// The kernels that this processor can run. GODEBUG=cpu.avx512f=off or cpu.avx2=off turns them off.
var (
	hasAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	hasAVX512 = hasAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ
)
