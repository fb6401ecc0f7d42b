//go:build linux || darwin

package gonb

import (
	"encoding/gob"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// received is a message as a kernel declares it, with types of its own.
type received struct {
	Data      map[string]any
	DisplayID string
}

func newPipe(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a pipe")
	if err := unix.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv(pipeVariable, path)
	t.Cleanup(func() {
		_ = kernel.pipe.Close()
		kernel = connection{}
	})
	return path
}

func listen(t *testing.T) *gob.Decoder {
	t.Helper()
	pipe, err := os.OpenFile(newPipe(t), os.O_RDWR, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = pipe.Close() })
	return gob.NewDecoder(pipe)
}

func TestMessagesArriveWholeAndInOrder(t *testing.T) {
	decoder := listen(t)
	id, large := NewID(), strings.Repeat("é", 1<<19)
	go func() {
		for _, err := range []error{Show(large), Update(id, "half"), Update(id, "done")} {
			if err != nil {
				t.Error(err)
			}
		}
	}()
	for i, want := range [][2]string{{"", large}, {id, "half"}, {id, "done"}} {
		var got received
		if err := decoder.Decode(&got); err != nil {
			t.Fatal(err)
		}
		if got.DisplayID != want[0] || got.Data["text/html"] != want[1] {
			t.Errorf("message %d has id %q and text %.20q", i, got.DisplayID, got.Data["text/html"])
		}
	}
	// The last send holds the lock until it has seen the pipe empty.
	kernel.mu.Lock()
	defer kernel.mu.Unlock()
}

func TestShowWaitsForTheKernelToRead(t *testing.T) {
	decoder := listen(t)
	done := make(chan error)
	go func() { done <- Show("figure") }()
	select {
	case err := <-done:
		t.Fatalf("Show returned %v with its message unread", err)
	case <-time.After(50 * time.Millisecond):
	}
	if err := decoder.Decode(new(received)); err != nil {
		t.Fatal(err)
	}
	if err := <-done; err != nil {
		t.Fatal(err)
	}
}

func TestMissingKernelIsAnError(t *testing.T) {
	for path, want := range map[string]string{
		"":          "outside a notebook",
		t.TempDir(): "not a named pipe",
		newPipe(t):  "restart the kernel",
	} {
		t.Setenv(pipeVariable, path)
		if err := Show("figure"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("pipe %q: got %v, want %q", path, err, want)
		}
	}
}

func TestIDsDiffer(t *testing.T) {
	if a, b := NewID(), NewID(); a == b {
		t.Errorf("got %q twice", a)
	}
}
