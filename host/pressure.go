package host

import (
	"math"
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

// goValueBytes is about what a userdata or a host function holds in Go's heap,
// which its few bytes in the engine's would not show. It is generous, since Go's
// collector must scan the values of dead objects until Lua's has found those.
const goValueBytes = 1024

// goHeap is what the last cycle of Go's collector found.
var goHeap struct {
	cycles atomic.Uint64
	live   atomic.Int64
	// abandoned counts the bytes of the states abandoned since that cycle.
	abandoned atomic.Int64
}

var watchGoHeap = sync.OnceFunc(awaitGoCycle)

func awaitGoCycle() {
	runtime.AddCleanup(new(Anchor), func(struct{}) {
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

type pressure struct {
	// actAt is the size of the Lua heap at which something is suspected of
	// filling a heap: zero if bloated, never if no anchor was bound since that
	// was last looked into.
	actAt int64
	// bloated says that Go's heap has grown far beyond goLiveAtCollect, so that
	// the Go values of dead Lua objects are suspected of filling it.
	bloated         bool
	goLiveAtCollect int64
}

const never = math.MaxInt64

func newPressure() pressure {
	watchGoHeap()
	return pressure{actAt: never, goLiveAtCollect: goHeap.live.Load()}
}

// Abandon notes that the heap, which the API will not close, now waits for Go's
// collector. It makes that run if many do.
func (s *State) Abandon() {
	if goHeap.abandoned.Add(s.M.Bytes()) > pressureSlack+goHeap.live.Load() {
		goHeap.abandoned.Store(0)
		runtime.GC()
	}
}

// expectDroppedRefs suspects them from a heap size well beyond what ordinary
// garbage reaches, or from halfway to the cap.
func (s *State) expectDroppedRefs() {
	bytes := s.M.Bytes()
	size := 4*bytes + pressureSlack
	if limit := s.M.MemoryLimit(); limit > 0 {
		size = min(size, bytes+max((limit-bytes)/2, limit/64))
	}
	s.pressure.actAt = min(s.pressure.actAt, size)
}

// SetMemoryLimit caps the heap. Zero lifts the cap.
func (s *State) SetMemoryLimit(bytes int64) {
	s.M.SetLimit(bytes)
	if s.Refs.Len() > 0 {
		s.expectDroppedRefs()
	}
}

// NoteGoValue is called when a Lua object takes hold of a host's Go value.
func (s *State) NoteGoValue() {
	s.M.Hasten(goValueBytes)
	p, live := &s.pressure, goHeap.live.Load()
	p.goLiveAtCollect = min(p.goLiveAtCollect, live)
	if live > p.goLiveAtCollect+p.goLiveAtCollect/2+pressureSlack {
		p.bloated, p.actAt = true, 0
	}
}

// UnderPressure reports whether it is time for [State.RelievePressure].
func (s *State) UnderPressure() bool { return s.M.Bytes() >= s.pressure.actAt }

// CollectionDue reports whether [State.CollectIfDue] would do anything.
func (s *State) CollectionDue() bool {
	return s.M.Interrupts()&gcrt.InterruptCollect != 0 || s.UnderPressure()
}

// CollectIfDue does the collector's pending work. A host can allocate without
// ever running a script, so each method that allocates starts with it.
func (s *State) CollectIfDue() {
	if s.UnderPressure() {
		s.RelievePressure()
	} else if s.M.Interrupts()&gcrt.InterruptCollect != 0 {
		s.M.Heap.CollectDue()
	}
}

// RelievePressure frees what the garbage of either heap holds in the other. It
// troubles Go's collector only when Lua's could not do the job alone.
func (s *State) RelievePressure() {
	p, m := &s.pressure, s.M
	mark := p.actAt
	p.actAt = never
	switch {
	case p.bloated:
		m.Heap.Collect()
		// Until Go has collected too, the figure includes what was just let go.
		s.findDroppedRefs()
		p.goLiveAtCollect, p.bloated = measureGoHeap(), false
	case m.MemoryLimit() == 0:
		s.findDroppedRefs()
		if s.Refs.Lazy {
			m.Heap.Collect()
		}
	default:
		m.Heap.Collect()
		if m.Bytes() >= mark-mark/4 {
			s.Reclaim()
		}
	}
}

// Reclaim frees all that can be freed, after memory was refused.
func (s *State) Reclaim() {
	if s.Refs.Len() > 0 {
		s.findDroppedRefs()
	}
	s.M.Heap.Collect()
}

// findDroppedRefs makes Go's collector notice them now.
func (s *State) findDroppedRefs() {
	if s.Refs.Lazy {
		s.Refs.weaken(1)
		s.Refs.sweep() // twice, to dissolve every ring
		s.Refs.sweep()
	}
	runtime.GC()
	s.Refs.sweep()
}
