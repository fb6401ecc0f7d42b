package mfgkit

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

const maxGameFileBytes = 128 << 20

// gameFile is format 1 of a game file.
type gameFile struct {
	Format number
	Grid   struct {
		Size           []int
		Origin, Length []number
		Blocked        []bool
		Walls          []bool
	}
	Nu       *number
	Q        number
	Metric   [][]number
	Coupling struct {
		Kind                string
		Alpha               *number
		Scale               number
		M, Slopes           []number // of a table, with F and f at its first knot
		Potential, Marginal number
	}
	V    []number
	Time *struct {
		T     number
		Steps int
		M0, G []number
	}
}

// number refuses null, which encoding/json would silently read as zero.
type number float64

func (n *number) UnmarshalJSON(text []byte) error {
	if string(text) == "null" {
		text = []byte(`"null"`) // so that the error names the field
	}
	return json.Unmarshal(text, (*float64)(n))
}

func plain(numbers []number) []float64 {
	values := make([]float64, len(numbers))
	for i, n := range numbers {
		values[i] = float64(n)
	}
	return values
}

// LoadGame reads a game file.
func LoadGame(path string) (Game, error) {
	file, err := os.Open(path)
	if err != nil {
		return Game{}, err
	}
	defer func() { _ = file.Close() }() // only read
	var game Game
	if spec, err := decodeGame(file); game.inherit("cannot read the game", err) {
		game = spec.build()
	}
	if game.err != nil {
		game.err = fmt.Errorf("%s: %w", path, game.err)
	}
	return game, game.err
}

func decodeGame(r io.Reader) (*gameFile, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxGameFileBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxGameFileBytes {
		return nil, fmt.Errorf("the file passes the limit of %d MiB", maxGameFileBytes>>20)
	}
	if data, err = table.DecodeText(data); err != nil {
		return nil, err
	}
	var header struct{ Format float64 }
	if err := json.Unmarshal(data, &header); err != nil {
		return nil, err
	}
	if header.Format != 1 {
		return nil, fmt.Errorf(`"format" is %v, and this mfgkit reads format 1; set it, or upgrade for a newer file`, header.Format)
	}
	spec := &gameFile{Q: 2}
	spec.Coupling.Scale = 1
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	return spec, decoder.Decode(spec)
}

func (f *gameFile) build() Game {
	grid := Torus(f.Grid.Size...)
	if f.Grid.Origin != nil {
		grid = grid.Origin(plain(f.Grid.Origin)...)
	}
	if f.Grid.Length != nil {
		grid = grid.Length(plain(f.Grid.Length)...)
	}
	if f.Grid.Walls != nil {
		grid = grid.Walls(f.Grid.Walls...)
	}
	if f.Grid.Blocked != nil {
		grid = grid.withBlocked("grid.blocked", f.Grid.Blocked)
	}
	g := Stationary(grid)
	if clock := f.Time; clock != nil {
		g = TimeDependent(grid, float64(clock.T), clock.Steps)
		initial := g.atNodes("time.m0", plain(clock.M0))
		if g = g.withInitial("time.m0", initial); clock.G != nil {
			g.spec.Terminal = g.atNodes("time.g", plain(clock.G))
		}
	}
	if g.require(f.Nu != nil, "nu", "the viscosity is missing; give zero or a positive number") {
		g = g.Viscosity(float64(*f.Nu)).Exponent(float64(f.Q))
	}
	if f.V != nil {
		g = g.CostValues(plain(f.V))
	}
	ragged := slices.ContainsFunc(f.Metric, func(row []number) bool { return len(row) != len(f.Metric) })
	if f.Metric != nil && g.require(len(f.Metric) > 0 && !ragged, "metric", "give a square matrix, row by row") {
		g = g.Metric(mat.NewDense(len(f.Metric), len(f.Metric), plain(slices.Concat(f.Metric...))))
	}
	switch c := f.Coupling; {
	case c.Kind == "power" && c.Alpha != nil:
		return g.Coupling(Power(float64(*c.Alpha), float64(c.Scale)))
	case c.Kind == "table":
		knots := plain(c.M)
		rising := slices.IsSorted(knots) && len(slices.Compact(slices.Clone(knots))) == len(knots)
		if g.require(len(knots) > 0 && len(c.Slopes) == len(knots) && rising && slices.Min(c.Slopes) >= 0 && c.Scale == 1, "coupling",
			`a table needs rising "m", one non-negative entry of "slopes" for each, and no "scale"`) {
			g = g.Coupling(Coupling{curve: model.NewTable(knots, plain(c.Slopes), knots[0], float64(c.Potential), float64(c.Marginal))})
		}
		return g
	case c.Kind == "log" && c.Alpha == nil:
		return g.Coupling(Log(float64(c.Scale)))
	}
	g.require(false, "coupling", `kind is %q; give "power" with an alpha, "log" without, or "table"`, f.Coupling.Kind)
	return g
}
