package gcrt

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestPoolHandsOutDisjointPagesAndReturnsThemAll(t *testing.T) {
	type piece struct {
		start Addr
		size  int
	}
	var p pagePool
	var held []piece
	random := rand.New(rand.NewPCG(3, 4))
	free := func(i int) {
		for at := 0; at < held[i].size; at += pageSize {
			if got := *At[Addr](held[i].start + Addr(at)); got != held[i].start {
				t.Fatalf("the piece at %#x holds %#x", held[i].start, got)
			}
		}
		p.give(held[i].size, held[i].start)
		held[i], held = held[len(held)-1], held[:len(held)-1]
	}
	for round := range 20000 {
		if len(held) > 0 && random.IntN(1000) < len(held) {
			free(random.IntN(len(held)))
			continue
		}
		size, alignment := blockSize, blockSize
		if round%2 == 0 {
			size, alignment = maxSmall+random.IntN(100<<10), pageSize
		}
		a := p.take(size, alignment, false)
		if a == 0 || a%Addr(alignment) != 0 {
			t.Fatalf("%d bytes aligned to %d are at %#x", size, alignment, a)
		}
		for at := 0; at < size; at += pageSize {
			*At[Addr](a + Addr(at)) = a
		}
		if held = append(held, piece{a, size}); round%500 == 1 {
			p.cool(0, hugePage)
		}
	}
	for len(held) > 0 {
		free(0)
	}
	if !p.cool(0, math.MaxInt) || p.inUse != 0 || len(p.arenas) != 0 || p.cold.bytes != 0 {
		t.Errorf("%d bytes are in use, and %d cold in %d arenas", p.inUse, p.cold.bytes, len(p.arenas))
	}
}

func TestRoomsGrowInPlaceAndCoolInSlices(t *testing.T) {
	var p pagePool
	pivot := p.takeRoom(extent{100, minRoomy})
	if pivot == 0 {
		t.Skip("this system has no address space to spare")
	}
	*At[byte](pivot - 100), *At[byte](pivot) = 1, 2
	wide := extent{3 << 20, 12 << 20}
	if !p.widenRoom(pivot, wide) || p.widenRoom(pivot, extent{0, roomSize}) {
		t.Fatal("a room must widen as far as its size, and no further")
	}
	*At[byte](pivot - Addr(wide.before)), *At[byte](pivot + Addr(wide.after) - 1) = 3, 4
	if *At[byte](pivot - 100) != 1 || *At[byte](pivot) != 2 {
		t.Error("widening changed the contents")
	}
	p.giveRoom(pivot)
	if p.cool(0, hugePage); p.takeRoom(wide) != pivot {
		t.Error("an idle room was not used again")
	}
	*At[byte](pivot + Addr(wide.after) - 1) = 5
	p.giveRoom(pivot)
	slices := 1
	for ; !p.cool(0, hugePage); slices++ {
	}
	if slices < wide.size()/hugePage || len(p.rooms.idle) != 0 || p.inUse != 0 {
		t.Errorf("after %d slices, %d rooms are idle and %d bytes in use", slices, len(p.rooms.idle), p.inUse)
	}
}

func TestAReleasedHeapHoldsNothing(t *testing.T) {
	before := pool.inUse
	h := newRootedHeap(t)
	class := h.weakTable("k")
	h.Set(class, h.NewString("__gc").Value(), Bool(true))
	for i := range int64(100000) {
		o := h.numbered(i)
		h.SetMetatable(o.Table(), class)
		h.Set(class, o, h.NewString(strconv.FormatInt(i, 10)).Value())
	}
	h.stepTo(clearingKeys)
	if h.Release(); pool.inUse != before {
		t.Errorf("%d bytes are still in use", pool.inUse-before)
	}
}
