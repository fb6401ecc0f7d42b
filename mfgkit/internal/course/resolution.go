package course

import "math"

// blurs returns the deviations that the implicit upwind scheme adds across a gap. Carried a
// distance D in n steps over cells of width h, a crowd gains a variance of D²/n + D h.
func (s *Smooth) blurs(k int, dt float64) (widths Place) {
	for d, axis := range s.grid.Axes {
		speed := s.speeds(k)[d]
		widths[d] = math.Sqrt(speed * s.gap(k) * (speed*dt + axis.Spacing()))
	}
	return widths
}

// Blur is the scheme's diffusion across a gap, over the width of the crowd's detail.
func (s *Smooth) Blur(dt float64) float64 {
	return s.againstDetail(func(k int) Place { return s.blurs(k, dt) })
}

// Stride is the way of one step together with half a cell, over that width.
func (s *Smooth) Stride(dt float64) float64 {
	return s.againstDetail(func(k int) (widths Place) {
		for d, axis := range s.grid.Axes {
			widths[d] = math.Hypot(s.speeds(k)[d]*dt, axis.Spacing()/2)
		}
		return widths
	})
}

// againstDetail smooths the density at both ends of each gap, and measures the change. For a
// normal crowd on a line, the result is the width of the smoothing over the crowd's deviation.
func (s *Smooth) againstDetail(widths func(k int) Place) float64 {
	loss, gaps := 0.0, len(s.Snapshots)-1
	for k := range gaps {
		for _, end := range s.Snapshots[k : k+2] {
			sharp := s.Density(end.Time)
			loss -= math.Log(overlap(sharp, spread(s.grid, sharp, widths(k), nil))) / float64(2*gaps)
		}
	}
	// Two normals whose deviations have the ratio r overlap by 1/√cosh(log r).
	ratio := math.Exp(math.Acosh(math.Exp(2 * max(loss, 0))))
	return math.Sqrt(ratio*ratio - 1)
}
