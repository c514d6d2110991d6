package lua

import (
	"runtime"
	"runtime/metrics"
	"sync"
	"sync/atomic"

	"github.com/luajitgo/luajitgo/gcrt"
)

// Each collector sees only its own heap, yet a small object in one can hold a
// large one in the other. This file makes each run when the other's heap grows.

// pressureSlack is the growth that never forces a collection.
const pressureSlack = 64 << 20

// hostObjectBytes is about what a userdata or a host function holds in Go's
// heap, which its few bytes in the engine's would not show.
const hostObjectBytes = 192

// goHeap is what the last cycle of Go's collector found.
var goHeap struct {
	cycles atomic.Uint64
	live   atomic.Int64
	// abandoned counts the bytes of the states closed since that cycle.
	abandoned atomic.Int64
}

var watchGoHeap = sync.OnceFunc(awaitGoCycle)

func awaitGoCycle() {
	runtime.AddCleanup(new(ref), func(struct{}) {
		measureGoHeap()
		goHeap.abandoned.Store(0)
		goHeap.cycles.Add(1)
		awaitGoCycle()
	}, struct{}{})
}

func measureGoHeap() int64 {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	live := int64(sample[0].Value.Uint64())
	goHeap.live.Store(live)
	return live
}

// abandon notes that the heap of a closed state waits for Go's collector.
func abandon(bytes int64) {
	if goHeap.abandoned.Add(bytes) > pressureSlack+goHeap.live.Load() {
		goHeap.abandoned.Store(0)
		runtime.GC()
	}
}

type pressure struct {
	// pressed says that the engine's heap has reached relieveAt, so that dropped
	// wrappers are suspected of filling it.
	pressed   bool
	relieveAt int64
	// bloated says that Go's heap has grown far beyond goLiveAtCollect, so that
	// dead userdata and host functions are suspected of filling that.
	bloated         bool
	goLiveAtCollect int64
}

// noteHostObject is called when the engine takes hold of a host's Go value.
func (w *world) noteHostObject() {
	w.m.Hasten(hostObjectBytes)
	live := goHeap.live.Load()
	w.goLiveAtCollect = min(w.goLiveAtCollect, live)
	if live > w.goLiveAtCollect+w.goLiveAtCollect/2+pressureSlack {
		w.bloated = true
	}
}

// breathe collects if that is due. A host can allocate without ever running a
// script, so each method that allocates starts with it.
func (w *world) breathe() {
	if w.pressed || w.bloated || w.m.Interrupts()&gcrt.InterruptCollect != 0 {
		w.collect()
	}
}

func (w *world) collect() {
	w.flush()
	switch {
	case w.pressed:
		w.relieve()
	case w.bloated:
		w.m.Heap.Collect()
		// Until Go has collected too, the figure includes what was just let go.
		runtime.GC()
		w.goLiveAtCollect, w.bloated = measureGoHeap(), false
	default:
		w.m.Heap.CollectDue()
	}
}

// relieve frees what dropped wrappers hold.
func (w *world) relieve() {
	w.refs.weaken()
	w.refs.sweep()
	runtime.GC()
	w.refs.sweep()
	w.m.Heap.Collect()
	w.scheduleRelief()
}

func (w *world) scheduleRelief() {
	bytes := w.m.Bytes()
	w.pressed, w.relieveAt = false, 3*bytes+pressureSlack
	if limit := w.m.MemoryLimit(); limit > 0 {
		w.relieveAt = min(w.relieveAt, bytes+max((limit-bytes)/2, limit/16))
	}
}
