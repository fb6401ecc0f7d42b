//go:build !linux && !darwin

package gonb

import "os"

func openPipe(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
}

// hasUnread has no way to tell on this system, so nothing is waited for.
func hasUnread(*os.File) bool { return false }
