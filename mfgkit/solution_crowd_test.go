package mfgkit

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestAgentsWhoComeAndGoHaveTheDensityOfTheGame(t *testing.T) {
	hall := twoDoors().Drift(func(_, y float64) (float64, float64) { return 0, 0.5 - y })
	timed := hall.Evolve(1, 3).StartTime(2).InflowInTime(func(x, _, t float64) float64 { return (t - 2) * x })
	for name, game := range map[string]Game{
		"heat kernel": twoDoors().Evolve(1, 3).Scheme(HeatKernel),
		"steady":      hall, "in time": timed, "two crowds": Populations(timed, timed.Mass(3).Cost(wave)).Cross(mat.NewDense(2, 2, []float64{0, 0.5, 0.5, 0})),
	} {
		solution := Must(game.Solve())
		crowd := Must(solution.Simulate(40000, 1))
		// The counts are nearly Poisson, so the mean of their squared scores is nearly one.
		each, square := crowd.chain.Mass/40000/solution.game.Mesh.CellVolume(), 0.0
		for i, got := range crowd.Density().values {
			want := solution.Density().values[i]
			square += (got - want) * (got - want) / (want * each)
		}
		near(t, name+": the mean squared score", square/float64(solution.game.Sites()), 1, 0.4)
	}
}

func TestPathsGoRoundWallsAndEndInExits(t *testing.T) {
	for _, game := range []Game{twoDoors(), twoDoors().Evolve(3, 2).StartTime(1), twoDoors().Evolve(3, 4).Scheme(HeatKernel)} {
		solution := Must(game.Solve())
		grid, crowd, left := solution.game.Mesh, Must(solution.Simulate(300, 1)), 0
		for agent, path := range crowd.Paths(300) {
			for k, to := range path[1:] {
				from := path[k]
				for share := 0.0; share <= 1; share += 1. / 64 {
					if grid.IsBlocked(grid.CellOf(from.X+share*(to.X-from.X), from.Y+share*(to.Y-from.Y))) || to.T < from.T {
						t.Fatalf("a path leads from %v to %v", from, to)
					}
				}
			}
			end, node := path[len(path)-1], crowd.node(agent, crowd.chain.Moments)
			if grid.IsExit(grid.CellOf(end.X, end.Y)) {
				left++
			}
			if grid.Nearest(end.X, end.Y) != node || (node >= 0 && math.Abs(end.T-crowd.timeOf(float64(crowd.chain.Moments))) > 1e-9) {
				t.Fatalf("agent %d ends at %v, and was recorded at node %d", agent, end, node)
			}
		}
		if present := len(crowd.Positions().Points()); left < 100 || present != 300-left {
			t.Errorf("%d have left, and %d are present", left, present)
		}
	}
}
