package posterior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

const (
	probedValues = 32 // of a field, which stand for all of it
	// hidden is how many times wider the other unknowns must make a field's band, under the
	// widened priors, for it to count as confounded with them.
	hidden = 3
)

// classifyRival is [Laplace.classifyField] for a field that may be confounded with other unknowns.
func (id *identifiability) classifyRival(at *unknown.Point, part unknown.Part, alone Finding) Finding {
	probes := id.fieldProbes(at, part)
	spread := func(isFree func(unknown.Key) bool) (norm float64) {
		for _, probe := range probes {
			norm = math.Hypot(norm, id.spread(probe, isFree))
		}
		return norm
	}
	prior := 0.0
	for _, probe := range probes {
		prior = math.Hypot(prior, floats.Norm(floats.MulTo(make([]float64, len(probe)), probe, id.wide[:len(probe)]), 2)/widening)
	}
	joint := spread(all)
	if joint < settled*prior {
		return alone
	}
	if joint < hidden*spread(func(key unknown.Key) bool { return key == part.Key }) {
		return Finding{Status: max(alone.Status, Partly)}
	}
	return Finding{Status: Combined, With: id.partners(part, func(isFree func(unknown.Key) bool) bool { return spread(isFree) < joint/2 })}
}

// allowForStandIns corrects a finding for the non-identifiability of [hyper.Gauge.StandIns], which a basis of
// few modes would hide.
func (id *identifiability) allowForStandIns(part unknown.Part, finding Finding) Finding {
	if tradable := part.Mimicked || part.Joint || part.Rival; finding.Status > Partly || !tradable {
		return finding
	}
	standsIn := slices.Contains(id.gauge.StandIns, part.Key)
	for _, other := range id.space.Parts {
		if other.Key != part.Key && (slices.Contains(id.gauge.StandIns, other.Key) || (standsIn && (other.Mimicked || other.Rival))) {
			finding.Status, finding.With = Combined, append(finding.With, other.Key)
		}
	}
	if axes := id.space.Guess.Mesh.Axes; standsIn && part.Key.Plain() == unknown.Drift && (len(axes) > 1 || !axes[0].Walls) {
		finding.Status = max(finding.Status, Partly) // a flow may circulate and leave the density as it is
	}
	return finding
}

// fieldProbes returns the derivatives of some evenly spread values of a field, among those
// that can change.
func (id *identifiability) fieldProbes(at *unknown.Point, part unknown.Part) (probes [][]float64) {
	field, row := at.Derivative(part.Key).(unknown.Field), make([]float64, part.Size())
	var changing []int
	for i := range field.Values(at.Game) {
		if field.Row(at.Game, i, row); floats.Norm(row, 1) > 0 {
			changing = append(changing, i)
		}
	}
	for k := range min(probedValues, len(changing)) {
		_, share := math.Modf(float64(k) * math.Phi) // so that the values line up along no axis
		probe := make([]float64, id.gram.Rows)
		field.Row(at.Game, changing[int(share*float64(len(changing)))], part.Of(probe))
		probes = append(probes, probe)
	}
	return probes
}

// partners lists the blocks of which holding any one suffices, or else all the others.
func (id *identifiability) partners(part unknown.Part, suffices func(isFree func(unknown.Key) bool) bool) (partners []unknown.Key) {
	others := slices.DeleteFunc(slices.Clone(id.space.Parts), func(other unknown.Part) bool { return other.Key == part.Key })
	for _, other := range others {
		if suffices(func(key unknown.Key) bool { return key != other.Key }) {
			partners = append(partners, other.Key)
		}
	}
	for i, none := 0, partners == nil; none && i < len(others); i++ {
		partners = append(partners, others[i].Key)
	}
	return partners
}
