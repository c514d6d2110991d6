package gcrt

import (
	"math"
	"time"
)

// Params tunes the collector. The fields are those of collectgarbage.
type Params struct {
	Pause     int // percent of the live heap at which an incremental cycle starts
	StepMul   int // percent; how much a step marks for the bytes allocated
	StepBytes int // allocated between steps
	MinorMul  int // percent of the heap allocated between minor collections
	MajorMul  int // percent of growth at which a major collection starts
	// MajorMinor is the percent of what was allocated during its cycle that a
	// major collection must free for minor ones to resume.
	MajorMinor int
}

// DefaultParams are Lua 5.4's defaults, and minor collections always resume.
var DefaultParams = Params{Pause: 200, StepMul: 100, StepBytes: 1 << 13, MinorMul: 20, MajorMul: 100}

// GCStats describes the collector's work so far.
type GCStats struct {
	Cycles, MajorCycles int64
	Total, MaxPause     time.Duration
}

const (
	// minThreshold is the least that is allocated between collections. A state
	// that keeps collecting earns more, up to minNursery.
	minThreshold = 128 << 10
	minNursery   = 1 << 20
	maxNursery   = 4 << 20
	// A heap that does not grow still gets a major cycle, after maxMinors minor
	// ones and one more for each bytesPerMinor of it. Otherwise a script could
	// wait for ever for the finalizer of an old object.
	maxMinors, bytesPerMinor = 256, 64 << 10
	// markRate is the work done for each byte allocated, at StepMul 100.
	markRate = 8
	// minorWork is the first step of a minor collection, which most need no more
	// than. askedWork is the least of a major cycle that a script's step does in
	// generational mode.
	minorWork, askedWork work = 512 << 10, 2 << 20
	allWork              work = math.MaxInt64 / 4
)

// work measures the collector's effort, in bytes marked or their equal in time.
type work int64

// pacer decides when the collector works, and how much. It never reads a clock.
type pacer struct {
	Params Params
	Stats  GCStats

	generational, stopped bool
	starved               bool // machine code used up the reserve
	refused               bool // the system had no memory, since the last Recuperate

	// These are sizes of the heap.
	threshold int64 // that asks for the next step
	startAt   int64 // that starts the next cycle
	majorAt   int64 // of the old objects, that makes it a major one
	started   int64 // when the cycle under way began
	paid      int64 // up to which its steps have paid for allocation
	survived  int64 // after the last cycle

	minors int64 // since the last major cycle
	// survival is the percent of young bytes that recent minor collections kept.
	survival int
}

// Generational reports the collector's mode.
func (h *Heap) Generational() bool { return h.generational }

// SetGenerational changes the mode. It is a collection point.
func (h *Heap) SetGenerational(on bool) {
	if on == h.generational {
		return
	}
	h.generational = on
	if on && (h.Stats.Cycles > 0 || h.phase != idle) {
		h.Collect()
	}
}

// Stopped reports whether automatic collection is off.
func (h *Heap) Stopped() bool { return h.stopped }

// SetStopped turns automatic collection off or on.
func (h *Heap) SetStopped(stopped bool) {
	h.stopped, h.startAt, h.paid = stopped, h.Bytes(), h.Bytes()
	h.planStep()
}

// planStep schedules the next step.
func (h *Heap) planStep() {
	next := h.Bytes() + h.stepBytes()
	switch {
	case h.stopped:
		next = math.MaxInt64
	case h.phase != idle || h.unsweptLeft():
		if h.Running != 0 { // a step may read the whole running stack
			next += int64(stackBytes(At[Thread](h.Running).buffer())) / markRate
		}
	case h.surplus || h.HasDoomed():
		next = min(next, h.startAt)
	default:
		next = h.startAt
	}
	h.threshold = h.withinCap(next)
}

// withinCap lowers a size of the heap to halfway to the memory cap.
func (h *Heap) withinCap(bytes int64) int64 {
	if h.limit == 0 {
		return bytes
	}
	return min(bytes, h.Bytes()+max((h.limit-h.external-h.Bytes())/2, 1024))
}

func (h *Heap) stepBytes() int64 { return 4 * int64(max(h.Params.StepBytes, 1)) }

func (h *Heap) timed(start time.Time) {
	d := time.Since(start)
	h.Stats.Total += d
	h.Stats.MaxPause = max(h.Stats.MaxPause, d)
}

// CollectDue does the work that InterruptCollect asked for. It panics with
// [ErrMemory] if machine code has left the heap beyond its cap.
func (h *Heap) CollectDue() {
	h.Lower(InterruptCollect)
	switch {
	case h.Bytes() < h.threshold && !h.starved && !Stress:
	case h.starved || h.limit > 0 && !h.Fits(h.limit/8):
		h.Collect()
		starved := h.starved && !h.HoldReserve()
		if h.starved = false; starved || !h.Fits(0) {
			panic(ErrMemory)
		}
	case h.stopped:
		h.planStep()
	default:
		h.step(h.owedWork(), h.Bytes() >= h.startAt || Stress, h.stressDividesCycle())
	}
}

// owedWork returns the work that allocation has earned. What one large object
// earns is spread over the steps that follow, unless it is much of the heap.
func (h *Heap) owedWork() work {
	step, debt := h.stepBytes(), max(h.Bytes()-h.paid, 0)
	bytes := max(step/4, min(debt, 2*step), debt/16, debt-h.survived/4)
	h.paid += min(bytes, debt)
	if h.phase != idle {
		return h.workFor(bytes)
	}
	if h.majorIsNext() || h.Bytes() < h.startAt && !Stress {
		return h.workFor(max(bytes, step))
	}
	return max(h.workFor(bytes), minorWork)
}

func (h *Heap) workFor(allocated int64) work {
	return work(max(min(allocated, maxObject)*markRate/100*int64(min(max(h.Params.StepMul, 10), 100000)), 64))
}

func (h *Heap) majorIsNext() bool {
	return !h.generational || h.markedBytes >= h.majorAt && h.Stats.Cycles > 0
}

// StepBy works as if the given bytes had been allocated, or does one basic step
// for zero. It reports whether a cycle ended. A minor collection always does.
func (h *Heap) StepBy(bytes int64) bool {
	if bytes <= 0 {
		bytes = h.stepBytes() / 4
	}
	budget := h.workFor(bytes)
	if h.generational {
		if h.phase != idle && !h.major { // it may have marked what has died since
			h.step(allWork, false, false)
		}
		budget = max(budget, askedWork)
		if h.phase == idle && !h.majorIsNext() {
			budget = allWork
		}
	}
	return h.step(budget, true, false)
}

// StepMajor is StepBy for a script that knows nothing of generations: it takes
// a major cycle a step further in either mode.
func (engine Engine) StepMajor(bytes int64) bool {
	h := engine.heap
	if !h.major {
		h.finishCycle()
		h.startCycle(true)
	}
	return h.step(h.workFor(bytes), false, false)
}

// StepIdle does a small part of the coming work, for a host that has time to
// spare. It reports whether there was any worth doing.
func (engine Engine) StepIdle() bool {
	h := engine.heap
	gap := h.startAt - h.survived
	if h.stopped { // the host is the only one to collect
		gap = max(h.survived, minNursery)
	}
	worthStarting := h.Bytes()-h.survived >= max(gap/4, 1)
	if h.phase == idle && !worthStarting && !h.unsweptLeft() && !h.surplus {
		return false
	}
	h.step(64<<10, worthStarting, false)
	return true
}

// step does about budget of work, and reports whether a cycle ended.
func (h *Heap) step(budget work, mayStart, divide bool) (ended bool) {
	defer h.timed(time.Now())
	if divide {
		budget = h.stressWork()
	}
	h.work, h.budget, h.rootsFresh = 0, budget, false
	if h.phase == idle && h.sweep() && mayStart {
		h.startCycle(h.majorIsNext())
	}
	if h.phase != idle {
		// A script can outrun steps that it has made too small. The further the
		// heap grows meanwhile, the larger they get.
		outrun := (h.Bytes() - h.started) / max(h.started/2, maxNursery)
		h.budget = min(h.budget, allWork>>min(max(outrun, 0), 16)) << min(max(outrun, 0), 16)
		ended = h.continueCycle(divide)
	}
	if ended && !divide {
		h.budget = max(h.budget, h.work+minorWork/4)
	}
	if h.phase == idle && h.sweep() {
		h.giveBack()
	}
	h.planStep()
	return ended
}

// finishCycle ends the cycle under way, if any, and sweeps.
func (h *Heap) finishCycle() {
	h.work, h.budget, h.rootsFresh = 0, allWork, false
	if h.phase != idle {
		h.continueCycle(false)
	}
	h.sweep()
}

// Collect runs a whole major cycle at once.
func (h *Heap) Collect() {
	defer h.timed(time.Now())
	if h.phase == unmarking || h.phase == marking {
		h.abandonCycle()
	} else {
		h.finishCycle()
		h.startCycle(true)
	}
	h.whole = true
	h.finishCycle()
	h.giveBack()
	h.whole = false
	h.planStep()
}

// Recuperate collects if the system has refused memory. Unlike the cap, that
// leaves no slack to last until the next step, so whoever catches the error calls it.
func (engine Engine) Recuperate() {
	h := engine.heap
	if h.refused {
		h.refused = false
		h.Collect()
	}
}

// Trim gives free memory back to the system.
func (h *Heap) Trim() {
	h.shed(minNursery/blockSize, len(h.empty))
	pool.trim()
}

// planCycle schedules the next cycle. After a major one that freed too little,
// that is major too.
func (h *Heap) planCycle(stayMajor bool) {
	// What only waits for its finalizer is as good as gone.
	live := h.markedBytes
	lasting := live - h.resurrected
	if young := h.started - h.survived; !h.major && young > 0 {
		h.survival = (h.survival + int(100*min(max(lasting-h.survived, 0), young)/young)) / 2
	}
	h.survived = live
	least := min(int64(minThreshold)<<min(h.Stats.Cycles, 8), minNursery)
	if h.major || h.Stats.Cycles == 0 {
		h.majorAt = lasting + max(lasting/100*int64(h.Params.MajorMul), least)
	}
	h.Stats.Cycles++
	h.minors++
	if h.major {
		h.Stats.MajorCycles++
		h.minors = 0
	}
	if stayMajor || h.minors > maxMinors+live/bytesPerMinor {
		h.majorAt = 0
	}
	gap := lasting / 100 * int64(h.Params.Pause-100)
	if h.generational && !stayMajor {
		gap = h.nurserySize(lasting)
		if h.Running != 0 {
			// Each minor collection reads the whole running stack.
			gap += int64(stackBytes(At[Thread](h.Running).buffer()))
		}
	} else if gap <= 0 {
		least = minThreshold / 8
	}
	gap = max(gap, least)
	h.startAt, h.spareBlocks = h.withinCap(live+gap), int((gap+gap/2)/blockSize)
	h.paid = h.startAt
	h.Lower(InterruptCollect)
}

// nurserySize returns how much to allocate before the next minor collection. While
// little survives, a small nursery stays in the cache. The more does, the longer
// objects are given to die, within the size that a major cycle waits for anyway.
func (h *Heap) nurserySize(live int64) int64 {
	size := min(live/100*int64(h.Params.MinorMul), maxNursery*int64(1+h.survival/25))
	size += size / 100 * int64(min(max(h.survival-10, 0)*15, 300))
	return min(size, h.majorAt-h.markedBytes)
}

// SunkBatch is how many allocations compiled code avoids between two calls of
// [Engine.CountSunk].
const SunkBatch = 1 << 18

// CountSunk brings the next collection nearer on behalf of allocations that
// were optimised away: scripts loop until a collection happens.
func (engine Engine) CountSunk() {
	h := engine.heap
	h.Sunk = SunkBatch
	h.Hasten(minNursery)
}

// Hasten brings the next step nearer, as if so many bytes had been allocated.
func (h *Heap) Hasten(bytes int64) {
	if !h.stopped {
		h.threshold -= bytes
		h.startAt -= bytes
		h.paid -= bytes
		h.checkThreshold()
	}
}
