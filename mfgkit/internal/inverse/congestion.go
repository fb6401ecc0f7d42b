package inverse

import (
	"context"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// easeCongestion lowers a generous F's scale for as long as that alone improves the start. Otherwise V
// would first grow to make up for it, and the two would then crawl back together.
func (s *search) easeCongestion(ctx context.Context) {
	part := s.Space.Part(unknown.Scale)
	for improves := s.Space.Generous && part.Block != nil; improves; {
		x := slices.Clone(s.at.X)
		x[part.From]--
		eased, err := s.Evaluate(ctx, x, s.at.State)
		if improves = err == nil && s.Value(eased) < s.Value(s.at); improves {
			s.at = eased
		}
	}
}
