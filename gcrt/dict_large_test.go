package gcrt

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

// A window of keys grows, moves and shrinks, while the collector goes through the table.
func TestLargeDictsKeepKeysAndOrderWhileTheyChange(t *testing.T) {
	h, random := newRootedHeap(t), rand.New(rand.NewPCG(7, 7))
	h.SetGenerational(false)
	table := h.NewDictionary(0)
	h.roots = append(h.roots, table.Value())
	key := func(i int64) Value {
		switch i % 8 {
		case 0:
			return h.NewString("a long key, which is not interned at all: " + strconv.FormatInt(i, 10)).Value()
		case 1, 2:
			return h.NewString(strconv.FormatInt(i, 10)).Value()
		}
		return Int(-i)
	}
	var first, next int64
	expect := func(i int64) {
		v := h.Get(table, key(i))
		if held := first <= i && i < next; held == v.IsNil() || held && h.GetInt(v.Table(), 1).Int() != i {
			t.Fatalf("with keys %d to %d, key %d has a %s", first, next, i, v.Tag.TypeName())
		}
	}
	expectOrder := func() {
		want := first
		for k, _, c := h.Advance(table, 0); !k.IsNil(); k, _, c = h.Advance(table, c) {
			if after, _ := h.CursorAfter(table, k); !RawEqual(k, key(want)) || after != c {
				t.Fatalf("with keys %d to %d, key %d is out of place", first, next, want)
			}
			want++
		}
		if want != next {
			t.Fatalf("a traversal of keys %d to %d ends at %d", first, next, want)
		}
	}
	met := map[dictTask]int{}
	for _, window := range []int64{3 * largeDict, largeDict, 10} {
		for range 7 * largeDict {
			h.Set(table, key(next), h.numbered(next))
			for next++; next-first > window; first++ {
				h.Set(table, key(first), Nil)
			}
			expect(first - 5 + random.Int64N(next-first+10))
			task := table.dict().task()
			if met[task]++; task != noTask && met[task]%(largeDict/16) == 20 {
				expectOrder()
			}
			if task == compacting && next%64 == 0 || h.Bytes() >= h.threshold {
				h.StepBy(16 << 10 >> stressShift)
			}
		}
		expectOrder()
	}
	if len(met) != 4 || table.dict().cap >= largeDict {
		t.Errorf("the tasks met were %v, and 10 keys have room for %d", met, table.dict().cap)
	}
}

func TestValuesThatMoveBehindTheCollectorAreMarked(t *testing.T) {
	const length = 4 * sliceLength
	for name, move := range map[string]func(*rootedHeap, *Table){
		"elements": func(h *rootedHeap, t *Table) {
			for i := range int64(length) {
				h.SetInt(t, i+1, h.numbered(i))
			}
			h.markOneSlice(t)
			h.MoveElements(t, 0, 3, length-3)
		},
		"entries": func(h *rootedHeap, t *Table) {
			const used = largeDict - largeDict/8
			for i := range int64(used) {
				h.SetInt(t, -i, h.numbered(i))
			}
			for i := range int64(used) {
				if i%4 != 0 {
					h.SetInt(t, -i, Nil)
				}
			}
			h.markOneSlice(t)
			for i := range int64(largeDict / 16) {
				h.SetInt(t, -used-i, Int(i))
			}
		},
	} {
		h := newRootedHeap(t)
		table := h.NewTable(0, 0)
		h.roots = append(h.roots, table.Value())
		move(h, table)
		h.finishCycle()
		for key, v, c := h.Advance(table, 0); !key.IsNil(); key, v, c = h.Advance(table, c) {
			if unreached(v) {
				t.Fatalf("%s: the value under %d was freed", name, key.Int())
			}
		}
	}
}

func (h *rootedHeap) markOneSlice(t *Table) {
	h.stepTo(marking)
	for h.large.table != AddrOf(t) || h.large.next == 0 {
		h.step(1, false, false)
	}
}
