package note

import (
	"fmt"
	"slices"
)

// Severity says how much a note matters. A greater one is graver.
type Severity int

// The severities. Those from Mild on are warnings.
const (
	Info    Severity = iota // how the input was read, such as which column holds the time
	Choice                  // what was chosen from the data
	Mild                    // something was left out or mended, and the result stands
	Warning                 // a part of the result, or its band, is in doubt
	Grave                   // the model does not describe the data, which may explain every other warning
)

var severityNames = []string{"info", "choice", "mild", "warning", "grave"}

// Warns reports whether a note of this severity is a warning.
func (s Severity) Warns() bool { return s >= Mild }

// String is the severity's name in files.
func (s Severity) String() string { return severityNames[s] }

// MarshalText writes the name.
func (s Severity) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads a name.
func (s *Severity) UnmarshalText(text []byte) error {
	i := slices.Index(severityNames, string(text))
	if i < 0 {
		return fmt.Errorf("a note has the severity %q, which is none of %q", text, severityNames)
	}
	*s = Severity(i)
	return nil
}
