package gcrt

import (
	"bytes"
	"unsafe"
)

const (
	// MaxTagged is the largest capacity at which an array of one kind still
	// has room for tags, so that it can become Mixed in place.
	MaxTagged = 512
	maxArray  = 1 << 31
	// maxGap bounds the holes that one store may add to an array.
	maxGap = 64
)

// Element returns array element i, counting from zero.
func (t *Table) Element(i int) Value { return t.shown(t.storedElement(i)) }

// shown hides a dead element of a veiled array.
func (t *Table) shown(v Value) Value {
	if t.Kind == Veiled && unreached(v) {
		return Nil
	}
	return v
}

// storedElement is Element without regard to a veil.
func (t *Table) storedElement(i int) Value {
	v := Value{*BitsAt(t.Array, uintptr(i)), t.Kind}
	if v.Tag >= Mixed {
		v.Tag = *TagAt(t.Array, uintptr(i))
	}
	return v
}

// Elements returns the payloads of t's array, valid until t next changes.
// Reordering references in them needs [Heap.Settle] first.
func Elements[T int64 | float64 | Addr](t *Table) []T { return unsafe.Slice(At[T](t.Array), t.Len) }

// arrayExtent returns the size of an array outside its table's cell.
func arrayExtent(capacity int, kind Tag) extent {
	if capacity <= MaxTagged || kind >= Mixed {
		return extent{tagBytes(capacity), runSize(capacity) - tagBytes(capacity)}
	}
	return extent{0, roundUp(8 * capacity)}
}

// resizeArray changes the capacity of t's array, which keeps its kind or becomes Mixed.
func (h *Heap) resizeArray(t *Table, capacity int, kind Tag) {
	if int64(capacity) > maxArray {
		panic(ErrMemory)
	}
	kept := extent{0, 8 * int(t.Len)}
	if t.Kind == Mixed {
		kept.before = int(t.Len)
	}
	t.Array = h.regrow(AddrOf(t), t.Array, arrayExtent(int(t.Cap), t.Kind), arrayExtent(capacity, kind), kept)
	if t.Kind != Mixed && kind == Mixed {
		fillTags(t.Array, 0, int(t.Len), t.Kind)
	}
	t.Cap, t.Kind = uint32(capacity), kind
}

func fillTags(run Addr, from, to int, tag Tag) {
	tags := bytesAt(run-Addr(to), to-from)
	const seed = 32
	for i := range min(len(tags), seed) {
		tags[i] = byte(tag)
	}
	for done := seed; done < len(tags); {
		done += copy(tags[done:], tags[:min(done, pageSize)])
	}
}

// allowTag readies t's array to hold a value with the given tag.
func (h *Heap) allowTag(t *Table, tag Tag) {
	switch {
	case t.Kind == Mixed || t.Kind == tag && tag != TagNil:
	case t.Len == 0 && tag != TagNil:
		t.Kind = tag
	case t.Cap > MaxTagged:
		h.resizeArray(t, int(t.Cap), Mixed)
	default:
		fillTags(t.Array, 0, int(t.Len), t.Kind)
		t.Kind = Mixed
	}
}

// put stores a value whose tag is allowed, without a barrier.
func (t *Table) put(i int, v Value) {
	*BitsAt(t.Array, uintptr(i)) = v.Bits
	if t.Kind == Mixed {
		*TagAt(t.Array, uintptr(i)) = v.Tag
	}
}

// SetInt does t[i] = v, without metamethods.
func (h *Heap) SetInt(t *Table, i int64, v Value) {
	n := int64(t.Len)
	switch {
	case t.Kind == Veiled:
		h.setVeiled(t, i, v)
	case uint64(i-1) < uint64(n):
		if v.IsNil() && i == n {
			t.Len--
			return
		}
		h.allowTag(t, v.Tag)
		t.put(int(i-1), v)
		h.barrier(&t.Header, v)
	case v.IsNil() || i < 1:
		h.setInDict(t, Int(i), v)
	case i == n+1:
		h.extend(t, v)
	case i <= int64(t.Cap) && i-n <= maxGap && t.Flags&Sparse == 0 && (t.Kind == Mixed || i <= 2*n):
		h.allowTag(t, TagNil)
		fillTags(t.Array, int(n), int(i), TagNil)
		t.Len = uint32(i)
		t.put(int(i-1), v)
		h.barrier(&t.Header, v)
	default:
		h.setInDict(t, Int(i), v)
	}
}

// extend does t[t.Len+1] = v, and takes the keys that follow from the dictionary.
func (h *Heap) extend(t *Table, v Value) {
	n, kind := int(t.Len), v.Tag
	end := n + 1
	if t.Flags&Sparse != 0 {
		for next := h.GetInt(t, int64(end+1)); !next.IsNil(); next = h.GetInt(t, int64(end+1)) {
			if end++; next.Tag != kind {
				kind = Mixed
			}
		}
	}
	if end > int(t.Cap) {
		if t.Kind == Mixed && n >= 64 && t.countElements()*4 < n {
			h.spillArray(t)
			h.setInDict(t, Int(int64(n+1)), v)
			return
		}
		capacity := max(4, 2*int(t.Cap))
		for capacity < end {
			capacity *= 2
		}
		h.resizeArray(t, capacity, t.Kind)
	}
	if kind == Mixed {
		kind = TagNil
	}
	h.allowTag(t, kind)
	t.put(n, v)
	h.barrier(&t.Header, v)
	for i := n; i < end && t.Flags&Sparse != 0; i++ {
		// The new key may have a cleared entry, which CursorAfter must not find.
		if e := t.dict().findBits(Int(int64(i+1)), HashBits(uint64(i+1))); e != nil {
			if i > n {
				t.put(i, e.Value())
				h.barrier(&t.Header, e.Value())
			}
			e.kill()
		}
	}
	t.Len = uint32(end)
	if taken := end - n - 1; taken > 0 && int(t.dict().used) <= 2*taken+16 {
		t.recheckSparse()
	}
}

func (t *Table) countElements() int {
	if t.Kind != Mixed {
		return int(t.Len)
	}
	return int(t.Len) - bytes.Count(bytesAt(t.Array-Addr(t.Len), int(t.Len)), []byte{byte(TagNil)})
}

// spillArray moves a mostly empty array, such as a queue's, to the dictionary.
// The elements before the first hole stay.
func (h *Heap) spillArray(t *Table) {
	h.Settle(t)
	keep := 0
	for !t.Element(keep).IsNil() {
		keep++
	}
	old := *t
	run := h.allocGrowing(AddrOf(t), arrayExtent(max(keep, 1), Mixed))
	h.rebuildDict(t, 3*(h.countKeys(t)+t.countElements()+1)/2)
	t.Array, t.Len, t.Cap = run, uint32(keep), uint32(max(keep, 1))
	t.Flags |= Sparse
	for i := range int(old.Len) {
		if v := old.storedElement(i); i < keep {
			t.put(i, v)
		} else if !v.IsNil() {
			t.dict().insert(Int(int64(i+1)), HashBits(uint64(i+1)), v)
		}
	}
	e := arrayExtent(int(old.Cap), Mixed)
	h.discard(old.Array-Addr(e.before), e.size())
}

// SetList does t[first+1+i] = values[i], as a constructor does: nils keep
// their places, so that the length has the reference interpreter's borders.
func (h *Heap) SetList(t *Table, first int, values []Value) {
	if len(values) == 0 {
		return
	}
	if first > int(t.Len) || t.Flags&Sparse != 0 || t.Kind == Veiled {
		for i, v := range values {
			h.SetInt(t, int64(first+i+1), v)
		}
		return
	}
	end := first + len(values)
	if end > int(t.Cap) {
		h.resizeArray(t, max(end, 2*first), t.Kind)
	}
	kind := values[0].Tag
	for _, v := range values {
		if v.Tag != kind {
			kind = TagNil
		}
	}
	h.allowTag(t, kind)
	for i, v := range values {
		t.put(first+i, v)
		h.barrier(&t.Header, v)
	}
	t.Len = max(t.Len, uint32(end))
}

// Length returns a border of t.
func (t *Table) Length() int64 {
	if t.Kind < Mixed || t.Len == 0 || t.Kind == Mixed && *TagAt(t.Array, uintptr(t.Len-1)) != TagNil {
		return int64(t.Len)
	}
	return t.borderBeforeHole()
}

// borderBeforeHole finds a border of an array that may end in nil. In a short one
// it is the border that the reference interpreter's search finds. The array is
// cut there if nothing follows, so that the next call is quick.
func (t *Table) borderBeforeHole() int64 {
	const searched = 32
	empty := func(key uint32) bool { return t.Element(int(key - 1)).IsNil() }
	last := t.Len
	for last > 0 && empty(last) {
		last--
	}
	if t.Len <= searched && last < t.Len-1 {
		low, high := uint32(0), t.Len
		for high-low > 1 {
			if mid := (low + high) / 2; empty(mid) {
				high = mid
			} else {
				low = mid
			}
		}
		if low != last {
			return int64(low)
		}
	}
	t.Len = last
	return int64(last)
}

// MoveElements copies n elements of t's array from index from to index to,
// counting from zero. Both ranges lie below t.Len.
func (h *Heap) MoveElements(t *Table, to, from, n int) {
	if to < from {
		h.rewind(t, Cursor(to), Cursor(from+n), Cursor(from-to))
	}
	copy(bytesAt(t.Array+Addr(8*to), 8*n), bytesAt(t.Array+Addr(8*from), 8*n))
	if t.Kind >= Mixed {
		copy(bytesAt(t.Array-Addr(to+n), n), bytesAt(t.Array-Addr(from+n), n))
	}
}
