package model

// TerminalCoupling is the part of the terminal cost that is not linear in m, by node.
type TerminalCoupling []Coupling

// Key names the term.
func (TerminalCoupling) Key() string { return "time.terminal_couplings" }

func (c TerminalCoupling) present() bool { return c != nil }

func (c TerminalCoupling) costScale(*Game) float64 { return 0 }

func (c TerminalCoupling) move(t *transfer) { t.to.TerminalCoupling = t.couplings(c) }
