package unknown

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// speed is the cost of motion ℓ(a) = |Λa|^q / q at one velocity, in the parts that its
// derivatives in ΛᵀΛ and q share.
type speed struct {
	push              model.Vec // ΛᵀΛ a
	square, log, gain float64   // |Λa|², log |Λa| and |Λa|^(q-2)
}

func speedAt(k *model.Kinetic, a *model.Vec) speed {
	push := model.Times(&k.Gram, a)
	square := max(model.Dot(a, &push), 1e-300)
	log := math.Log(square) / 2
	return speed{push, square, log, math.Exp((k.Q - 2) * log)}
}

// felt returns the velocity at a site times the effort and the slowing there, and that factor.
func felt(g *model.Game, s *model.State, site int) (a model.Vec, effort float64) {
	effort = g.EffortAt(site%g.Mesh.Nodes, s.M[site])
	return model.Scaled(effort, s.A[site]), effort
}

// pushKinetic adds the forcing of a change of ΛᵀΛ, in outward form, and of q.
func pushKinetic(g *model.Game, s *model.State, dGram *model.Mat, dq float64, f *model.Forcing) {
	q := g.Kinetic.Q
	g.EachSite(func(i, _, _ int) {
		a, effort := felt(g, s, i)
		v, dPush := speedAt(g.Kinetic, &a), model.Times(dGram, &a)
		half := model.Dot(&a, &dPush) / 2
		stretch := (q-2)*half/v.square + dq*v.log
		for c := range dPush {
			f.Effort[i][c] += effort * v.gain * (dPush[c] + stretch*v.push[c])
		}
		f.Marginal[i] += v.gain * (half + dq*v.square*(v.log-1/q)/q)
	})
}

// pullKinetic is the transpose of pushKinetic.
func pullKinetic(g *model.Game, s *model.State, f *model.Forcing) (inGram model.Mat, inQ float64) {
	q := g.Kinetic.Q
	for i := range f.Effort {
		a, effort := felt(g, s, i)
		v, ofCost, ofEffort := speedAt(g.Kinetic, &a), f.Marginal[i], model.Scaled(effort, f.Effort[i])
		ofPush := model.Dot(&ofEffort, &v.push)
		ofSquare := (ofCost + (q-2)*ofPush/v.square) / 2
		for c := range a {
			for e := range a {
				inGram[c][e] += v.gain * (ofSquare*a[c] + ofEffort[c]) * a[e]
			}
		}
		inQ += v.gain * (ofCost*v.square*(v.log-1/q)/q + ofPush*v.log)
	}
	return inGram, inQ
}
