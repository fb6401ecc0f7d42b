package optimise

import (
	"context"
	"errors"
	"fmt"
)

// Status says why a search ended.
type Status int

// The statuses.
const (
	Converged      Status = iota
	Stalled               // the model predicts a decrease, but no step achieves one
	IterationLimit        // the budget of iterations is spent
	TimeLimit             // or that of time
	Interrupted           // the context ended
	Failed                // the objective or its derivatives could not be computed
)

// Stop is the error of a search that ended before it converged.
type Stop struct {
	Status Status
	Reason string
}

func (s *Stop) Error() string { return s.Reason }

// Stopf returns a [Stop] with a formatted reason.
func Stopf(status Status, format string, args ...any) error {
	return &Stop{status, fmt.Sprintf(format, args...)}
}

// Classify explains the error of a search that ran under a context. A context that
// ended with a [Stop] as its cause gives that.
func Classify(ctx context.Context, err error) Stop {
	var stop *Stop
	switch {
	case err == nil:
		return Stop{Converged, "converged: no step improves the fit"}
	case errors.As(context.Cause(ctx), &stop):
		return *stop
	case ctx.Err() != nil:
		return Stop{Interrupted, "interrupted; this is the best fit so far"}
	case errors.As(err, &stop):
		return *stop
	}
	return Stop{Failed, err.Error()}
}
