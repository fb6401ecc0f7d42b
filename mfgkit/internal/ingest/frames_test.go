package ingest

import (
	"math"
	"testing"

	"example.org/surrogate-mfg/mfgkit/internal/testkit"
)

func TestOnlyTheFramesOfAFilmAreThinned(t *testing.T) {
	const individuals, frames = 50, 60
	var fresh, film []Row
	for i, z := range testkit.Normals(1, individuals*frames) {
		at := Row{}
		at.X, at.T = z, float64(i/individuals)
		if fresh = append(fresh, at); i >= individuals {
			at.X = film[i-individuals].X + z/300
		}
		film = append(film, at)
	}
	stride := FramesApart(film)
	if kept := len(Thinned(film, stride)); FramesApart(fresh) != 1 || stride < 10 || kept != individuals*((frames-1)/stride+1) {
		t.Errorf("the strides are %d and %d, and %d rows are kept", FramesApart(fresh), stride, kept)
	}
}

func TestLargeRoundedSamplesAreFresh(t *testing.T) {
	var rows []Row
	for i, z := range testkit.Normals(2, 30_000) {
		rows = append(rows, Row{})
		rows[i].X, rows[i].T = math.Round(1e4*z), float64(i%3)
	}
	if stride := FramesApart(rows); stride != 1 {
		t.Errorf("the stride is %d", stride)
	}
}
