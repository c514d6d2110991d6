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
		s, room = EngineOf(&h.Heap).Lengthen(s, len(piece))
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

// stepTo takes a major cycle to the start of a phase.
func (h *rootedHeap) stepTo(p phase) {
	h.finishCycle()
	h.startCycle(true)
	for h.phase != p {
		h.work, h.budget, h.rootsFresh = 0, allWork, false
		h.continueCycle(true)
	}
}

func TestStringsAreFoundAndMadeDuringTheirSweep(t *testing.T) {
	h := newRootedHeap(t)
	name := func(i int) string { return "s" + strconv.Itoa(i) }
	const count = 50000
	for i := range count {
		h.NewString(name(i))
	}
	h.stepTo(sweepingStrings)
	groups := h.strings.groups
	for i := 0; i < 6*count; i += 2 { // half of the dead, and more than the table holds
		if h.roots = append(h.roots, h.NewString(name(i)).Value()); i%10000 == 0 {
			EngineOf(&h.Heap).StepMajor(1 << 10)
		}
	}
	if h.phase != sweepingStrings || h.strings.groups == groups {
		t.Fatal("the table did not grow during its sweep")
	}
	h.finishCycle()
	h.allocate(4000, false)
	for i, s := range h.roots {
		if h.NewString(name(2*i)).Value() != s || s.Str().View() != name(2*i) {
			t.Fatalf("%s was made again", name(2*i))
		}
	}
	if got := h.strings.count - int(NumEvents); got != len(h.roots) {
		t.Errorf("%d strings are left, want %d", got, len(h.roots))
	}
}

func TestALargeStepEndsACycle(t *testing.T) {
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

// The work of a step is counted, not timed. Each phase has far more than a step's.
func TestNoStepGrowsWithTheHeap(t *testing.T) {
	const count, budget = 60000, 64 << 10
	h := newRootedHeap(t)
	class, list := h.NewTable(0, 1), h.NewTable(0, 0)
	h.Set(class, h.NewString("__gc").Value(), Bool(true))
	h.roots = append(h.roots, class.Value(), list.Value())
	notes, cache := h.weakTable("k"), h.weakTable("v")
	for i := range int64(count) {
		o, thread := h.numbered(i), h.NewThread(1)
		h.SetMetatable(o.Table(), class)
		h.Set(notes, o, h.NewUserdata(nil, 0).Value())
		h.Set(notes, h.numbered(i), h.NewUserdata(nil, 0).Value())
		h.Set(cache, h.NewString(strconv.FormatInt(i, 10)).Value(), o)
		closure := aClosure(&h.Heap)
		EngineOf(&h.Heap).BindUpvalue(closure, 0, EngineOf(&h.Heap).OpenUpvalue(thread, thread.Stack))
		h.SetInt(list, i+1, closure.Value())
	}
	h.startCycle(true)
	steps := map[phase]int{}
	for h.phase != idle || h.unsweptLeft() {
		steps[h.phase]++
		if h.step(budget, false, false); h.work > 4*budget {
			t.Fatalf("a step that ended in phase %d did %d of work", h.phase, h.work)
		}
	}
	for p := idle; p < ending; p++ {
		if steps[p] == 0 {
			t.Errorf("no step started in phase %d", p)
		}
	}
}
