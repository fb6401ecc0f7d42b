package hyper

import (
	"context"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// The head of a basis, which is factorised densely at cubic cost, doubles up to quickModes. It may reach
// wholeModes if it then holds every mode of the grid. It may reach denseModes if a tail is not allowed,
// or if the tail's mean-field approximation is poor: with few observations, or where sheets overlap.
// A tail is cheap, so it grows faster.
const (
	quickModes = 640
	wholeModes = 800
	denseModes = 1400
	tailGrowth = 4
)

// leastSeen is the ratio of a mode's Fisher information to its prior precision from which a mode is worth fitting.
const leastSeen = 0.5

// NeedsModes lists the processes for which more modes are wanted. They are
// wanted if the data would see the next ones, or if a rougher kernel might explain more.
func (p *Priors) NeedsModes(ctx context.Context, at *objective.Point) (keys []unknown.Key, err error) {
	o := p.objective
	for _, part := range o.Space.Parts {
		basis := o.Space.Basis(part.Key)
		if basis == nil || len(basis.Modes) == basis.Resolved() {
			continue
		}
		q, err := o.Quadratic(ctx, at)
		if err != nil {
			return nil, err
		}
		// The next modes would have about the information of the fastest ones.
		count, information := part.Size(), 0.0
		fastest := count/10 + 1
		for j := part.To - fastest; j < part.To; j++ {
			information += q.Curvature.Information(j) / float64(fastest)
		}
		if next := slices.Max(p.Spectrum(part.Key, basis.Slowest(2*count))[count:]); next*next*information > leastSeen {
			keys = append(keys, part.Key)
		}
	}
	if keys != nil || !o.Space.Has(unknown.Cost) || o.Space.Series[unknown.Cost].Open.Lengths[0] != 0 || objective.Plausible(o.Misfit(at), o.Count()) {
		return keys, nil
	}
	q, err := o.Quadratic(ctx, at)
	if err != nil {
		return nil, err
	}
	if step, err := q.Step(ctx, 0, 1); err != nil || objective.Plausible(step.Misfit, o.Count()) {
		return nil, ctx.Err()
	}
	return []unknown.Key{unknown.Cost}, nil
}

// Grow gives a process more modes, which leaves the game as it is. It returns the point in
// the larger space, or nil if the grid resolves no more or memory allows none.
func (p *Priors) Grow(at *objective.Point, key unknown.Key) (*objective.Point, error) {
	o := p.objective
	series, ok := p.larger(key)
	head := o.Space.Head() - (len(o.Space.Basis(key).Modes) - o.Space.Series[key].Tail) + len(series.Modes) - series.Tail
	if !ok || o.Affords(head, len(series.Modes)) != nil {
		return nil, nil
	}
	space, err := unknown.NewSpace(o.Space.Guess, o.Space.WithSeries(key, series))
	if err != nil {
		return nil, err
	}
	grown, err := o.Move(at, space)
	p.Apply()
	return grown, err
}

// WouldStartTail reports whether a process would get its first tail by growing.
func (p *Priors) WouldStartTail(key unknown.Key) bool {
	series, ok := p.larger(key)
	return ok && series.Tail > 0 && p.objective.Space.Series[key].Tail == 0
}

func (p *Priors) larger(key unknown.Key) (series unknown.Series, ok bool) {
	o := p.objective
	series, basis := o.Space.Series[key], o.Space.Basis(key)
	count, asked := len(basis.Modes), unknown.FirstModes/2
	if most := o.Space.MostModes; series.Fixed || (most > 0 && count >= most) {
		return series, false
	}
	for 2*asked <= count { // lists run a little over, to keep modes of one frequency together
		asked *= 2
	}
	limit, mayHaveTail := quickModes, key == unknown.Cost && !p.DenseOnly
	if !mayHaveTail || basis.Sheets != nil || o.Count() <= quickModes {
		limit = denseModes
	} else if basis.Resolved() <= wholeModes {
		limit = wholeModes
	}
	if series.Modes = basis.Slowest(2 * asked); series.Tail == 0 && min(2*asked, basis.Resolved()) <= limit &&
		!slices.ContainsFunc(series.Modes, func(mode spectral.Mode) bool { return !o.Resolves(mode) }) {
		return series, len(series.Modes) > count
	}
	series.Modes = basis.Slowest(tailGrowth * asked)
	series.Tail += len(series.Modes) - count
	return series, mayHaveTail && len(series.Modes) > count
}
