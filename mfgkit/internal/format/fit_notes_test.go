package format

import (
	"encoding/json"
	"testing"

	"example.org/surrogate-mfg/mfgkit/internal/note"
)

func TestTheSentencesOfAnOldFileGetSeverities(t *testing.T) {
	var file Fit
	err := json.Unmarshal([]byte(`{"choices": ["V is fixed."], "notes": ["a.csv: read the column \"time\" as t", "skipped 2 rows",
		"rows repeat; they are dependent, so the bands are too narrow; give tracks", "the game has no exit"]}`), &file)
	if file.typeNotes(); err != nil || len(file.Notes) != 5 {
		t.Fatal(file.Notes, err)
	}
	for i, want := range []note.Severity{note.Choice, note.Info, note.Mild, note.Warning, note.Grave} {
		if n := file.Notes[i]; n.Severity != want || i > 0 && n.String() != file.InputWarnings[i-1] {
			t.Errorf("%q is %v, not %v", n, n.Severity, want)
		}
	}
	if advice := file.Notes[3].Advice(); advice != "give tracks" {
		t.Errorf("the advice is %q", advice)
	}
}

func TestTypedNotesAreNotClassifiedByTheirWords(t *testing.T) {
	var file Fit
	err := json.Unmarshal([]byte(`{"notes": ["has no exit"], "typed_notes": [{"key": "k", "severity": "mild", "text": "has no exit"}]}`), &file)
	if file.typeNotes(); err != nil || len(file.Notes) != 1 || file.Notes[0].Severity != note.Mild {
		t.Fatal(file.Notes, err)
	}
}
