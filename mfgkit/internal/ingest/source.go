// Package ingest turns the rows of a file into observations of a game's fields. It gives the columns
// their roles, converts degrees, dates and frames to the game's coordinates, and screens the rows.
// Package table reads the bytes.
package ingest

import (
	"time"

	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// The roles of a table's columns.
const (
	RoleX = iota
	RoleY
	RoleTime
	RoleValue
	RoleNoise
	RoleWeight
	RoleID
	Roles // their number
)

// Source is a file, and how to read it.
type Source struct {
	Path       string
	Names      [Roles]string // of the columns; empty for the default
	Kind       observe.Kind
	Matrix     bool
	Degrees    bool      // x and y are longitude and latitude, whatever their names
	Bin        []float64 // the sides of a bin of counts
	Noise      float64   // of values without an sd
	FrameRate  float64
	TimeOrigin string
	TimeUnit   time.Duration
	Towards    [2]float64 // if not zero, only the tracks that head this way are read
	Stride     int        // above 1, a steady game takes the positions of only every so many times
	Options    table.Options
}

// Weight is how much of the crowd a row stands for.
func (s Source) Weight(at Row) float64 {
	if s.Kind.Individual() && s.Names[RoleWeight] == "" {
		return 1
	}
	return max(at.Value, 0)
}
