package mfgkit

// Units name those of a fit's fields and numbers, for labels. They follow from the units that the
// data state, such as in a column "x (m)". One that the data leave open may be empty.
type Units struct {
	Mass, Density string // such as "walkers" and "walkers per m²"
	// Flow is through a door, Flux across a unit of width, and Inflow into a unit of space.
	Flow, Flux, Inflow string
	Speed              string
	Cost, Price        string // of V, and of what is paid once, as at a door
	Clock              string // the label of an axis of the game's time
}

// Units returns the names of the fit's units.
func (f *Fit) Units() Units { return Units(f.told().UnitNames()) }

// Heading returns a title that says what kind of fit this is, and a sentence with the head count:
// how many were observed, and how the density counts them.
func (f *Fit) Heading() (title, headCount string) {
	return f.told().Title(), f.told().HeadCount(f.Density().values)
}
