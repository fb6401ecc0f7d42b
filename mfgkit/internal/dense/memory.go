package dense

import (
	"sync"
	"unsafe"
)

// line is the number of values in a cache line.
const line = 8

// Allocate returns n zeros, starting on a cache line unless they are few.
func Allocate(n int) []float64 {
	if n < 8*line {
		return make([]float64, n)
	}
	values := make([]float64, n+line-1)
	preferHugePages(values)
	skip := -int(uintptr(unsafe.Pointer(&values[0]))/8) & (line - 1)
	return values[skip:][:n:n]
}

// A Pool lends scratch memory. Unlike a sync.Pool, it never holds more buffers
// than have been in use at once, and a collection does not empty it. The zero
// value is ready, and safe for concurrent use.
type Pool struct {
	mutex sync.Mutex
	free  [][]float64
}

// Get returns n values in any state.
func (p *Pool) Get(n int) []float64 {
	var buffer []float64
	p.mutex.Lock()
	if last := len(p.free) - 1; last >= 0 {
		buffer, p.free[last] = p.free[last], nil
		p.free = p.free[:last]
	}
	p.mutex.Unlock()
	if cap(buffer) < n {
		return Allocate(n)
	}
	return buffer[:n]
}

// Put takes back what Get returned.
func (p *Pool) Put(buffer []float64) {
	p.mutex.Lock()
	p.free = append(p.free, buffer)
	p.mutex.Unlock()
}
