//go:build linux || darwin

package gonb

import (
	"encoding/gob"
	"errors"
	"io"
	"os"

	"golang.org/x/sys/unix"
)

// Listen plays the kernel's part: it makes a pipe at path, calls run with the
// environment entry that a cell's program needs, and hands on each display.
func Listen(path string, display func(id, html string), run func(environment string) error) error {
	if err := unix.Mkfifo(path, 0o600); err != nil {
		return err
	}
	// While this end is open, neither side blocks on opening or meets an early end.
	keeper, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	reader, err := os.Open(path)
	if err != nil {
		return errors.Join(err, keeper.Close())
	}
	received := make(chan error)
	go func() {
		decoder := gob.NewDecoder(reader)
		for {
			var m message
			if err := decoder.Decode(&m); err != nil {
				if _, drainErr := io.Copy(io.Discard, reader); errors.Is(err, io.EOF) {
					err = drainErr
				}
				received <- err
				return
			}
			if html, ok := m.Data["text/html"].(string); ok {
				display(m.DisplayID, html)
			}
		}
	}()
	err = errors.Join(run(pipeVariable+"="+path), keeper.Close())
	return errors.Join(err, <-received, reader.Close(), os.Remove(path))
}
