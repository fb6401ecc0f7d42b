// Package note holds what a reader, a solver or a fit has to tell its user: warnings, choices and
// information. Programs act on a note's key and severity. Its sentence is made last, for people,
// and no code reads it.
//
// A note is declared where it is raised:
//
//	note.New("copies", note.Mild, "%d observations are copies, and count once", n).Advise("remove them")
//
// A key is lower case with underscores, and is saved with a fit, so it must not change. One that
// other code asks for is a constant of the package that raises it.
package note

import (
	"encoding/json"
	"fmt"
	"slices"
)

// Key names a kind of note for programs.
type Key string

// A Note is one thing to tell the user.
type Note struct {
	Key      Key
	Severity Severity
	Source   string // the file or the experiment that it concerns, if any

	statement, advice phrase
}

// A phrase is a clause that has not been formatted yet.
type phrase struct {
	format string
	args   []any
}

func (p phrase) String() string { return fmt.Sprintf(p.format, p.args...) }

func verbatim(text string) phrase { return phrase{"%s", []any{text}} }

// New returns a note that states what was found, and what follows from it. A choice is a whole sentence, and any other
// note a clause, with no capital and no full stop. The arguments must not change later.
func New(key Key, severity Severity, format string, args ...any) Note {
	if false {
		_ = fmt.Sprintf(format, args...) // so that go vet checks the callers
	}
	return Note{Key: key, Severity: severity, statement: phrase{format, args}}
}

// Advise adds a clause on what the user can do. A synopsis leaves it out.
func (n Note) Advise(format string, args ...any) Note {
	if false {
		_ = fmt.Sprintf(format, args...) // so that go vet checks the callers
	}
	n.advice = phrase{format, args}
	return n
}

// From names the file or the experiment that the note concerns.
func (n Note) From(source string) Note {
	n.Source = source
	return n
}

// Statement is the note in words, without its advice.
func (n Note) Statement() string {
	if n.Source != "" {
		return n.Source + ": " + n.statement.String()
	}
	return n.statement.String()
}

// Advice is what the user can do, or is empty.
func (n Note) Advice() string { return n.advice.String() }

// String is the statement with its advice.
func (n Note) String() string {
	if advice := n.Advice(); advice != "" {
		return n.Statement() + "; " + advice
	}
	return n.Statement()
}

// saved is a note in a file. It holds the words, so that it opens after its kind is gone.
type saved struct {
	Key      Key      `json:"key"`
	Severity Severity `json:"severity"`
	Source   string   `json:"source,omitempty"`
	Text     string   `json:"text"`
	Advice   string   `json:"advice,omitempty"`
}

// MarshalJSON writes the key, the severity and the words.
func (n Note) MarshalJSON() ([]byte, error) {
	return json.Marshal(saved{n.Key, n.Severity, n.Source, n.statement.String(), n.Advice()})
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (n *Note) UnmarshalJSON(data []byte) error {
	var s saved
	err := json.Unmarshal(data, &s)
	*n = Note{s.Key, s.Severity, s.Source, verbatim(s.Text), verbatim(s.Advice)}
	return err
}

// GobEncode is MarshalJSON, for the cache of fits.
func (n Note) GobEncode() ([]byte, error) { return n.MarshalJSON() }

// GobDecode is UnmarshalJSON.
func (n *Note) GobDecode(data []byte) error { return n.UnmarshalJSON(data) }

// List is notes in the order in which they were raised. Its methods but Add return new lists.
type List []Note

// Add appends a note if it applies. It never writes into an array that another list shares.
func (l *List) Add(applies bool, n Note) {
	if applies {
		*l = append(slices.Clip(*l), n)
	}
}

// Where returns the notes that pass a test.
func (l List) Where(keep func(Note) bool) (kept List) {
	for _, n := range l {
		if keep(n) {
			kept = append(kept, n)
		}
	}
	return kept
}

// Warnings returns the notes that are warnings.
func (l List) Warnings() List { return l.Where(func(n Note) bool { return n.Severity.Warns() }) }

// Choices returns the notes that are no warnings: choices, and information.
func (l List) Choices() List { return l.Where(func(n Note) bool { return !n.Severity.Warns() }) }

// Has reports whether a note has the key.
func (l List) Has(key Key) bool {
	return slices.ContainsFunc(l, func(n Note) bool { return n.Key == key })
}

// Without returns the notes that have none of the keys.
func (l List) Without(keys ...Key) List {
	return l.Where(func(n Note) bool { return !slices.Contains(keys, n.Key) })
}

// From names the source of every note.
func (l List) From(source string) (named List) {
	for _, n := range l {
		named = append(named, n.From(source))
	}
	return named
}

// Distinct drops each note that would only repeat an earlier one.
func (l List) Distinct() List {
	seen := map[string]bool{}
	return l.Where(func(n Note) bool {
		text := n.String()
		repeats := seen[text]
		seen[text] = true
		return !repeats
	})
}

// Gravest returns the first note of the highest severity, or the zero note.
func (l List) Gravest() (gravest Note) {
	for i, n := range l {
		if i == 0 || n.Severity > gravest.Severity {
			gravest = n
		}
	}
	return gravest
}

// Strings puts each note in words. It returns nil for no notes.
func (l List) Strings() (texts []string) {
	for _, n := range l {
		texts = append(texts, n.String())
	}
	return texts
}
