package scheme

import (
	"fmt"
	"math"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/heat"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// Check names what a game has that its scheme cannot do, or returns nil.
func Check(g *model.Game) error {
	if g.Scheme == model.HeatKernel {
		return heat.Check(g)
	}
	return nil
}

// Resolves reports whether a game's cells are fine enough for its scheme to make sense.
func Resolves(g *model.Game) bool {
	return g.Scheme != model.HeatKernel || heat.Width(g) >= heat.LeastWidth
}

// Warnings gives the cells or the steps to use, unless [Resolves] holds.
func Warnings(g *model.Game) note.List {
	if Resolves(g) {
		return nil
	}
	width, coarsest := heat.Width(g), 0.0
	for _, axis := range g.Mesh.Axes {
		coarsest = max(coarsest, axis.Spacing())
	}
	var sizes []string
	for _, axis := range g.Mesh.Axes {
		sizes = append(sizes, fmt.Sprintf("%.0f", max(float64(axis.Size), math.Ceil(axis.Length*heat.LeastWidth/(width*coarsest)))))
	}
	cure := "use " + strings.Join(sizes, " × ") + " cells"
	if steps := int(float64(g.Steps) * width * width / (heat.LeastWidth * heat.LeastWidth)); steps > 0 {
		cure += fmt.Sprintf(", or at most %d steps", steps)
	}
	return note.List{note.New("narrow_kernel", note.Warning,
		"the noise of one step spans %.2g of a cell where the heat kernel needs %v, so agents stick to the nodes and the result may be far off",
		width, heat.LeastWidth).Advise("%s", cure)}
}
