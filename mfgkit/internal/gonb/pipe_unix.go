//go:build linux || darwin

package gonb

import (
	"errors"
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// openPipe opens a named pipe for writing. A plain open would hang for good if
// the kernel had gone.
func openPipe(path string) (*os.File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if info.Mode()&os.ModeNamedPipe == 0 {
		return nil, fmt.Errorf("%s is not a named pipe; unset %s outside a notebook", path, pipeVariable)
	}
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(pollInterval) {
		fd, err := unix.Open(path, unix.O_WRONLY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
		if errors.Is(err, unix.ENXIO) || errors.Is(err, unix.EINTR) {
			continue
		}
		if err != nil {
			return nil, &os.PathError{Op: "open", Path: path, Err: err}
		}
		// Writes must block: Go does not poll named pipes on macOS.
		if err := unix.SetNonblock(fd, false); err != nil {
			return nil, errors.Join(err, unix.Close(fd))
		}
		return os.NewFile(uintptr(fd), path), nil
	}
	return nil, fmt.Errorf("nothing reads %s; restart the kernel", path)
}

// hasUnread reports whether the pipe is known to hold bytes not yet read.
func hasUnread(pipe *os.File) bool {
	n, err := unix.IoctlGetInt(int(pipe.Fd()), fionread)
	return err == nil && n > 0
}
