package format

// Result is the recovered game in the fit's own terms.
type Result struct {
	X          []float64          `json:"x"`
	Centre     [4][4]float64      `json:"centre"` // ΛᵀΛ at x = 0, in the paper's signs
	Expansion  *Expansion         `json:"expansion"`
	Modes      [][3]Wave          `json:"modes"`                      // of V's head
	Tail       int                `json:"tail,omitempty" since:"2"`   // the number of the next slowest modes that x holds too
	Sheets     [][]float64        `json:"sheets,omitempty" since:"2"` // weights at the nodes, which the modes take in turn after a plain one
	Kernel     Kernel             `json:"kernel"`
	Processes  map[string]Process `json:"processes,omitempty"` // those other than V, by key; version 2
	State      *State             `json:"state"`
	Correction []float64          `json:"correction,omitempty"`      // of the density, for the grid's error; version 2
	Edges      int                `json:"edges,omitempty" since:"3"` // the number of further errors that x allows for, in the edges of obstacles
	GridErrors [][]float64        `json:"grid_errors,omitempty"`     // of which the correction is a sum, if there are such
	Checks     []Check            `json:"checks,omitempty"`
	Misfit     float64            `json:"misfit"`
	Explained  bool               `json:"explained"`
	Density    Predictions        `json:"density"`
	Cost       Predictions        `json:"cost"`
	History    []Snapshot         `json:"history"`
	Posterior  *Posterior         `json:"posterior"`
}

// Process is a Gaussian process in its slowest modes.
type Process struct {
	Modes  int    `json:"modes"`
	Kernel Kernel `json:"kernel"`
}

// Check is the test of something that was taken as known.
type Check struct {
	Key     string  `json:"key"`
	Verdict int     `json:"verdict"` // untested, consistent, rejected, overshadowed
	Sigma   float64 `json:"sigma"`
}

// Expansion is a family of tabulated couplings.
type Expansion struct {
	Link   int       `json:"link"` // sum, exponential, softplus
	Knots  []float64 `json:"knots"`
	Anchor float64   `json:"anchor"`
	Terms  []Term    `json:"terms"`
	Start  []float64 `json:"start"`
	Scales []float64 `json:"scales"`
	Units  []float64 `json:"units,omitempty"`
}

// Term is one function of an expansion.
type Term struct {
	Curvatures []float64 `json:"curvatures"`
	Potential  float64   `json:"potential"`
	Marginal   float64   `json:"marginal"`
}

// Wave is a mode's factor along one axis.
type Wave struct {
	Cycles float64 `json:"cycles"`
	Phase  float64 `json:"phase"`
}

// State is an equilibrium, by site.
type State struct {
	M      []float64    `json:"m"`
	A      [][4]float64 `json:"a"`
	U      []float64    `json:"u"`
	Lambda float64      `json:"lambda"`
	Others []*State     `json:"others,omitempty" since:"2"` // of the further populations
}

// Predictions are what the fit makes of each observation of a field.
type Predictions struct {
	Values      []float64 `json:"values"`
	Noise       []float64 `json:"noise"`
	Leverages   []float64 `json:"leverages"`
	Outliers    []int     `json:"outliers,omitempty"` // places in these lists
	Understated float64   `json:"understated,omitempty"`
}

// Slice returns those of the observations from one place up to another.
func (p Predictions) Slice(from, to int) Predictions {
	part := Predictions{Values: p.Values[from:to], Noise: p.Noise[from:to], Understated: p.Understated}
	if len(p.Leverages) > 0 {
		part.Leverages = p.Leverages[from:to]
	}
	for _, i := range p.Outliers {
		if from <= i && i < to {
			part.Outliers = append(part.Outliers, i-from)
		}
	}
	return part
}

// Snapshot is the density after an iteration.
type Snapshot struct {
	Iteration int       `json:"iteration"`
	Density   []float64 `json:"m"`
}

// Posterior is Laplace's approximation.
type Posterior struct {
	Root        [][]float64 `json:"root"`                     // zeros that end a row are left out
	Tail        []float64   `json:"tail,omitempty" since:"2"` // the deviations of the next slowest modes of V
	Prior       []float64   `json:"prior,omitempty"`          // the deviations of the prior of the root's entries and the tail
	Held        []int       `json:"held,omitempty"`           // entries that the fit held at the guess
	Feature     *Feature    `json:"feature,omitempty"`
	Follows     bool        `json:"V_follows_F"`
	DensitySD   []float64   `json:"m_sd"`
	CostSD      []float64   `json:"V_sd"`
	CostShapeSD []float64   `json:"V_shape_sd"`
	LogEvidence float64     `json:"log_evidence"`
	Findings    []Finding   `json:"findings"`
}

// Feature is the site at which V is far sharper than its kernel allows.
type Feature struct {
	Site  int     `json:"site"`
	Sigma float64 `json:"sigma"`
}

// Finding is the status of an aspect.
type Finding struct {
	Aspect  int        `json:"aspect"`         // in Aspects
	Of      string     `json:"of,omitempty"`   // what follows the aspect in its key: a covariate, a pair or a population
	Status  int        `json:"status"`         // determined, partly, in combination, prior
	With    []int      `json:"with,omitempty"` // in Blocks
	RestsOn []Reliance `json:"rests_on,omitempty"`
}

// Reliance is an untested assumption on which a finding rests.
type Reliance struct {
	Key        string  `json:"key"`
	Elasticity float64 `json:"elasticity,omitempty"`
}

// The keys that a finding's numbers stand for. Add new ones at the end.
var (
	Blocks  = []string{"coupling", "q", "nu", "metric", "V", "covariates", "scale", "mass", "m0", "continuum", "terminal", "inflow", "exit_cost", "drift", "effort", "interaction", "kernel", "cross", "slowing", "discount", "asymmetric_cross", "m1"}
	Aspects = []string{"coupling_rise", "q", "nu", "metric_scale", "metric_shape", "V_shape", "V_level", "covariate:", "scale", "mass", "m0", "terminal", "inflow", "exit_cost", "exit_cost_level", "drift", "effort", "interaction_scale", "interaction_length", "kernel", "coupling_affine", "cross:", "slowing", "slowing_density", "slowing_power", "slowing_sharpness", "discount", "m1"}
)
