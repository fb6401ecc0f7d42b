package fault

import (
	"errors"
	"io"
	"testing"
)

func TestTheFirstMistakeIsKeptAndWrapped(t *testing.T) {
	var f First
	if !f.Require(true, "a", "fine") || !f.Inherit("b", nil) || f.Inherit("c", io.EOF) || f.Require(false, "d", "later") || f.Require(true, "e", "fine") {
		t.Error("the checks do not report whether all is well so far")
	}
	if !errors.Is(f.Err, io.EOF) || f.Err.Error() != "c: EOF" {
		t.Error(f.Err)
	}
}
