package plot_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/plot"
)

func ExampleSave() {
	solution := mfgkit.Must(mfgkit.Stationary(mfgkit.Torus(30, 30)).Viscosity(0.1).
		Cost(func(x, y float64) float64 { return math.Sin(2*math.Pi*x) * math.Cos(2*math.Pi*y) }).Solve())
	folder := mfgkit.Must(os.MkdirTemp("", "figures"))
	defer func() { _ = os.RemoveAll(folder) }()
	fmt.Println(plot.Save(filepath.Join(folder, "game.pdf"), plot.Fields(solution.Cost()), plot.Flow(solution)))
	// Output: <nil>
}
