package model

// Effort is a positive factor of the metric, by node: Λ(x) = effort(x) Λ.
type Effort []float64

// Key names the term.
func (Effort) Key() string { return "effort" }

func (e Effort) present() bool { return e != nil }

func (e Effort) costScale(*Game) float64 { return 0 }

func (e Effort) move(t *transfer) { t.to.Effort = t.positive(e) }

func (e Effort) at(n int) float64 {
	if e == nil {
		return 1
	}
	return e[n]
}
