package dense

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for huge pages round fresh memory. Faulting in small ones
// can cost more than the factorisation that fills them, above all in a virtual machine.
func preferHugePages(values []float64) {
	const hugePage = 2 << 20
	size := uintptr(len(values)) * 8
	if size < hugePage/8 {
		return
	}
	start := uintptr(unsafe.Pointer(&values[0]))
	first, end := start&^(hugePage-1), (start+size+hugePage-1)&^(hugePage-1)
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, first, end-first, unix.MADV_HUGEPAGE) // only advice: a refusal costs nothing but speed
}
