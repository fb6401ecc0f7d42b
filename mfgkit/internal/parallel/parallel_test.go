package parallel

import (
	"runtime"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"example.org/surrogate-mfg/mfgkit/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestNestedLoopsVisitEveryIndexOnce(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	rapid.Check(t, func(t *rapid.T) {
		cores := rapid.IntRange(1, 5).Draw(t, "cores")
		runtime.GOMAXPROCS(cores)
		n, grain := rapid.IntRange(0, 200).Draw(t, "n"), rapid.IntRange(1, 30).Draw(t, "grain")
		visits := make([]int, n*n)
		var running, faults atomic.Int32
		For(n, grain, func(lo, hi int) {
			if int(running.Add(1)) > cores || lo%grain != 0 || hi != min(lo+grain, n) {
				faults.Add(1)
			}
			defer running.Add(-1)
			for i := lo; i < hi; i++ {
				For(n, grain, func(lo, hi int) {
					for j := lo; j < hi; j++ {
						visits[i*n+j]++
					}
				})
			}
		})
		if faults.Load() > 0 {
			t.Fatal("a chunk had the wrong bounds, or too many ran at once")
		}
		for k, count := range visits {
			if count != 1 {
				t.Fatalf("index %d was visited %d times", k, count)
			}
		}
	})
}

// The tasks meet on a channel, so a worker must take one of them.
func TestAWorkersPanicReachesTheCaller(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	for culprit := range 2 {
		func() {
			defer func() {
				if cause := recover(); cause != culprit {
					t.Errorf("recovered %v, want %d", cause, culprit)
				}
			}()
			meeting := make(chan struct{})
			leave := func(task int) {
				if task == culprit {
					panic(task)
				}
			}
			Do(func() { meeting <- struct{}{}; leave(0) }, func() { <-meeting; leave(1) })
		}()
	}
}

// BenchmarkShortLoop is best compared with a run under GOMAXPROCS=1.
func BenchmarkShortLoop(b *testing.B) {
	values := make([]float64, 1<<15)
	for b.Loop() {
		For(len(values), len(values)/8, func(lo, hi int) {
			x := 1.0
			for i := lo; i < hi; i++ {
				x = 1 / (1 + x)
				values[i] = x
			}
		})
	}
}
