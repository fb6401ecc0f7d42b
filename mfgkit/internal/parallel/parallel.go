// Package parallel shares loops between cores.
//
// Waking a sleeping thread takes about as long as the shortest loops worth
// sharing. So the caller starts on its loop at once and never waits for a worker
// to arrive, and a worker that runs out of work polls briefly before it exits.
// Calls may be nested and concurrent. A panic in a body reaches the caller.
package parallel

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// patience is how long a goroutine polls before it gives up its core.
const patience = 200 * time.Microsecond

// For calls body on consecutive chunks of [0, n), each grain long but for the
// last, on up to GOMAXPROCS goroutines, and returns when all have finished.
// The chunks do not depend on the number of cores.
func For(n, grain int, body func(lo, hi int)) {
	grain = max(grain, 1)
	workers := 0
	if n > grain {
		workers = min((n-1)/grain, runtime.GOMAXPROCS(0)-1)
	}
	if workers == 0 {
		for lo := 0; lo < n; lo += grain {
			body(lo, min(lo+grain, n))
		}
		return
	}
	l := &loop{n: n, grain: grain, body: body, vacancies: workers}
	board.post(l)
	defer l.finish()
	l.run()
}

// Do runs the tasks, side by side where cores are free, and waits for them all.
func Do(tasks ...func()) {
	For(len(tasks), 1, func(i, _ int) { tasks[i]() })
}

// A loop is one call of For.
type loop struct {
	n, grain  int
	body      func(lo, hi int)
	vacancies int          // workers that may still join; guarded by the board
	next      atomic.Int64 // start of the first unclaimed chunk
	busy      atomic.Int32 // workers inside the loop, for polling
	joined    sync.WaitGroup
	panicked  atomic.Pointer[any]
}

func (l *loop) run() {
	for {
		lo := int(l.next.Add(int64(l.grain))) - l.grain
		if lo >= l.n {
			return
		}
		l.body(lo, min(lo+l.grain, l.n))
	}
}

// assist is run for a worker, which must hand a panic over to the caller.
func (l *loop) assist() {
	defer func() {
		if cause := recover(); cause != nil {
			kept := cause
			l.panicked.CompareAndSwap(nil, &kept)
			l.next.Store(int64(l.n))
		}
		l.joined.Done()
		l.busy.Add(-1)
	}()
	l.run()
}

// finish waits for the chunks that workers have begun.
func (l *loop) finish() {
	l.next.Store(int64(l.n))
	board.withdraw(l)
	poll(func() bool { return l.busy.Load() == 0 })
	l.joined.Wait()
	if cause := l.panicked.Load(); cause != nil {
		panic(*cause)
	}
}

// A noticeboard lists the loops that workers may join, oldest first.
type noticeboard struct {
	mutex  sync.Mutex
	loops  []*loop
	idle   int         // workers looking for a loop
	posted atomic.Bool // whether there are loops, for polling
}

var board noticeboard

func (b *noticeboard) post(l *loop) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.loops = append(b.loops, l)
	b.posted.Store(true)
	for ; b.idle < l.vacancies; b.idle++ {
		go b.work()
	}
}

func (b *noticeboard) withdraw(l *loop) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if i := slices.Index(b.loops, l); i >= 0 {
		b.remove(i)
	}
}

func (b *noticeboard) remove(i int) {
	b.loops = slices.Delete(b.loops, i, i+1)
	b.posted.Store(len(b.loops) > 0)
}

// work is the life of a worker.
func (b *noticeboard) work() {
	for {
		hopeful := poll(b.posted.Load)
		b.mutex.Lock()
		if len(b.loops) > 0 {
			l := b.loops[0]
			l.joined.Add(1)
			l.busy.Add(1)
			if l.vacancies--; l.vacancies == 0 {
				b.remove(0)
			}
			b.idle--
			b.mutex.Unlock()
			l.assist()
			b.mutex.Lock()
			b.idle++
		}
		retire := !hopeful && len(b.loops) == 0 || b.idle > runtime.GOMAXPROCS(0)
		if retire {
			b.idle--
		}
		b.mutex.Unlock()
		if retire {
			return
		}
	}
}

// poll reports whether ready came true in time. It lets other goroutines run meanwhile.
func poll(ready func() bool) bool {
	if ready() {
		return true
	}
	for start := time.Now(); time.Since(start) < patience; runtime.Gosched() {
		for range 2000 {
			if ready() {
				return true
			}
		}
	}
	return false
}
