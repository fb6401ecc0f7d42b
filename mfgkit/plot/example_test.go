package plot_test

import (
	"fmt"
	"math"
	"os"

	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/plot"
)

func hills(x, y float64) float64 { return math.Sin(2*math.Pi*x) * math.Cos(2*math.Pi*y) }

// inScratchFolder works in a temporary folder, until the function that it returns is called.
func inScratchFolder() (leave func()) {
	before, folder := mfgkit.Must(os.Getwd()), mfgkit.Must(os.MkdirTemp("", "figures"))
	if err := os.Chdir(folder); err != nil {
		panic(err)
	}
	return func() { _, _ = os.Chdir(before), os.RemoveAll(folder) }
}

func ExamplePanels() {
	defer inScratchFolder()()

	game := mfgkit.Stationary(mfgkit.Torus(30, 30)).
		Cost(func(x, y float64) float64 { return math.Sin(2*math.Pi*x) * math.Cos(2*math.Pi*y) })
	sharp := mfgkit.Must(game.Viscosity(0.05).Solve()).Density()
	smooth := mfgkit.Must(game.Viscosity(0.2).Solve()).Density()

	figure := plot.Panels(
		plot.Fields(sharp.Named("m at ν = 0.05"), smooth.Named("m at ν = 0.2")).Surface(),
		plot.AbsoluteError(sharp, smooth).Title("their difference"),
	).Columns(3).Lettered().Size(180, 0).FontSize(8)
	fmt.Println(plot.Save("viscosity.pdf", figure))
	fmt.Println(plot.Save("stamp.pdf", figure.Size(40, 0)) != nil)
	// Output:
	// <nil>
	// true
}

func ExampleRows() {
	defer inScratchFolder()()

	solution := mfgkit.Must(mfgkit.Stationary(mfgkit.Torus(30, 30)).Viscosity(0.1).Cost(hills).Solve())
	m := solution.Density()
	figure := plot.Rows(
		plot.Panels(plot.Fields(m), plot.Flow(solution)).SharedColours().ColourMap(plot.Plasma),
		plot.Panels(plot.Fields(solution.Cost()).ColourLimits(-2, 2), plot.Locations(m, m.Sample(100, 0.01, 1))),
	)
	fmt.Println(plot.Save("game.svg", figure.Size(120, 110)))
	// Output: <nil>
}

func ExampleOverlay() {
	defer inScratchFolder()()

	steps := []float64{1, 10, 100}
	slow := plot.Lines(plot.Line{X: steps, Y: []float64{1, 0.3, 0.1}, Marked: true}).Labels("step", "error")
	fast := plot.Lines(plot.Line{X: steps, Y: []float64{1, 0.1, 0.01}, Dashed: true})
	fmt.Println(plot.Save("rates.pdf", plot.Overlay(slow.Title("slow"), fast.Title("fast")).LogX().LogY()))
	// Output: <nil>
}

func ExampleSlider() {
	defer inScratchFolder()()

	game := mfgkit.Stationary(mfgkit.Torus(30, 30)).Cost(hills)
	slider := plot.Slider("ν", []float64{0.05, 0.1, 0.2, 0.4}, func(nu float64) plot.Figure {
		return plot.Fields(mfgkit.Must(game.Viscosity(nu).Solve()).Density())
	})
	fmt.Println(plot.Save("viscosity.html", slider), plot.Save("viscosity.pdf", slider.Size(180, 0)))
	// Output: <nil> <nil>
}

// A crowd spreads along a line: its density step by step, and the paths of five agents.
func ExampleProfiles() {
	defer inScratchFolder()()

	solution := mfgkit.Must(mfgkit.TimeDependent(mfgkit.Box(20), 1, 5).Viscosity(0.05).
		Initial(func(x, _ float64) float64 { return math.Exp(-4 * x) }).Solve())
	paths := mfgkit.Must(solution.Simulate(5, 1)).Paths(5)
	fmt.Println(plot.Save("crowd.svg", plot.Profiles(solution.Density()), plot.Paths(solution.Density(), paths), plot.Signed(solution.Value())))
	// Output: <nil>
}

func ExampleTable() {
	defer inScratchFolder()()

	fmt.Println(plot.Save("numbers.html",
		plot.Text("Two doors were watched."),
		plot.Table([]string{"door", "share"}, []string{"upper", "0.37"}, []string{"lower", "0.63"}),
		plot.Matrix(mat.NewDense(2, 2, []float64{1, 0.2, 0.2, 1})).Title("Λ"),
		plot.Scorecard(plot.Score{Name: "alpha", Ours: 2.98, Truth: "3"}),
		plot.Sweep([]int{10, 100}, [][]float64{{0.3, 0.2, 0.4}, {0.09, 0.1, 0.12}}),
	))
	// Output: <nil>
}
