package mesh

import "math"

// Axis is one side of the domain.
type Axis struct {
	Size           int
	Origin, Length float64
	Walls          bool
	Name           string // for figures; may be empty
}

// Spacing is the distance between neighbouring nodes.
func (a Axis) Spacing() float64 { return a.Length / float64(a.Size) }

// Coordinate returns the position of node i. Between walls the nodes are cell
// centres, so that the walls stand at the two ends of the axis.
func (a Axis) Coordinate(i int) float64 {
	return a.Origin + (float64(i)+a.offset())*a.Spacing()
}

// Locate is the inverse of Coordinate, without wrapping.
func (a Axis) Locate(x float64) float64 { return (x-a.Origin)/a.Spacing() - a.offset() }

// Wrap brings a coordinate of a periodic axis into [Origin, Origin+Length).
func (a Axis) Wrap(x float64) float64 {
	if a.Walls {
		return x
	}
	if x >= a.Origin && x < a.Origin+a.Length {
		return x
	}
	return a.Origin + math.Mod(math.Mod(x-a.Origin, a.Length)+a.Length, a.Length)
}

// Contains reports whether x lies between the walls, if there are any.
func (a Axis) Contains(x float64) bool {
	slack := 1e-9 * a.Length
	return !a.Walls || (x >= a.Origin-slack && x <= a.Origin+a.Length+slack)
}

// Fold brings any index onto the axis: round it, or back from its walls as from mirrors.
func (a Axis) Fold(i int) int {
	period := 2 * a.Size
	if i = (i%period + period) % period; a.Walls {
		return min(i, period-1-i)
	}
	return i % a.Size
}

func (a Axis) offset() float64 {
	if a.Walls {
		return 0.5
	}
	return 0
}

// index wraps i onto the axis, or returns None beyond a wall.
func (a Axis) index(i int) int {
	switch {
	case i >= 0 && i < a.Size:
		return i
	case a.Walls:
		return None
	}
	return (i%a.Size + a.Size) % a.Size
}
