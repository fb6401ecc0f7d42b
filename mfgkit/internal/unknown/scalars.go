package unknown

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Scalar is a number of a game that a fit reports, known or recovered.
type Scalar struct {
	Name   string // in files
	Words  string // for a reader who does not know the model; empty if a summary leaves it out
	Aspect Key    // of the finding that says whether the data determine it
	Value  float64
	// Slopes are its derivatives in the first entries of a vector, of which its own is the
	// last. They are nil if it is known.
	Slopes []float64
}

// Scalars lists those of every kind, for the point's first population. One that the game lacks is zero.
func (p *Point) Scalars() (scalars []Scalar) {
	for _, kind := range kinds {
		if kind.scalars != nil {
			scalars = append(scalars, kind.scalars(p, p.Space.Part(kind.Key))...)
		}
	}
	return scalars
}

// slopes returns those of a value that changes with one entry of the part, or nil if the part
// is known or the value does not change.
func (p Part) slopes(entry int, slope float64) []float64 {
	if p.Block == nil || slope == 0 {
		return nil
	}
	return append(make([]float64, p.From+entry), slope)
}

func couplingScalars(at *Point, part Part) []Scalar {
	power, _ := at.Game.Coupling(0).(model.Power)
	return []Scalar{{"alpha", "the power of crowding α", CouplingRise, power.Alpha, part.slopes(0, power.Alpha)}}
}

func exponentScalars(at *Point, part Part) []Scalar {
	q := at.Game.Kinetic.Q
	return []Scalar{{"q", "the power of speed q", Exponent, q, part.slopes(0, q-1)}}
}

func viscosityScalars(at *Point, part Part) []Scalar {
	block, _ := part.Block.(viscosity)
	return []Scalar{{"nu", "the randomness of motion ν", Viscosity, at.Game.Nu, part.slopes(0, at.Game.Nu-block.least)}}
}

func massScalars(at *Point, part Part) []Scalar {
	mass := at.Game.InitialMass()
	return []Scalar{{"mass", "the crowd's size", Mass, mass, part.slopes(0, mass)}}
}

// scaleScalars has the scale of a power or log coupling, and of another the recovered factor.
func scaleScalars(at *Point, part Part) []Scalar {
	value := 0.0
	switch curve := at.Game.Coupling(0).(type) {
	case model.Power:
		value = curve.Scale
	case model.Log:
		value = curve.Scale
	default:
		if part.Block != nil {
			value = math.Exp(at.X[part.From])
		}
	}
	slopes := part.slopes(0, value)
	if power, ok := at.Derivative(Coupling).(CouplingDerivative); ok && slopes != nil && at.Space.Expansion == nil {
		slopes[0] = value * power.ScaleSlope(at.Game) // the block sets f at the mean density, so the scale also moves with α
	}
	return []Scalar{{"scale", "the strength of crowding", Scale, value, slopes}}
}

func interactionScalars(at *Point, part Part) []Scalar {
	var k model.Interaction
	if at.Game.Interaction != nil {
		k = *at.Game.Interaction
	}
	block, _ := part.Block.(GaussianKernel)
	return []Scalar{
		{"interaction_scale", "", InteractionScale, k.Scale, part.slopes(0, block.Unit)},
		{"interaction_length", "", InteractionLength, k.Length, part.slopes(1, k.Length)},
	}
}
