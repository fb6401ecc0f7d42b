package heat

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
)

// A cell is free, or ends a free run as a wall or as an exit.
const (
	free byte = iota
	wall
	exit
)

// negligible is the difference of logarithms from which a term is lost in rounding.
const negligible = 40

// A kernel holds the probabilities with which noise moves an agent between the cells of one line.
type kernel struct {
	logs, matrix dense.Matrix
	transposed   *kernel
}

// newKernel takes the kind of each cell and the deviation of a move, in cells. An agent in a
// wall or an exit stays there.
func newKernel(line []byte, periodic bool, deviation float64) *kernel {
	size := len(line)
	logs := dense.New(size, size)
	for i := range logs.Data {
		logs.Data[i] = math.Inf(-1)
	}
	kind := func(i int) byte {
		if !periodic && (i < 0 || i >= size) {
			return wall
		}
		return line[(i+size)%size]
	}
	ring, symmetric := true, true
	for first := range size {
		if line[first] != free {
			logs.Set(first, first, 0)
			ring, symmetric = false, symmetric && line[first] != exit
		} else if kind(first-1) != free {
			length := 1
			for kind(first+length) == free {
				length++
			}
			newRun(length, kind(first-1), kind(first+length), deviation).write(logs, first)
		}
	}
	if ring && periodic {
		writeRing(logs, deviation)
	}
	k := exponentiated(logs)
	if k.transposed = k; !symmetric {
		k.transposed = exponentiated(logs.Transposed())
		k.transposed.transposed = k
	}
	return k
}

func exponentiated(logs dense.Matrix) *kernel {
	k := &kernel{logs: logs, matrix: dense.New(logs.Rows, logs.Cols)}
	dense.Exp(k.matrix.Data, logs.Data)
	return k
}

// A walk is the Gaussian law of a move on the integers.
type walk struct {
	logs, tails []float64 // of the chance of each distance, and of at least that distance
	images      int       // how many periods to each side count
}

// newWalk tabulates the law for a sum over images with a period.
func newWalk(deviation float64, period int) walk {
	deviation = min(deviation, 4*float64(period)) // by which every mode has decayed
	w := walk{images: 1 + int(9*deviation)/period}
	w.logs = make([]float64, (w.images+2)*period+1)
	w.tails = make([]float64, len(w.logs))
	tail := math.Inf(-1)
	for d := len(w.logs) - 1; d >= 0; d-- {
		w.logs[d] = -float64(d*d) / (2 * deviation * deviation)
		tail = logAdd(tail, w.logs[d])
		w.tails[d] = tail
	}
	total := logAdd(w.tails[0], w.tails[1])
	for d := range w.logs {
		w.logs[d], w.tails[d] = w.logs[d]-total, w.tails[d]-total
	}
	return w
}

func (w walk) log(move int) float64 { return w.logs[max(move, -move)] }

func logAdd(a, b float64) float64 {
	if a, b = max(a, b), min(a, b); b > a-negligible {
		return a + math.Log1p(math.Exp(b-a))
	}
	return a
}

// A signedSum adds terms given by their signs and logarithms, of which none exceeds the leading one.
type signedSum struct{ leading, relative float64 }

func (s *signedSum) add(sign, log float64) {
	if log == s.leading {
		s.relative += sign
	} else if log > s.leading-negligible {
		s.relative += sign * math.Exp(log-s.leading)
	}
}

func (s *signedSum) log() float64 {
	if s.relative == 1 {
		return s.leading
	}
	return s.leading + math.Log(max(s.relative, 1e-17)) // what cancels may round below zero
}

func writeRing(logs dense.Matrix, deviation float64) {
	size := logs.Rows
	w := newWalk(deviation, size)
	for move := range size {
		sum := signedSum{leading: w.log(min(move, size-move))}
		for image := -w.images - 1; image <= w.images; image++ {
			sum.add(1, w.log(move+image*size))
		}
		for i := range size {
			logs.Set(i, (i+move)%size, sum.log())
		}
	}
}

// A run is consecutive free cells. By the method of images, a wall at its end reflects with the
// sign 1 and an exit with -1. Both stand at the face of their cell.
type run struct {
	walk
	length      int
	left, right float64
}

func newRun(length int, left, right byte, deviation float64) run {
	sign := map[byte]float64{wall: 1, exit: -1}
	return run{newWalk(deviation, 2*length), length, sign[left], sign[right]}
}

// write sets the rows of a run that starts at a cell, and may wrap round.
func (r run) write(logs dense.Matrix, first int) {
	cell := func(i int) int { return (first + i + logs.Rows) % logs.Rows }
	for i := range r.length {
		for j := range i + 1 {
			log := r.between(i, j)
			logs.Set(cell(i), cell(j), log)
			logs.Set(cell(j), cell(i), log)
		}
		if r.left < 0 {
			logs.Set(cell(i), cell(-1), r.absorbed(i, r.right))
		}
		if beyond := cell(r.length); r.right < 0 { // on a ring it may be the same exit
			logs.Set(cell(i), beyond, logAdd(logs.At(cell(i), beyond), r.absorbed(r.length-1-i, r.left)))
		}
	}
}

func (r run) between(i, j int) float64 {
	sum := signedSum{leading: r.log(i - j)}
	for image := -r.images - 1; image <= r.images; image++ {
		sign := 1.0
		if image%2 != 0 {
			sign = r.left * r.right
		}
		sum.add(sign, r.log(i-j+2*image*r.length))
		sum.add(sign*r.left, r.log(i+j+1+2*image*r.length))
	}
	return sum.log()
}

// absorbed is the logarithm of the chance to leave by an exit that lies so many cells away,
// given the sign of the run's other end.
func (r run) absorbed(gap int, other float64) float64 {
	sum, sign := signedSum{leading: r.tails[gap+1]}, 2.0
	for image := 0; image <= r.images; image, sign = image+1, -other*sign {
		sum.add(sign, r.tails[2*image*r.length+gap+1])
		sum.add(sign*other, r.tails[2*(image+1)*r.length-gap])
	}
	return sum.log()
}
