package startup

import "syscall"

// adviseHugePages asks for them. Where they come only on request, a short command would spend a fifth of its time on
// the faults of small ones.
func adviseHugePages(memory []byte) {
	_ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) // a kernel without them refuses
}
