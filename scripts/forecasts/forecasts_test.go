package main

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// The worlds on a line are the quick ones. They have one kind of table each.
func TestForecastsOnALineComeTrue(t *testing.T) {
	for _, w := range slices.Concat(worlds[:3], worlds[6:7]) {
		t.Run(w.name, func(t *testing.T) {
			t.Parallel()
			s := w.draw(rand.New(rand.NewPCG(1, 0))).observed(t.TempDir()).score()
			if s.Refusal != "" || s.Error > 0.4 || s.Covered < 0.8 || s.Band > 4*s.Error {
				t.Errorf("%+v", s)
			}
		})
	}
}
