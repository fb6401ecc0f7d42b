package objective

import (
	"fmt"

	"example.org/surrogate-mfg/mfgkit/internal/memory"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Bytes that a fit takes beside its solver, garbage included, as measured by scripts/speed.
const (
	perSite   = 550 // for states, gradients and the history
	perNumber = 16  // of a dense matrix
)

// basisBytes is the memory that grows with the number of unknowns.
func (o *Objective) basisBytes(head, modes int) float64 {
	sites := o.Space.Guess.Sites()
	if o.surrogate != nil {
		sites = o.surrogate.coarseSites()
	}
	layers := 1 + len(o.Space.Guess.Others)
	if quantities := observe.Quantities(o.Data); quantities != nil {
		layers *= 2 // for u
		for _, q := range quantities {
			layers += q.Layers(o.Space.Guess)
		}
	}
	const squares, vectors = 8, 40
	numbers := (layers*sites+2*Chunk+squares*head)*head + vectors*modes
	if basis := o.Space.Basis(unknown.Cost); basis != nil {
		numbers += basis.TableSize(modes, o.Count())
	}
	return perNumber * float64(numbers)
}

func (o *Objective) requireMemory() error {
	space := o.Space
	need := scheme.Bytes(space.Guess) + perSite*float64(space.Guess.AllSites()) + o.basisBytes(space.Head(), space.Part(unknown.Cost).To-space.Part(unknown.Cost).From)
	return memory.Require(need, fmt.Sprintf("a fit on %d nodes and steps", space.Guess.Sites()), "use a coarser grid or fewer steps")
}

// Affords returns an error unless there is memory for a head of that size, with V in so many modes.
func (o *Objective) Affords(head, modes int) error {
	return memory.Require(o.basisBytes(head, modes), fmt.Sprintf("a basis of %d modes", modes), "use a coarser grid")
}
