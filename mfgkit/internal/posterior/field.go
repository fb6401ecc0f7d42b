package posterior

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// FieldSD returns the deviation of each value of a block that is an [unknown.Field].
func (l *Laplace) FieldSD(at *unknown.Point, key unknown.Key) []float64 {
	variances, _ := l.fieldVariances(at, at.Space.Part(key), nil)
	roots(variances)
	return variances
}

// fieldVariances also sums them under a prior, if it is given one.
func (l *Laplace) fieldVariances(at *unknown.Point, part unknown.Part, deviations []float64) (variances []float64, prior float64) {
	field := at.Derivative(part.Key).(unknown.Field)
	variances = make([]float64, len(field.Values(at.Game)))
	for first := 0; first < len(variances); first += objective.Chunk {
		rows := dense.New(min(len(variances)-first, objective.Chunk), l.Root.Cols)
		for i := range rows.Rows {
			own := part.Of(rows.Row(i))
			field.Row(at.Game, first+i, own)
			for j, sd := range deviations {
				prior += own[j] * own[j] * sd * sd
			}
		}
		l.Root.Variances(variances[first:], rows)
	}
	return variances, prior
}

// classifyField compares the posterior variance of such a block with the prior's.
func (l *Laplace) classifyField(at *unknown.Point, part unknown.Part, deviations []float64) Finding {
	variances, prior := l.fieldVariances(at, part, deviations)
	return classifyShare(math.Sqrt(floats.Sum(variances) / prior))
}
