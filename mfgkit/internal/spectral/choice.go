package spectral

// Settings are a kernel as a user states it.
type Settings struct {
	Kernel   Kernel    // without its lengths
	Lengths  []float64 // in the grid's units: none, one, or one an axis
	Duration float64
	Err      error // the first mistake
}

// Choice hides Settings, so that a public type can be defined as one.
type Choice struct{ settings Settings }

// Choose wraps settings.
func Choose(settings Settings) Choice { return Choice{settings} }

// Settings unwraps them.
func (c Choice) Settings() Settings { return c.settings }
