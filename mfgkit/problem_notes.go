package mfgkit

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/ingest"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Noting has the fit keep warnings of your own, so that its [Fit.Warnings], its synopsis, its file
// and its report tell of them too. It keeps those of [Table.Density] without being told.
func (p Problem) Noting(warnings ...string) Problem {
	for _, warning := range warnings {
		p.noted.Add(true, note.New("noted", note.Warning, "%s", warning))
	}
	return p
}

// allNotes returns the choices, the notes of the reading that still apply, and those of the assembly.
func (p Problem) allNotes(assembled note.List) note.List {
	notes := slices.Concat(p.guess.choices, p.notes, p.noted, assembled).Distinct()
	if p.spec.Unknowns.Has(unknown.Mass) {
		return notes.Without(ingest.WrongMass)
	}
	return notes
}
