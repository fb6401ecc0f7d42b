package format

import "example.org/surrogate-mfg/mfgkit/internal/table"

// LengthSymbol is the unit of the game's lengths, such as "m", or empty if the data state none or two.
func (u Units) LengthSymbol() string {
	x, y := u.Columns[0], u.Columns[1]
	switch {
	case u.Projects():
		return "m"
	case y == Column{} || y.Unit == x.Unit:
		return x.Unit
	}
	return ""
}

// TimeSymbol is the unit of times that are plain numbers, such as "s", or empty if the data state none.
// Frames count seconds once they are divided by their rate.
func (u Units) TimeSymbol() string {
	switch unit := u.Columns[2].Unit; {
	case u.TimeScale() != table.PlainNumbers:
		return ""
	case u.FrameRate == 0:
		return unit
	case unit == "" || unit == "frame":
		return "s"
	}
	return ""
}
