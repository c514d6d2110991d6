//go:build stress

package gcrt

import (
	"cmp"
	"fmt"
	"os"
	"strconv"
	"sync"
	"unsafe"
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

type faults struct{ allocations, failAt, stepPeriod, verifyPeriod int64 }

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

// countAllocation reports whether this allocation is to be refused.
func (h *Heap) countAllocation() bool {
	f := &h.faults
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

// verifier checks that a cycle has left no marked object referring to an
// unmarked one, and the barrier of each armed.
type verifier struct {
	h       *Heap
	seen    map[Addr]bool
	pending []Value
	parent  Value
}

// verify walks the heap after some cycles; after each would be quadratic.
func (h *Heap) verify() {
	if h.Stats.Cycles%cmp.Or(h.faults.verifyPeriod, 61) == 0 {
		h.verifyMarks()
	}
}

// Verify panics if the heap is damaged. It is a collection point: it ends the
// cycle under way, or runs the next, which shows a missing barrier as a full
// collection would not.
func (h *Heap) Verify() {
	for !h.advance(maxObject) {
	}
	h.verifyMarks()
}

// MemoryInUse returns the bytes that all heaps of the process hold. A test that
// runs beside no other finds it unchanged once it has closed its states.
func MemoryInUse() int64 {
	pool.Lock()
	defer pool.Unlock()
	return int64(pool.inUse)
}

func (h *Heap) verifyMarks() {
	v := verifier{h: h, seen: map[Addr]bool{}}
	v.reach(h.Running, TagThread)
	h.EachHandle(func(owner Value, _ any) { v.value(owner) })
	for _, list := range [...][]Addr{h.finalizable, h.doomed} {
		for _, a := range list {
			v.value(objectValue(a))
		}
	}
	for n := len(v.pending); n > 0; n = len(v.pending) {
		v.parent, v.pending = v.pending[n-1], v.pending[:n-1]
		v.walk(v.parent)
	}
}

func (v *verifier) value(value Value) {
	if value.Tag >= NumTags {
		panic(fmt.Sprintf("gcrt: a %s holds a value of tag %#x", v.parent.Tag.TypeName(), value.Tag))
	}
	if value.Tag.IsObject() {
		v.reach(value.Addr(), value.Tag)
	}
}

func (v *verifier) values(values []Value) {
	for _, value := range values {
		v.value(value)
	}
}

func (v *verifier) reach(a Addr, tag Tag) {
	if a == 0 || v.seen[a] {
		return
	}
	if At[Header](a).Tag != tag || !v.h.Marked(a) {
		panic(fmt.Sprintf("gcrt: a %s refers to a freed %s", v.parent.Tag.TypeName(), tag.TypeName()))
	}
	if tag != TagString && At[Header](a).GC&Armed == 0 {
		panic(fmt.Sprintf("gcrt: the barrier of a marked %s is not armed", tag.TypeName()))
	}
	v.seen[a] = true
	v.pending = append(v.pending, Value{uint64(a), tag})
}

func (v *verifier) walk(o Value) {
	switch o.Tag {
	case TagString:
		if s := o.Str(); s.isPrefix {
			for _, holder := range s.holders() {
				v.reach(holder, TagString)
			}
		}
	case TagTable:
		t := o.Table()
		v.reach(t.Meta, TagTable)
		for key, value, c := v.h.Advance(t, 0); !key.IsNil(); key, value, c = v.h.Advance(t, c) {
			v.value(key)
			v.value(value)
		}
	case TagClosure:
		v.reach(o.Closure().Proto, TagProto)
		for i := range int(o.Closure().NumUpvalues) {
			v.reach(*o.Closure().cell(i), TagUpvalue)
		}
	case TagUpvalue:
		v.value(At[Upvalue](o.Addr()).ref().Get())
	case TagNative:
		v.values(o.Native().upvalues())
	case TagUserdata:
		v.reach(o.Userdata().Meta, TagTable)
		v.values(o.Userdata().values())
	case TagProto:
		v.values(At[Proto](o.Addr()).values())
	case TagThread:
		t := o.Thread()
		v.value(t.Hook)
		v.value(t.Error)
		v.reach(t.Parent, TagThread)
		v.values(unsafe.Slice(At[Value](t.Stack), t.Slots()+StackSpare))
		for a := t.Open; a != 0; a = *At[Upvalue](a).next() {
			v.reach(a, TagUpvalue)
		}
	}
}
