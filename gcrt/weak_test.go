package gcrt

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

func (h *rootedHeap) weakTable(mode string) *Table {
	t, meta := h.NewTable(0, 0), h.NewTable(0, 1)
	h.Set(meta, h.NewString("__mode").Value(), h.NewString(mode).Value())
	h.SetMetatable(t, meta)
	h.roots = append(h.roots, t.Value())
	return t
}

// numbered returns a new object that knows its number.
func (h *rootedHeap) numbered(n int64) Value {
	t := h.NewTable(1, 0)
	h.SetInt(t, 1, Int(n))
	return t.Value()
}

func (h *rootedHeap) count(t *Table) (n int) {
	for key, _, c := h.Advance(t, 0); !key.IsNil(); key, _, c = h.Advance(t, c) {
		n++
	}
	return n
}

// Objects are in four weak tables at once. Whichever one a script finds an object
// in, at whatever point of a cycle, it must still be in the others.
func TestWeakEntriesSeemToClearAtOnce(t *testing.T) {
	for seed := range uint64(12) {
		h, random := newRootedHeap(t), rand.New(rand.NewPCG(seed, 5))
		h.SetGenerational(seed%2 == 0)
		size := []int64{12, 300, 5000}[seed%3]
		h.roots = make([]Value, size/3)
		held := len(h.roots)
		array, byName, notes, both := h.weakTable("v"), h.weakTable("v"), h.weakTable("k"), h.weakTable("kv")
		name := func(i int64) Value { return h.NewString("n" + strconv.FormatInt(i, 10)).Value() }
		check := func(o Value) {
			if o.IsNil() {
				return
			}
			i := h.GetInt(o.Table(), 1).Int()
			note := h.Get(notes, o)
			if h.GetInt(array, i) != o || h.Get(byName, name(i)) != o || h.Get(both, o) != o || note.IsNil() || h.GetInt(note.Table(), 1).Int() != -i {
				t.Fatalf("seed %d, phase %d: object %d has left a table", seed, h.phase, i)
			}
			if random.IntN(4) == 0 {
				h.roots[random.IntN(held)] = o
			}
		}
		veiled := map[phase]bool{}
		for round := range 40000 {
			i := 1 + random.Int64N(size)
			if o := h.GetInt(array, i); o.IsNil() {
				if !h.Get(byName, name(i)).IsNil() {
					t.Fatalf("seed %d, phase %d: object %d has left only the array", seed, h.phase, i)
				}
				o = h.numbered(i)
				h.SetInt(array, i, o)
				h.Set(byName, name(i), o)
				h.Set(notes, o, h.numbered(-i))
				h.Set(both, o, o)
				h.roots[random.IntN(held)] = o
			} else {
				check(o)
			}
			key, _, _ := h.Advance([]*Table{notes, both}[round%2], PastArray+Cursor(random.Int64N(2*size)))
			check(key)
			if n := array.Length(); n > 0 && h.GetInt(array, n).IsNil() || !h.GetInt(array, n+1).IsNil() {
				t.Fatalf("seed %d, phase %d: %d is not a border", seed, h.phase, n)
			}
			if round%int(1+size/100) == 0 {
				if h.Stats.Cycles%3 == 2 {
					h.majorAt = 0
				}
				h.work, h.budget, h.rootsFresh = 0, work(2000+8*size), false
				if h.phase == idle && h.sweep() {
					h.startCycle(h.majorIsNext())
				}
				if h.phase != idle {
					h.continueCycle(true)
				}
				veiled[h.phase] = veiled[h.phase] || notes.IsVeiled()
			}
		}
		if size > tinyTable && !(veiled[clearingValues] && veiled[resurrecting] && veiled[clearingKeys]) {
			t.Errorf("seed %d: the script met veils only in %v", seed, veiled)
		}
		clear(h.roots[:held])
		h.Collect()
		if n := h.count(array) + h.count(byName) + h.count(notes) + h.count(both); n != 0 {
			t.Errorf("seed %d: %d entries are left", seed, n)
		}
	}
}

func TestEphemeronChainsTakeLinearWork(t *testing.T) {
	const links = 20000
	h := newRootedHeap(t)
	after, objects := h.weakTable("k"), make([]Value, links+1)
	for i := range objects {
		objects[i] = h.numbered(int64(i))
	}
	for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(links) {
		h.Set(after, objects[i], objects[i+1])
	}
	h.roots = append(h.roots, objects[links/2])
	h.Collect()
	if h.count(after) != links/2 || h.work > 1000*links {
		t.Errorf("%d links are left, after %d of work", h.count(after), h.work)
	}
}

func TestFinalizersKeepTheirOrderInSteps(t *testing.T) {
	const count = 20000
	h := newRootedHeap(t)
	class := h.NewTable(0, 1)
	h.Set(class, h.NewString("__gc").Value(), Bool(true))
	h.roots = append(h.roots, class.Value())
	open := func(n int64) Value {
		o := h.numbered(n)
		h.SetMetatable(o.Table(), class)
		return o
	}
	for i := range int64(count) {
		if o := open(i); i%2 == 0 {
			h.roots = append(h.roots, o)
		}
	}
	h.stepTo(clearingValues)
	late := int64(count)
	for ; !EngineOf(&h.Heap).StepMajor(1 << 10); late++ {
		open(late)
	}
	expect := func(from, to, step int64) {
		for want := from; want >= to; want -= step {
			if !h.HasDoomed() {
				t.Fatalf("object %d is not due", want)
			} else if got := h.GetInt(h.NextDoomed().Table(), 1).Int(); got != want {
				t.Fatalf("object %d is due, want %d", got, want)
			}
		}
	}
	expect(count-1, 0, 2)
	if h.HasDoomed() || late < count+10 {
		t.Fatalf("more are due, or the cycle took only %d steps", late-count)
	}
	h.roots = h.roots[:1]
	h.Collect()
	expect(late-1, count, 1)
	expect(count-2, 0, 2)
}
