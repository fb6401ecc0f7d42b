package format

import (
	"encoding/json"

	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// FitVersion is the newest version of a saved fit.
const FitVersion = 3

// Fit is a saved fit. The fields up to Warnings are for other programs; a fit is
// rebuilt from the rest.
type Fit struct {
	Format int             `json:"format"`
	Game   json.RawMessage `json:"game"`
	Estimates
	Populations  []Estimates         `json:"populations,omitempty"`
	Experiments  []Experiment        `json:"experiments,omitempty"` // the fields above are the first one's
	Cross        [][]Estimate        `json:"cross,omitempty"`
	Coefficients map[string]Estimate `json:"coefficients,omitempty"`
	Converged    bool                `json:"converged"`
	Seconds      float64             `json:"seconds"`
	Findings     []Sentence          `json:"findings"`
	Assumptions  []Assumption        `json:"assumptions"`
	Outliers     []int               `json:"outliers"` // lines of the density's file, or else places in density_data from 1
	Warnings     []string            `json:"warnings"`
	Columns      [3]Column           `json:"columns,omitzero"` // of x, y and t in the density's file
	Sentences

	Guess json.RawMessage `json:"guess"`
	Record
}

// Estimates describe a population, or of several their sum.
type Estimates struct {
	Density     []float64            `json:"m"`
	DensitySD   []float64            `json:"m_sd"`
	CostSD      []float64            `json:"V_sd"`
	CostShapeSD []float64            `json:"V_shape_sd"`
	InitialSD   []float64            `json:"m0_sd,omitempty"`
	Bands       map[string][]float64 `json:"sd,omitempty"` // of the other recovered fields, by key
	Doors       []Door               `json:"doors,omitempty"`
	Parameters  map[string]Estimate  `json:"parameters"`
}

// Estimate is a number with its standard deviation.
type Estimate struct {
	Value        float64 `json:"value"`
	SD           float64 `json:"sd"`
	Undetermined bool    `json:"undetermined"`
}

// Door is a group of exits, with its price and that less the first door's.
type Door struct {
	X       float64  `json:"x"`
	Y       float64  `json:"y"`
	Price   Estimate `json:"price"`
	Premium Estimate `json:"premium"`
}

// Sentence is a finding in words.
type Sentence struct {
	Key     string   `json:"key"`
	Subject string   `json:"subject"`
	Status  string   `json:"status"`
	With    []string `json:"with,omitempty"`
	Detail  string   `json:"detail,omitempty"`
	RestsOn []string `json:"rests_on,omitempty"`
}

// Assumption is something that the fit took as known, in words.
type Assumption struct {
	Key     string  `json:"key"`
	Subject string  `json:"subject"`
	Verdict string  `json:"verdict"`
	Sigma   float64 `json:"sigma"`
	Remedy  string  `json:"remedy,omitempty"`
}

// Record is what a fit adds to its guess.
type Record struct {
	Plan        Plan      `json:"plan,omitzero"`
	Settings    Settings  `json:"settings"`
	Summary     Summary   `json:"summary"`
	DensityData []Reading `json:"density_data"`
	CostData    []Reading `json:"cost_data"`
	MotionData  []Reading `json:"motion_data,omitempty" since:"2"` // their predictions follow the density's
	Notes       note.List `json:"typed_notes,omitempty"`           // from reading the data and choosing the game; the fit derives the rest
	Tracks      *Tracks   `json:"tracks,omitempty" since:"2"`
	ModelSD     []float64 `json:"m_model_sd,omitempty"` // of the density at the start and each step, beyond the posterior's
	Result      *Result   `json:"result"`
}

// Tracks counts what the tracked readings were summed from.
type Tracks struct {
	Walkers int     `json:"walkers"`
	Rows    int     `json:"rows"`
	Step    float64 `json:"step,omitempty"` // the typical way between two rows of a walker
	// InView multiplies the density at the start and at each step, where the number of walkers comes
	// from the recording. Its deviation adds to the band.
	InView []Estimate `json:"in_view,omitempty"`
	// Experiments has the same of each, if there are several.
	Experiments []Tracks `json:"experiments,omitempty"`
}

// Version returns the oldest version whose reader rebuilds the same game from the record.
func (r *Record) Version() int { return needOf(r).version }

// Settings are the problem, apart from its guess and its data.
type Settings struct {
	Unknowns  Unknowns          `json:"unknowns"`
	Optimiser Optimiser         `json:"optimiser"`
	Limits    Limits            `json:"limits,omitzero"`
	Weights   map[string]string `json:"weights"` // as text, since JSON has no infinity
	InfSup    bool              `json:"inf_sup"`
	Seed      uint64            `json:"seed"`
}

// Unknowns says what was recovered.
type Unknowns struct {
	Cost         bool          `json:"V"`
	CostInTime   bool          `json:"V_each_step"`
	Kernel       Kernel        `json:"kernel"`
	Coupling     CouplingModel `json:"coupling"`
	Metric       bool          `json:"metric"`
	Exponent     bool          `json:"q"`
	Viscosity    bool          `json:"nu"`
	Others       []string      `json:"others,omitempty" since:"2"`             // by key
	Covariates   []Covariate   `json:"covariates,omitempty"`                   // version 2
	Own          []OwnUnknown  `json:"own,omitempty"`                          // version 2
	Experiments  bool          `json:"experiments,omitempty" since:"3"`        // the populations are experiments
	Generous     bool          `json:"exponential_priors,omitempty" since:"3"` // of ν and F's scale
	InflowInTime bool          `json:"inflow_each_step,omitempty"`             // version 2
	TimeWeight   float64       `json:"time_weight,omitempty"`                  // version 2
}

// OwnUnknown is a block that belongs to one of several populations.
type OwnUnknown struct {
	Key    string `json:"key"`
	Kernel Kernel `json:"kernel,omitzero"`
}

// Covariate is a map of which V holds a multiple.
type Covariate struct {
	Name   string    `json:"name"`
	Values []float64 `json:"values"` // at the nodes
}

// Kernel is the covariance of a process.
type Kernel struct {
	Family      int        `json:"family"` // Matérn, Gaussian, periodic
	Smoothness  float64    `json:"smoothness"`
	Lengths     [3]float64 `json:"lengths"`
	Amplitude   float64    `json:"amplitude"`
	Interaction float64    `json:"interaction"`
	Balance     float64    `json:"balance,omitempty"`
}

// CouplingModel is the family of an unknown coupling.
type CouplingModel struct {
	Family   int  `json:"family"` // known, power law, convex, polynomial, monomials, Fourier features, pseudo points, library
	Terms    Span `json:"terms"`
	Samples  Span `json:"samples"`
	Shared   bool `json:"one_step"`
	EachStep bool `json:"each_step"`
}

// Span is so many even points.
type Span struct {
	Count int     `json:"count"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// Optimiser is the outer method.
type Optimiser struct {
	Method     int     `json:"method"` // Gauss-Newton, L-BFGS, Adam
	Iterations int     `json:"iterations"`
	Rate       float64 `json:"rate"`
	CostFirst  int     `json:"cost_first"`
	Unrolled   int     `json:"unrolled"`
}

// Limits are those that the user set.
type Limits struct {
	Iterations int     `json:"iterations"`
	Seconds    float64 `json:"seconds"`
	Tolerance  float64 `json:"tolerance"`
}

// Summary says how the fit ended.
type Summary struct {
	Converged   bool    `json:"converged"`
	Interrupted bool    `json:"interrupted"`
	Reason      string  `json:"reason"`
	Iterations  int     `json:"iterations"`
	Seconds     float64 `json:"seconds"`
	Termination string  `json:"termination,omitempty"` // the first writer left it out
}

// Reading is one observation.
type Reading struct {
	Kind     ReadingKind    `json:"kind,omitempty"`
	X        float64        `json:"x"`
	Y        float64        `json:"y,omitempty"`
	T        float64        `json:"t,omitempty"`
	Value    float64        `json:"value"`
	Noise    float64        `json:"sd,omitempty"`       // as stated
	Exposure float64        `json:"exposure,omitempty"` // of a count, in cells
	Line     int            `json:"line,omitempty"`     // in the file that it was read from
	Set      int            `json:"set,omitempty"`      // counts the field's data sets from 0
	Corners  *[2][3]float64 `json:"corners,omitempty"`  // x, y and t of those of a region, or of the ends of a gate
	Of       string         `json:"of,omitempty"`       // in motion_data: vx, vy, jx, jy, net_vx, net_vy or crossings; of one population, such as m@1 or vx@1
	Tracked  bool           `json:"tracked,omitempty"`  // summed from tracks; a count and its exposure are then in frames
}

// ReadingKind says what a reading's value is. It is empty for a measurement with Gaussian noise.
type ReadingKind string

// The kinds of counts.
const (
	Count     ReadingKind = "count"     // in a bin
	Census    ReadingKind = "census"    // in one of the bins that cover a closed domain; each time has a total of its own
	Headcount ReadingKind = "positions" // of the positions in a cell; each time has a total of its own
)

// Counted reports whether the reading is a count of either kind.
func (r Reading) Counted() bool { return r.Kind != "" }
