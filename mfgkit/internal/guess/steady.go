package guess

import "example.org/surrogate-mfg/mfgkit/internal/observe"

// steadyCells are those of a steady game for positions, counts or values, on a line and in the plane.
var steadyCells = [2]int{128, 48 * 48}

// atRest lays out the game that can follow any steady density.
func (s *survey) atRest() {
	if grid := s.grid(steadyCells[s.dimensions-1], false); s.Err == nil {
		s.Game = newGame(grid)
		s.chose("game", "The game is steady, with f = c log m and no viscosity, so V is −c times the logarithm of the density.")
	}
}

// atRest has one candidate. Readings that repeat a few places can tell no more modes than there are places.
func (r Request) atRest(c Candidate) []Candidate {
	if data := r.Data.Density[0]; r.describable() && data.Kind == observe.Measured {
		places := map[[2]float64]bool{}
		for _, region := range data.Regions {
			places[[2]float64{region.Min.X, region.Min.Y}] = true
		}
		if len(places) < len(data.Regions) {
			c.Unknowns.MostModes = len(places)
		}
	}
	if r.guessed() {
		c.Limits.Iterations = mostIterations
	}
	c.Name = "a steady game"
	return []Candidate{c}
}
