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
	// maxNursery bounds the pause of a minor collection.
	maxNursery = 4 << 20
	// A heap that does not grow still gets a major cycle, after maxMinors minor
	// ones and one more for each bytesPerMinor of it. Otherwise a script could
	// wait for ever for the finalizer of an old object.
	maxMinors, bytesPerMinor = 256, 64 << 10
	// markRate is the bytes marked for each byte allocated, at StepMul 100.
	markRate = 8
)

// collector is the state of a mark collector with sticky marks.
//
// In generational mode, marks stay between cycles and mean "old": a minor
// collection marks only from the roots and the barrier's log. A major cycle,
// the only kind in incremental mode, clears the marks and runs in steps.
// Objects made during it are unmarked, and are found through the barrier or
// the roots, which the cycle's last, atomic step marks again.
type collector struct {
	Params Params
	Stats  GCStats

	generational, stopped bool
	marking               bool // a major cycle is under way
	atomic                bool
	closing               bool
	starved               bool // machine code used up the reserve
	refused               bool // the system had no memory, since the last Recuperate

	threshold int64 // the heap size that asks for the next step
	stepped   int64 // the heap size at the last step
	majorAt   int64
	survived  int64 // the heap size after the last cycle
	minors    int64 // since the last major cycle
	work      int64
	// rounds counts the times that this cycle ran out of work.
	rounds      int
	markedBytes int64

	gray, again []Addr
	prefetched  Tag // only keeps the compiler from dropping some reads
	slices      []tableSlice
	weak        []weakTable
	ephemerons  []Addr // entries whose key is not marked yet

	// finalizable is in the order of setmetatable; doomed in the order of calls.
	finalizable, doomed []Addr
	youngFinalizable    int
}

// Generational reports the collector's mode.
func (h *Heap) Generational() bool { return h.generational }

// SetGenerational changes the mode. It is a collection point.
func (h *Heap) SetGenerational(on bool) {
	if on == h.generational {
		return
	}
	if h.generational = on; on && (h.Stats.Cycles > 0 || h.marking) {
		h.Collect()
	}
}

// Stopped reports whether automatic collection is off.
func (h *Heap) Stopped() bool { return h.stopped }

// SetStopped turns automatic collection off or on.
func (h *Heap) SetStopped(stopped bool) {
	h.stopped = stopped
	h.setThreshold(h.Bytes())
}

// setThreshold schedules the next step, early enough to stay under the cap.
func (h *Heap) setThreshold(bytes int64) {
	if h.stopped {
		bytes = math.MaxInt64
	}
	if h.limit > 0 {
		bytes = min(bytes, h.Bytes()+max((h.limit-h.external-h.Bytes())/2, 1024))
	}
	h.threshold = bytes
}

func (h *Heap) timed(start time.Time) {
	d := time.Since(start)
	h.Stats.Total += d
	h.Stats.MaxPause = max(h.Stats.MaxPause, d)
}

// CollectDue does the work that InterruptCollect asked for. It panics with
// [ErrMemory] if machine code has left the heap beyond its cap.
func (h *Heap) CollectDue() {
	h.Lower(InterruptCollect)
	if h.Bytes() < h.threshold && !h.starved && !Stress {
		return
	}
	if h.starved || h.limit > 0 && !h.Fits(h.limit/8) {
		h.Collect()
		starved := h.starved && !h.HoldReserve()
		if h.starved = false; starved || !h.Fits(0) {
			panic(ErrMemory)
		}
		return
	}
	if h.stopped {
		h.setThreshold(0)
		return
	}
	debt := h.stepBytes()
	if h.marking {
		debt = min(max(debt, h.Bytes()-h.stepped), maxNursery/4)
	}
	h.advance(debt)
}

func (h *Heap) stepBytes() int64 { return 4 * int64(max(h.Params.StepBytes, 1)) }

// StepBy works as if the given bytes had been allocated, or does one basic
// step for zero. It reports whether a cycle ended.
func (h *Heap) StepBy(bytes int64) bool {
	if bytes <= 0 {
		bytes = h.stepBytes() / 4
	}
	if h.generational && (h.marking || h.markedBytes >= h.majorAt) {
		bytes = maxObject
	}
	return h.advance(min(bytes, maxObject))
}

// StepMajor is StepBy for a script that knows nothing of generations: it takes
// a major cycle a step further in either mode.
func (h *Heap) StepMajor(bytes int64) bool {
	if !h.marking {
		h.startMajor()
	}
	return h.advance(min(bytes, maxObject))
}

// StepFor collects for about d, if there is work worth doing, and reports
// whether a cycle ended.
func (h *Heap) StepFor(d time.Duration) bool {
	gap := h.threshold - h.markedBytes
	if h.stopped { // the host is the only one to collect
		gap = max(h.markedBytes, minNursery)
	}
	if !h.marking && h.Bytes()-h.markedBytes < gap/4 {
		return false
	}
	for start := time.Now(); !h.advance(8 << 10); {
		if time.Since(start) >= d {
			return false
		}
	}
	return true
}

func (h *Heap) advance(debt int64) (ended bool) {
	defer h.timed(time.Now())
	if h.generational && !h.marking && (h.markedBytes < h.majorAt || h.Stats.Cycles == 0) {
		h.sweepGroups(groupsPerStep)
		h.finish(minor)
		return true
	}
	if h.sweepGroups(groupsPerStep * int(1+debt/debtPerSweepStep)); h.strings.unswept > 0 {
		h.setThreshold(h.Bytes() + h.stepBytes())
		return false
	}
	if !h.marking {
		h.startMajor()
	}
	h.work = 0
	h.DrainLog()
	budget := max(debt*markRate/100*int64(min(max(h.Params.StepMul, 10), 100000)), 64)
	for h.propagate(budget) {
		// What only the roots reach by now is marked in steps too, a few
		// times over, so that little is left for the atomic step.
		if h.rounds++; h.rounds > 3 {
			h.finish(steppedMajor)
			return true
		}
		h.markRoots()
	}
	h.stepped = h.Bytes()
	h.setThreshold(h.stepped + h.stepBytes())
	return false
}

// Collect runs a whole major cycle at once.
func (h *Heap) Collect() {
	defer h.timed(time.Now())
	h.startMajor()
	h.finish(wholeMajor)
}

// Recuperate collects if the system has refused memory. Unlike the cap, that
// leaves no slack to last until the next step, so whoever catches the error calls it.
func (h *Heap) Recuperate() {
	if h.refused {
		h.refused = false
		h.Collect()
	}
}

// Trim gives free memory back to the system.
func (h *Heap) Trim() {
	h.shed(minNursery)
	pool.trim()
}

func (h *Heap) startMajor() {
	h.sweepGroups(h.strings.unswept)
	h.log = h.logEnd - logEntries*8
	h.gray, h.again, h.slices = h.gray[:0], h.again[:0], h.slices[:0]
	h.clearMarks()
	h.marking, h.markedBytes, h.rounds = true, 0, 0
	h.startShapes()
	for _, list := range [...][]Addr{h.Events[:], h.strings.chars[:]} {
		for _, s := range list {
			if s != 0 {
				h.mark(s, TagString)
			}
		}
	}
	if h.Observer != nil {
		h.Observer.Marking(true)
	}
	h.markRoots()
}

func (h *Heap) markRoots() {
	h.owner.MarkRoots()
	if h.Running != 0 {
		if markedSmall(h.Running) {
			h.gray = append(h.gray, h.Running|LogObject)
		}
		h.mark(h.Running, TagThread)
	}
	h.markDoomed()
}

func (h *Heap) markDoomed() {
	for _, a := range h.doomed {
		h.Mark(objectValue(a))
	}
}

type cycleKind uint8

const (
	minor cycleKind = iota
	steppedMajor
	wholeMajor
)

// finish is the atomic end of a cycle, and the whole of a minor one.
func (h *Heap) finish(kind cycleKind) {
	major := kind != minor
	h.atomic = true
	h.DrainLog()
	if h.Stats.Cycles == 0 {
		for _, s := range h.Events {
			h.mark(s, TagString)
		}
	}
	h.markRoots()
	if h.Observer != nil {
		h.Observer.Marking(major)
	}
	h.gray, h.again = append(h.gray, h.again...), h.again[:0]
	h.converge()

	// Weak values clear before finalizers resurrect them; weak keys after.
	before := len(h.weak)
	h.clearValues(h.weak)
	if major {
		h.youngFinalizable = 0
	}
	h.separateFinalizers(h.youngFinalizable)
	h.markDoomed()
	h.converge()
	h.clearKeys()
	h.clearValues(h.weak[before:])
	h.weak, h.ephemerons = h.weak[:0], nil

	if h.Observer != nil {
		h.Observer.Swept(major)
	}
	h.sweepShapes()
	h.sweepLookups(major)
	h.sweepStrings(kind)
	h.sweepHandles(major)
	for subject := range h.unstable {
		if !h.Marked(subject) {
			delete(h.unstable, subject)
		}
	}
	freed, added := h.Bytes()-h.markedBytes, h.Bytes()-h.survived
	h.reclaim(major)
	h.atomic, h.marking = false, false
	h.schedule(major, kind == steppedMajor && max(freed, 0) < added/100*int64(h.Params.MajorMinor))
	if Stress {
		h.verify()
	}
}

// schedule plans the next cycle. After a major one that freed too little, that is
// major too.
func (h *Heap) schedule(major, stayMajor bool) {
	live := h.markedBytes
	h.survived = live
	least := min(int64(minThreshold)<<min(h.Stats.Cycles, 8), minNursery)
	if major || h.Stats.Cycles == 0 {
		h.majorAt = live + max(live/100*int64(h.Params.MajorMul), 4*least)
	}
	if h.Stats.Cycles++; major {
		h.Stats.MajorCycles++
	}
	gap := live / 100 * int64(h.Params.Pause-100)
	if h.minors++; major {
		h.minors = 0
	}
	if stayMajor || h.minors > maxMinors+live/bytesPerMinor {
		h.majorAt = 0
	}
	if h.generational && !stayMajor {
		gap = min(live/100*int64(h.Params.MinorMul), maxNursery)
		if h.Running != 0 {
			// Each minor collection reads the whole running stack.
			gap += int64(stackBytes(At[Thread](h.Running).buffer()))
		}
	} else if gap <= 0 {
		least = minThreshold / 8
	}
	gap = max(gap, least)
	h.setThreshold(live + gap)
	h.shed(gap + gap/2)
	h.Lower(InterruptCollect)
}

// SunkBatch is how many allocations compiled code avoids between two calls of
// [Heap.CountSunk].
const SunkBatch = 1 << 18

// CountSunk brings the next collection nearer on behalf of allocations that
// were optimised away: scripts loop until a collection happens.
func (h *Heap) CountSunk() {
	h.Sunk = SunkBatch
	h.Hasten(minNursery)
}

// Hasten brings the next step nearer, as if so many bytes had been allocated.
func (h *Heap) Hasten(bytes int64) {
	if !h.stopped {
		h.threshold -= bytes
		h.checkThreshold()
	}
}

// InMinor tells [Owner.MarkRoots] that what it marked last time is still marked.
func (h *Heap) InMinor() bool { return h.atomic && !h.marking }
