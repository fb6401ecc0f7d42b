package format

import (
	"regexp"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// untyped is the key of a note that was saved as a bare sentence.
const untyped = "untyped"

// oldSeverities tell by its words how grave a warning was that an earlier release saved without a
// severity. Those releases' words no longer change.
var oldSeverities = []struct {
	words    *regexp.Regexp
	severity note.Severity
}{
	{regexp.MustCompile(`(^|: )(read the (column|time)|took the frame rate|the game's time is taken|the column ".*" is ignored)`), note.Info},
	{regexp.MustCompile(`so trust neither|has no exit|cannot have`), note.Grave},
	{regexp.MustCompile(`\bbands\b`), note.Warning},
}

// oldWarnings types the warnings of a file that has only their sentences.
func oldWarnings(sentences []string) (notes note.List) {
	for _, sentence := range sentences {
		severity := note.Mild
		for _, old := range oldSeverities {
			if old.words.MatchString(sentence) {
				severity = old.severity
				break
			}
		}
		// The advice follows the clause that draws the consequence, or else the first.
		clauses := strings.Split(sentence, "; ")
		end := 1 + max(slices.IndexFunc(clauses, func(clause string) bool { return strings.Contains(clause, ", so ") }), 0)
		notes = append(notes, note.New(untyped, severity, "%s", strings.Join(clauses[:end], "; ")).Advise("%s", strings.Join(clauses[end:], "; ")))
	}
	return notes
}

// oldChoices is oldWarnings for choices.
func oldChoices(sentences []string) (notes note.List) {
	for _, sentence := range sentences {
		notes = append(notes, note.New(untyped, note.Choice, "%s", sentence))
	}
	return notes
}

// Sentences are the notes of a record as earlier releases wrote and read them.
type Sentences struct {
	InputWarnings []string `json:"notes,omitempty"`
	Choices       []string `json:"choices,omitempty"`
}

// typeNotes gives the record of an earlier release its notes.
func (f *Fit) typeNotes() {
	if f.Notes == nil {
		f.Notes = slices.Concat(oldChoices(f.Choices), oldWarnings(f.InputWarnings))
	}
}
