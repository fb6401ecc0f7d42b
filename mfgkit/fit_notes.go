package mfgkit

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/narrate"
	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// Severity says how much a [Note] matters. The severities rise from [Information] to [Grave].
type Severity = note.Severity

// The severities. Those from Mild on are warnings.
const (
	Information = note.Info    // how the input was read, such as which column holds the time
	Choice      = note.Choice  // what was chosen from the data
	Mild        = note.Mild    // something was left out or mended, and the result stands
	Doubtful    = note.Warning // a part of the result, or its band, is in doubt
	Grave       = note.Grave   // the model does not describe the data
)

// A Note is a warning, a choice or a piece of information. Programs should go by its key and its
// severity, since the words may change.
type Note struct {
	Key      string // such as "outliers" or "rejected"
	Severity Severity
	Text     string
}

// Notes lists all that [Fit.Choices] and [Fit.Warnings] say, with keys and severities.
func (f *Fit) Notes() (notes []Note) {
	for _, n := range f.notes() {
		notes = append(notes, Note{string(n.Key), n.Severity, n.String()})
	}
	return notes
}

// Warnings says where the data contradict the fit: what it took as known, the stated
// noise or the model. It also names the observations that were left out.
func (f *Fit) Warnings() []string { return f.notes().Warnings().Strings() }

// Choices says in sentences how the data were read, and what [Table.Guess] and
// [Problem.UsualUnknowns] chose.
func (f *Fit) Choices() []string { return narrate.Choices(f.record.Notes) }

// notes lists the record's, and then what the checks find in the result.
func (f *Fit) notes() note.List {
	if f = f.entire(); f.joint != nil {
		return slices.Concat(f.record.Notes, f.joint.warnings()).Distinct()
	}
	return slices.Concat(f.record.Notes, f.told().Warnings()).Distinct()
}
