package mfgkit

import (
	"encoding/json"
	"errors"

	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// MarshalJSON returns the contents of a game file, which [LoadGame] reads. Go
// functions have no such form, so [Custom] and terminal couplings are refused.
func (g Game) MarshalJSON() ([]byte, error) {
	game, err := g.discretise("MarshalJSON")
	if err != nil {
		return nil, err
	}
	type object = map[string]any
	grid := map[string][]any{}
	for _, axis := range game.Mesh.Axes {
		for key, value := range (object{"size": axis.Size, "origin": axis.Origin, "length": axis.Length, "walls": axis.Walls}) {
			grid[key] = append(grid[key], value)
		}
	}
	for _, blocked := range game.Mesh.Blocked {
		grid["blocked"] = append(grid["blocked"], blocked)
	}
	if game.Mesh.Periodic() {
		delete(grid, "walls")
	}
	root, metric := inverse.Root(g.gram, game.Mesh.Directions), make([][]float64, game.Mesh.Directions)
	for i := range metric {
		metric[i] = root.RawRowView(i)
	}
	file := object{"format": 1, "grid": grid, "nu": game.Nu, "q": g.q, "metric": metric, "V": game.Mesh.Expand(game.Cost)}
	switch c := game.Couplings[0].(type) {
	case model.Power:
		file["coupling"] = object{"kind": "power", "alpha": c.Alpha, "scale": c.Scale}
	case model.Log:
		file["coupling"] = object{"kind": "log", "scale": c.Scale}
	case *model.Table:
		file["coupling"] = object{"kind": "table", "m": c.Knots, "slopes": c.Curvatures, "potential": c.Potentials[0], "marginal": c.Marginals[0]}
	}
	if file["coupling"] == nil || game.TerminalCoupling != nil {
		return nil, errors.New("a game file cannot hold a Custom or terminal coupling; use Power or Log, and Terminal")
	}
	if !game.Stationary() {
		clock := object{"T": game.Dt * float64(game.Steps), "steps": game.Steps, "m0": game.Mesh.Expand(game.Initial)}
		if file["time"] = clock; game.Terminal != nil {
			clock["g"] = game.Mesh.Expand(game.Terminal)
		}
	}
	return json.Marshal(file)
}
