package narrate

import (
	"slices"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

func TestAPeakMustBeProminentAndSure(t *testing.T) {
	// Node 3 is a ripple on the summit's flank, node 6 a low hill of its own, and node 9 is below the level.
	values := []float64{1, 9, 7.9, 8, 3, 1, 4, 1, 0, 1.9, 0}
	line := mesh.New([]mesh.Axis{{Size: len(values), Length: 1, Walls: true}}, nil)
	for sd, want := range map[float64][]int{0: {1, 6}, 1: {1, 6}, 2: {1}} {
		if got := peaks(line, values, slices.Repeat([]float64{sd}, len(values)), 2); !slices.Equal(got, want) {
			t.Errorf("with a deviation of %g the peaks are %v", sd, got)
		}
	}
}

func TestAGapIsNamedWhereItIsTheMainFeature(t *testing.T) {
	s := madeUp(t)
	s.Crowds[0].Density = []float64{1.1, 1.1, 1.2, 1.1, 0.1, 1, 1.1, 1.1, 1.1, 1.1}
	if found, _, _ := s.Sentences(); !strings.HasPrefix(found, "The crowd is thinnest near x = 0.4 at 0.1 times") {
		t.Error(found)
	}
}
