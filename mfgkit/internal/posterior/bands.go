package posterior

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/hyper"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Modes beyond the fitted ones keep their prior variance, which is part of V's posterior variance.
// unseenModes times the fitted number hold most of it, even for the roughest kernel. They are added if
// the first nextModes times that number would raise V's variance by unseenShare.
const (
	unseenModes = 32
	nextModes   = 3
	unseenShare = 0.02
)

// The tail's part of the density's variance comes from at most so many samples. It is smooth, so
// some passes of averaging over neighbours lower its error to about a tenth.
const (
	tailSamples     = 16
	smoothingPasses = 8
)

// widened returns the objective and the point with V's unseen modes as a tail, or nil if
// those do not matter.
func (l *Laplace) widened(o *objective.Objective, at *objective.Point, priors *hyper.Priors) (*objective.Objective, *objective.Point) {
	basis := o.Space.Basis(unknown.Cost)
	if basis == nil || len(basis.Modes) == basis.Resolved() {
		return nil, nil
	}
	fitted := len(basis.Modes)
	beyond := func(times int) []float64 { return priors.Spectrum(unknown.Cost, basis.Slowest(times*fitted))[fitted:] }
	if next := beyond(nextModes); floats.Dot(next, next) < unseenShare*floats.Dot(l.CostShapeSD, l.CostShapeSD)/float64(len(l.CostShapeSD)) {
		return nil, nil
	}
	unseen := beyond(unseenModes)
	if o.Affords(o.Space.Head(), fitted+len(unseen)) != nil {
		return nil, nil
	}
	wide := *o
	space, err := o.Space.WithTail(fitted + len(unseen))
	if err != nil {
		return nil, nil
	}
	there, err := wide.Move(at, space)
	if wide.Deviations = slices.Concat(o.Deviations, unseen); err != nil {
		return nil, nil
	}
	return &wide, there
}

// setCost sets the root, the tail and V's deviations. A mode has a mean square of one,
// so the tail adds the sum of its variances everywhere.
func (l *Laplace) setCost(ctx context.Context, o *objective.Objective, at *unknown.Point, q *objective.Quadratic, root, plain gaussian.Root, gauge hyper.Gauge) {
	l.Root, l.Tail = l.release(at, root, plain, q.Curvature.Gram, gauge.Held), nil
	l.Prior, l.Held = o.Deviations, gauge.Held
	for j := root.Rows; j < len(o.Deviations); j++ {
		l.Tail = append(l.Tail, math.Sqrt(q.Curvature.TailVariance(j, o.Deviations[j])))
	}
	l.CostSD, l.CostShapeSD = nil, nil
	for p := range at.Game.Populations() {
		sds, shapeSDs := l.costDeviations(ctx, at.As(p), CostSites(at.Space))
		l.CostSD, l.CostShapeSD = append(l.CostSD, sds...), append(l.CostShapeSD, shapeSDs...)
	}
}

// costDeviations returns those of one population's V, and of its shape.
func (l *Laplace) costDeviations(ctx context.Context, at *unknown.Point, sites int) (sds, shapeSDs []float64) {
	nodes, tail := at.Game.Mesh.Nodes, floats.Dot(l.Tail, l.Tail)
	sds, shapeSDs = make([]float64, sites), make([]float64, sites)
	for first := 0; first < sites && len(costParts(at, l.Follows)) > 0; first += nodes {
		mean := meanCostRow(at, l.Follows, first)
		shared := l.Root.Covariances(mean)
		eachCostRows(at, l.Follows, first, func(site int, rows dense.Matrix) {
			if ctx.Err() != nil {
				return
			}
			for i := range rows.Rows {
				dense.Axpy(rows.Row(i), -1, mean)
			}
			l.Root.Variances(shapeSDs[site:], rows)
			for i := range rows.Rows {
				shapeSDs[site+i] += tail
				sds[site+i] = shapeSDs[site+i] + 2*dense.Dot(rows.Row(i), shared) + dense.Dot(mean, shared)
			}
		})
	}
	roots(sds)
	roots(shapeSDs)
	return sds, shapeSDs
}

// CostSites is the number of each population's deviations of V: one a node, or one a site.
func CostSites(space *unknown.Space) int {
	if costs := space.Keys(unknown.Cost); costs != nil {
		return space.Basis(costs[0]).Sites()
	}
	return space.Guess.Mesh.Nodes
}

// costParts lists the blocks with which V changes.
func costParts(at *unknown.Point, follows bool) (parts []unknown.Part) {
	if follows {
		parts = followed(at)
	}
	for _, part := range at.Space.Parts {
		if part.InCost() && at.Shifter(part, 0) != nil {
			parts = append(parts, part)
		}
	}
	return parts
}

// eachCostRows visits the derivatives of V in the head, at the nodes of the step that
// starts at a site, some rows at a time.
func eachCostRows(at *unknown.Point, follows bool, first int, visit func(site int, rows dense.Matrix)) {
	nodes, head, parts := at.Game.Mesh.Nodes, at.Space.Head(), costParts(at, follows)
	buffer := dense.New(min(nodes, objective.Chunk), head)
	for site := first; site < first+nodes; site += buffer.Rows {
		rows := buffer.Slice(0, min(first+nodes-site, buffer.Rows), 0, head)
		rows.Zero()
		for _, part := range parts {
			shifter := at.Shifter(part, 0)
			parallel.For(rows.Rows, 256, func(lo, hi int) {
				for i := lo; i < hi; i++ {
					shifts := rows.Row(i)[part.From:min(part.To, head)]
					if shifter(site+i, shifts); part.Mimicked {
						floats.Scale(-1, shifts)
					}
				}
			})
		}
		visit(site, rows)
	}
}

// meanCostRow returns the derivatives of V's mean over the step that starts at a site.
func meanCostRow(at *unknown.Point, follows bool, first int) []float64 {
	nodes, g := at.Game.Mesh.Nodes, at.Game
	weights, mean := make([]float64, g.Sites()), make([]float64, at.Space.Size())
	floats.AddConst(1/float64(nodes), weights[first:][:nodes])
	for _, part := range costParts(at, follows) {
		if at.Derivative(part.Key).Pull(g, at.State, &model.Forcing{Marginal: weights}, part.Of(mean)); part.Mimicked {
			floats.Scale(-1, part.Of(mean))
		}
	}
	return mean[:at.Space.Head()]
}

// setDensity sets the density's deviations, from a root in which the gauge's entries are still fixed.
func (l *Laplace) setDensity(ctx context.Context, g *model.Game, q *objective.Quadratic, root gaussian.Root) error {
	l.DensitySD = nil
	for _, population := range DensityLayers(g) {
		own, variances := q.Population(population), make([]float64, g.Sites())
		for first := 0; first < g.Sites() && ctx.Err() == nil; first += objective.Chunk {
			root.Variances(variances[first:], own.Rows(first, min(first+objective.Chunk, g.Sites())))
		}
		l.DensitySD = append(l.DensitySD, variances...)
	}
	if len(l.Tail) > 0 {
		variances, err := l.tailVariances(ctx, g, q, floats.Sum(l.DensitySD))
		if err != nil {
			return err
		}
		for first := 0; first < len(variances); first += g.Sites() {
			dense.Axpy(l.DensitySD[first:], 1, smoothed(g, variances[first:][:g.Sites()]))
		}
	}
	roots(l.DensitySD)
	return ctx.Err()
}

// tailVariances samples the tail's part of the density's variance. The smaller that is
// beside the head's, the fewer samples it needs.
func (l *Laplace) tailVariances(ctx context.Context, g *model.Game, q *objective.Quadratic, ofHead float64) ([]float64, error) {
	squares, random := make([]float64, len(l.DensitySD)), rand.New(rand.NewPCG(1, 8))
	for samples := 1.0; ; samples++ {
		dx := make([]float64, l.Root.Rows, l.Root.Rows+len(l.Tail))
		for _, sd := range l.Tail {
			dx = append(dx, sd*float64(2*random.IntN(2)-1))
		}
		dm, err := q.Response(ctx, dx)
		if err != nil {
			return nil, err
		}
		dm = WithSum(g, dm)
		floats.Add(squares, floats.MulTo(dm, dm, dm))
		if ofTail := floats.Sum(squares) / samples; !(samples < tailSamples*ofTail/(ofHead+ofTail)) {
			return floats.ScaleTo(squares, 1/samples, squares), nil
		}
	}
}

// smoothed averages a field with its neighbours in space, again and again.
func smoothed(g *model.Game, field []float64) []float64 {
	next := make([]float64, len(field))
	for range smoothingPasses {
		g.EachSite(func(i, _, n int) {
			sum, count := field[i], 1.0
			for _, other := range g.Mesh.Neighbours(n) {
				if other != mesh.None {
					sum, count = sum+field[i-n+int(other)], count+1
				}
			}
			next[i] = sum / count
		})
		field, next = next, field
	}
	return field
}

// roots replaces squares, which rounding may have left just below zero.
func roots(squares []float64) {
	for i, square := range squares {
		squares[i] = math.Sqrt(max(square, 0))
	}
}
