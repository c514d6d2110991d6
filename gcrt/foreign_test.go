package gcrt

import (
	"strings"
	"testing"
)

// keeper roots a list of values.
type keeper struct {
	Heap
	kept []Value
}

func (k *keeper) MarkRoots() {
	for _, v := range k.kept {
		k.Mark(v)
	}
}

func (*keeper) FlushCaches() {}

func newKeeper(t *testing.T) *keeper {
	k := new(keeper)
	k.Init(k)
	k.SetGenerational(true)
	t.Cleanup(k.Release)
	return k
}

// churn overwrites whatever a minor and a major collection free.
func (k *keeper) churn() {
	for _, collect := range []func(){func() { k.StepBy(0) }, k.Collect} {
		collect()
		for size := 1; size < 20000; size += size/8 + 1 {
			k.NewString(strings.Repeat("#", size))
		}
	}
}

func TestStringsForCEndInNULAndStayPut(t *testing.T) {
	k := newKeeper(t)
	texts := map[Addr]string{}
	s := k.NewString(strings.Repeat("a", 304))
	for i := range 64 {
		k.kept = append(k.kept, s.Value(), k.NewString(strings.Repeat("b", i)).Value())
		if i%16 == 15 { // while it is the newest of its buffer
			texts[k.Terminated(s)] = strings.Clone(s.View())
		}
		var tail []byte
		s, tail = EngineOf(&k.Heap).Lengthen(s, 1)
		tail[0] = 'c'
	}
	k.churn()
	prefixes := 0
	for _, v := range k.kept {
		texts[k.Terminated(v.Str())] = strings.Clone(v.Str().View())
		if v.Str().IsPrefix() {
			prefixes++
		}
	}
	k.churn()
	if prefixes == 0 || len(texts) != len(k.kept) {
		t.Fatalf("%d prefixes, and %d addresses for %d strings", prefixes, len(texts), len(k.kept))
	}
	for at, want := range texts {
		if got := string(bytesAt(at, len(want)+1)); got != want+"\x00" {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestExternalStringIsReleasedOnceDead(t *testing.T) {
	k := newKeeper(t)
	owner := k.NewString(strings.Repeat("x", 100))
	released := 0
	s := k.NewExternalString(k.Terminated(owner), 100, func() { released++ })
	k.kept = []Value{owner.Value(), s.Value()}
	k.churn()
	if released != 0 || k.Terminated(s) != k.Terminated(owner) || s.View() != owner.View() {
		t.Fatalf("a live string was released %d times, or copied", released)
	}
	k.kept = nil
	k.churn()
	if released != 1 {
		t.Errorf("released %d times", released)
	}
}

func TestBlocksAreAlignedAndKept(t *testing.T) {
	k := newKeeper(t)
	for _, size := range []int64{0, 1, 24, MaxInlineBlock, MaxInlineBlock + 1, maxSmall + 1, 1 << 20} {
		for _, values := range []uint8{0, 255} {
			u := k.NewBlock(size, values)
			k.kept = append(k.kept, u.Value())
			copy(bytesAt(u.Block().Bytes, int(size)), strings.Repeat("u", int(size)))
		}
	}
	k.churn()
	for _, v := range k.kept {
		b := v.Userdata().Block()
		if b.Bytes%16 != 0 || string(bytesAt(b.Bytes, int(b.Size))) != strings.Repeat("u", int(b.Size)) || k.Data(v.Userdata().Handle) != nil {
			t.Errorf("the block of %d bytes at %#x is damaged", b.Size, b.Bytes)
		}
	}
}
