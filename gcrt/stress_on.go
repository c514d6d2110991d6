//go:build stress

package gcrt

import (
	"cmp"
	"fmt"
	"os"
	"strconv"
	"sync"
)

// Stress reports whether the build has the collector's test modes. With them,
// every allocation asks for a collection step, free memory is poisoned, and
// the heap is verified. LUAJITGO_STRESS=N asks at every Nth allocation only.
const Stress = true

// stressShift scales down the sizes at which work is divided, so that small
// programs reach every intermediate state.
const stressShift = 7

var stressPeriod = sync.OnceValue(func() int64 {
	n, _ := strconv.ParseInt(os.Getenv("LUAJITGO_STRESS"), 10, 64)
	return max(n, 1)
})

type faults struct {
	allocations, failAt, stepPeriod, verifyPeriod int64
	// steps counts those of the cycle with that number.
	cycle, steps int64
	verifier     *verifier
	paused       bool
}

// SetStress has the heap ask for a step after that many allocations, and verify
// itself after that many cycles. Zero selects the default.
func (h *Heap) SetStress(allocations, cycles int64) {
	h.faults.stepPeriod, h.faults.verifyPeriod = allocations, cycles
}

// FailAllocation makes the nth allocation from now on fail, and reports whether
// the failure last asked for has happened. Zero asks for none.
func (h *Heap) FailAllocation(n int64) (happened bool) {
	f := &h.faults
	happened = f.failAt != 0 && f.allocations >= f.failAt
	if f.failAt = 0; n > 0 {
		f.failAt = f.allocations + n
	}
	return happened
}

// Unstressed runs f, which replaces a buffer with one of the same size. That neither
// counts as an allocation nor shows in the size of the heap.
func (h *Heap) Unstressed(f func()) {
	bytes, marked := h.Bytes(), h.markedBytes
	h.faults.paused = true
	defer func() {
		h.faults.paused = false
		h.used, h.markedBytes = h.used-(h.Bytes()-bytes), marked
	}()
	f()
}

// countAllocation reports whether this allocation is to be refused.
func (h *Heap) countAllocation() bool {
	f := &h.faults
	if f.paused {
		return false
	}
	if f.allocations++; f.allocations%cmp.Or(f.stepPeriod, stressPeriod()) == 0 {
		h.Raise(InterruptCollect)
	}
	return f.allocations == f.failAt
}

// poisonByte is no tag, and eight of them are no address.
const poisonByte = 0xDB

func poisonBytes(a Addr, n int) {
	bytes := bytesAt(a, n)
	bytes[0] = poisonByte
	for done := 1; done < n; {
		done += copy(bytes[done:], bytes[:done])
	}
}

// poison overwrites the unmarked granules of a block.
func poison(b Addr) {
	marks := &At[block](b).marks
	for from := marks.next(firstGranule, ^uint64(0)); from < blockWords*64; {
		to := marks.next(from, 0)
		poisonBytes(b+Addr(from*granule), (to-from)*granule)
		from = marks.next(to, ^uint64(0))
	}
}

// stressDividesCycle reports whether this step is to be tiny, and to stop after
// any phase. That goes for one cycle in three, for its first few hundred steps.
func (h *Heap) stressDividesCycle() bool {
	f := &h.faults
	if f.steps++; f.cycle != h.Stats.Cycles {
		f.cycle, f.steps = h.Stats.Cycles, 0
	}
	return f.cycle%3 == 1 && f.steps < 400
}

func (h *Heap) stressWork() work {
	if h.phase == clearingValues || h.phase == clearingKeys {
		return 256
	}
	return work(1024 * cmp.Or(h.faults.stepPeriod, stressPeriod()))
}

// MemoryInUse returns the bytes that all heaps of the process hold. A test that
// runs beside no other finds it unchanged once it has closed its states.
func MemoryInUse() int64 {
	pool.Lock()
	defer pool.Unlock()
	return int64(pool.inUse)
}

// Verify panics if the heap is damaged. It is a collection point: it ends the
// cycle under way, or runs the next, which shows a missing barrier as a full
// collection would not.
func (h *Heap) Verify() {
	period := h.faults.verifyPeriod
	defer func() { h.faults.verifyPeriod = period }()
	h.faults.verifyPeriod = 1
	h.step(allWork, true, false)
}

// verifier checks that a cycle has left no marked object referring to an
// unmarked one, and the barrier of each armed. It takes the place of mark.
type verifier struct {
	seen    map[Addr]bool
	pending []Value
	parent  Value
}

// verify walks the heap as some cycles end; after each would be quadratic.
func (h *Heap) verify() {
	if (h.Stats.Cycles+1)%cmp.Or(h.faults.verifyPeriod, 61) != 0 {
		return
	}
	v, marked, before := &verifier{seen: map[Addr]bool{}}, h.markedBytes, h.work
	h.faults.verifier = v
	defer func() { h.faults.verifier, h.work = nil, before }()
	h.owner.MarkRoots()
	if h.Running != 0 {
		h.mark(h.Running, TagThread)
	}
	h.EachHandle(func(owner Value, _ any) { h.Mark(owner) })
	for i := range h.finalizable.len() {
		h.Mark(objectValue(*h.finalizable.at(i)))
	}
	for i := h.finalized; i < h.doomed.len(); i++ {
		h.Mark(objectValue(*h.doomed.at(i)))
	}
	for n := len(v.pending); n > 0; n = len(v.pending) {
		v.parent, v.pending = v.pending[n-1], v.pending[:n-1]
		h.traverse(v.parent.Addr(), false)
		for h.large.ready() {
			h.markSlice()
		}
		if h.markedBytes != marked {
			v.fail("has a freed buffer")
		}
	}
}

func (v *verifier) fail(what string) {
	panic(fmt.Sprintf("gcrt: a %s %s", v.parent.Tag.TypeName(), what))
}

// verifying reports whether the heap is being verified, and then checks a reference.
func (h *Heap) verifying(a Addr, tag Tag) bool {
	v := h.faults.verifier
	if v == nil || v.seen[a] {
		return v != nil
	}
	v.seen[a] = true
	switch o := At[Header](a); {
	case tag >= NumTags:
		v.fail(fmt.Sprintf("holds a value of tag %#x", tag))
	case o.Tag != tag || !h.Marked(a):
		v.fail("refers to a freed " + tag.TypeName())
	case tag == TagString:
		h.verifyString(At[String](a))
	case o.GC&Armed == 0:
		v.fail("refers to a " + tag.TypeName() + " whose barrier is not armed")
	case o.GC&(weakKeys|weakValues|enlisted) != 0 || tag == TagTable && (At[Table](a).Kind == Veiled || At[Table](a).IsVeiled()):
		v.fail("refers to a " + tag.TypeName() + " that the cycle has not finished with")
	default:
		v.pending = append(v.pending, Value{uint64(a), tag})
	}
	return true
}

func (h *Heap) verifyString(s *String) {
	if s.IsShort() && h.strings.find(s.View(), s.hash) != AddrOf(s) {
		h.faults.verifier.fail("refers to a short string that is not interned")
	}
	if s.isPrefix {
		for _, holder := range s.holders() {
			if holder != 0 {
				h.mark(holder, TagString)
			}
		}
	}
}
