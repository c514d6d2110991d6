package gcrt

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

// rootedHeap is a heap whose roots are a list.
type rootedHeap struct {
	Heap
	roots []Value
}

func (h *rootedHeap) MarkRoots()   { h.markValues(h.roots) }
func (h *rootedHeap) FlushCaches() {}

func newRootedHeap(t *testing.T) *rootedHeap {
	h := new(rootedHeap)
	h.Init(h)
	h.SetGenerational(true)
	t.Cleanup(h.Release)
	return h
}

// allocate makes n strings of a kilobyte, collecting as the heap asks.
func (h *rootedHeap) allocate(n int, keep bool) {
	for range n {
		if s, _ := h.NewLongString(1000); keep {
			h.roots = append(h.roots, s.Value())
		}
		if h.Bytes() >= h.threshold {
			h.CollectDue()
		}
	}
}

func TestMajorMinorDecidesWhenMinorCollectionsResume(t *testing.T) {
	for percent, resume := range map[int]bool{0: true, 50: false} {
		h := newRootedHeap(t)
		h.Params.MajorMinor = percent
		minors := func() int64 { return h.Stats.Cycles - h.Stats.MajorCycles }
		for h.Stats.MajorCycles == 0 {
			h.allocate(1, true)
		}
		before := minors()
		for h.Stats.MajorCycles < 3 {
			h.allocate(1, true)
		}
		if got := minors() > before; got != resume {
			t.Errorf("at %d%%, minor collections ran while nothing was freed: %v", percent, got)
		}
		before = minors()
		if h.allocate(3*len(h.roots)+10000, false); minors() == before {
			t.Errorf("at %d%%, minor collections did not resume once there was garbage", percent)
		}
	}
}

func TestRepeatedLengtheningTakesLinearMemory(t *testing.T) {
	const steps, piece = 5000, "0123456789"
	h := newRootedHeap(t)
	s := h.NewString(strings.Repeat(piece, 10))
	h.roots = []Value{s.Value(), Nil}
	before := h.Bytes()
	for i := range steps {
		var room []byte
		s, room = h.Lengthen(s, len(piece))
		if copy(room, piece); i == steps/2 {
			h.roots[1] = s.Value()
		}
	}
	if used := h.Bytes() - before; used > 10*int64(s.Len()) {
		t.Errorf("a string of %d bytes took %d", s.Len(), used)
	}
	h.Collect()
	h.allocate(1000, false)
	if got := h.roots[1].Str().View(); got != strings.Repeat(piece, 11+steps/2) {
		t.Errorf("a prefix did not outlive the longer strings: it has %d bytes, ending %q", len(got), got[len(got)-20:])
	}
}

func TestShortStringsStayUniqueThroughCollections(t *testing.T) {
	h, random := newRootedHeap(t), rand.New(rand.NewPCG(1, 2))
	h.roots = make([]Value, 30000)
	name := func(i int) string { return "s" + strconv.Itoa(i) }
	for round := range 40 {
		// The number kept rises and falls, so that the table grows and shrinks.
		kept := 1 + len(h.roots)>>(round%20)/2
		clear(h.roots[kept:])
		for range 20000 {
			i := random.IntN(len(h.roots))
			if s := h.NewString(name(i)).Value(); i < kept && h.roots[i].IsNil() {
				h.roots[i] = s
			} else if s.Str().View() != name(i) || i < kept && h.roots[i] != s {
				t.Fatalf("round %d: %s gave another string, %q", round, name(i), s.Str().View())
			}
			if h.Bytes() >= h.threshold {
				h.CollectDue()
			}
		}
		if round%3 == 0 {
			h.Collect()
		}
	}
	clear(h.roots)
	if h.Collect(); h.strings.count != int(NumEvents) {
		t.Errorf("%d strings are left, want only the %d names of events", h.strings.count, NumEvents)
	}
}

func TestStringsAreFoundDuringASlicedSweep(t *testing.T) {
	h := newRootedHeap(t)
	name := func(i int) string { return "s" + strconv.Itoa(i) }
	const count = 100000
	for i := range count {
		if s := h.NewString(name(i)).Value(); i%1000 < 100 {
			h.roots = append(h.roots, s)
		}
	}
	for !h.StepMajor(1 << 20) {
	}
	if h.strings.unswept == 0 {
		t.Fatal("the cycle swept a large table at once")
	}
	for range 4000 { // overwrite the dead, without a step
		_, bytes := h.NewLongString(1000)
		clear(bytes)
	}
	for i := range count {
		s := h.NewString(name(i))
		if s.View() != name(i) || i%1000 < 100 && h.roots[i/1000*100+i%1000] != s.Value() || s != h.NewString(name(i)) {
			t.Fatalf("%s gave another string, %q", name(i), s.View())
		}
	}
	if got := h.strings.count - int(NumEvents); h.strings.unswept != 0 || got != count {
		t.Errorf("%d groups are unswept and %d strings left, want 0 and %d", h.strings.unswept, got, count)
	}
}

func TestStringsMadeOnlyDuringSweepsGrowTheTable(t *testing.T) {
	h := newRootedHeap(t)
	add := func(n int) {
		for range n {
			if load := h.strings.count / len(h.strings.controls); load > sweepLoad {
				t.Fatalf("the table has %d strings for each group of %d slots", load, groupSlots)
			}
			h.roots = append(h.roots, h.NewString("s"+strconv.Itoa(len(h.roots))).Value())
		}
	}
	add(20000)
	groups := len(h.strings.controls)
	for len(h.roots) <= groupSlots*groups {
		for !h.StepMajor(1 << 30) {
		}
		if h.strings.unswept == 0 {
			t.Fatal("the cycle swept a large table at once")
		}
		add(groups / groupsPerString / 2)
	}
	for i, s := range h.roots {
		if h.NewString("s"+strconv.Itoa(i)).Value() != s {
			t.Fatalf("string %d was made again", i)
		}
	}
}

func TestALargeStepEndsACycleDespiteASweep(t *testing.T) {
	h := newRootedHeap(t)
	h.SetGenerational(false)
	for i := range 100000 {
		h.roots = append(h.roots, h.NewString(strconv.Itoa(i)).Value())
	}
	for range 3 {
		if !h.StepBy(1 << 30) {
			t.Fatal("a step of a gigabyte did not end the cycle")
		}
	}
}
