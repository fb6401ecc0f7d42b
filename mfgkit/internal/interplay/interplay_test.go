package interplay

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
)

// gibbs is the scheme of motionless games with f = log m, whose density is proportional to exp(-V).
type gibbs struct{ m []float64 }

func (gibbs) Solve(_ context.Context, _ int, g *model.Game, _ *model.State) (*model.State, model.Outcome) {
	state := model.NewState(g.Sites())
	for n, cost := range g.Cost {
		state.M[n] = math.Exp(-cost)
	}
	floats.Scale(float64(g.Sites())/floats.Sum(state.M), state.M)
	return state, model.Outcome{Converged: true}
}

func (gibbs) Optimum(_ int, g *model.Game, state *model.State) float64 { return g.Objective(state) }

func (gibbs) Linearise(_ context.Context, _ []*model.Game, state *model.State, _ float64) (Response, error) {
	return gibbs{state.Densities()}, nil
}

func (r gibbs) Yield(_ context.Context, fall []float64) ([]float64, error) {
	dm := floats.MulTo(make([]float64, len(fall)), r.m, fall)
	for p := range 2 {
		own, m := dm[2*p:][:2], r.m[2*p:][:2]
		floats.AddScaled(own, -floats.Sum(own)/floats.Sum(m), m)
	}
	return dm, nil
}

func (gibbs) Advance(*model.State, float64) {}

// rivals returns two populations on two nodes. With m = 1 ± s for the first and 1 ± r for the
// second, artanh s = -a r and artanh r = -b s.
func rivals(a, b float64) *model.Game {
	g := &model.Game{Mesh: mesh.New([]mesh.Axis{{Size: 2, Length: 1}}, nil), Cost: make([]float64, 2), Couplings: []model.Coupling{model.Log{Scale: 1}}}
	g.Kinetic, _ = model.NewKinetic(2, model.Mat{{1}, {1: 1}}, 2)
	other := *g
	g.Others, g.Cross = []*model.Game{&other}, model.Cross{{0, a}, {b, 0}}
	return g
}

func TestAnEvenStartIsLeftOnlyIfItIsUnstable(t *testing.T) {
	for _, c := range [][2]float64{{0.5, 0.5}, {2, 2}, {0.5, 1.5}, {1, 3}, {2, -2}} {
		state, outcome := Solve(t.Context(), gibbs{}, rivals(c[0], c[1]), nil)
		s, r := state.M[0]-1, state.Others[0].M[0]-1
		if !outcome.Converged || math.Abs(math.Atanh(s)+c[0]*r)+math.Abs(math.Atanh(r)+c[1]*s) > 1e-6 || (math.Abs(s) > 0.1) != (c[0]*c[1] > 1) {
			t.Errorf("%v: s = %v and r = %v; %s", c, s, r, outcome.Reason)
		}
	}
}

func TestAnswerSolvesTheSystemAndItsTranspose(t *testing.T) {
	local, y := gibbs{[]float64{0.4, 1.6, 1.2, 0.8}}, []float64{1, -2, 0.5, 3}
	for _, g := range []*model.Game{rivals(0.5, 0.5), rivals(0.5, -2)} {
		for _, transposed := range []bool{false, true} {
			dm, fall, err := System{g, local.m, transposed, local.Yield}.Answer(t.Context(), y, 1e-12)
			want := floats.SubTo(slices.Clone(y), y, g.InterplayChange(local.m, testkit.OK(dm, err)(t), transposed))
			testkit.Close(t, "the density", dm, testkit.OK(local.Yield(t.Context(), want))(t), 1e-9)
			testkit.Close(t, "what the fall yields", testkit.OK(local.Yield(t.Context(), fall))(t), dm, 1e-9)
		}
	}
}
