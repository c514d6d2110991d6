package gcrt

import (
	"hash/maphash"
	"math/bits"
	"unsafe"
)

// dict is a hash table that remembers the order of insertion. Its entries
// follow it; its buckets precede it, in reverse. Buckets and links hold an
// entry's offset from the dict, or zero. Clearing a key leaves its entry in
// place until the dict is rebuilt, so traversals go on undisturbed.
type dict struct {
	// cap is the number of buckets, and of entries too unless the dict is doubling.
	used, cap uint32
	progress
}

// Entry is a key and its value in a dictionary.
type Entry struct {
	Key, Bits   uint64
	KeyTag, Tag Tag
	// highHash is the part of the key's hash that tells a large dict's buckets apart.
	highHash uint16
	next     uint32
}

// deadKey marks a cleared entry whose key the collector no longer keeps.
const deadKey = TagFrame

// kill clears an entry for good. It stays in its chain, so it keeps its hash.
func (e *Entry) kill() { e.Bits, e.Tag, e.KeyTag = uint64(e.hash()), TagNil, deadKey }

func (e *Entry) hash() uint32 {
	switch e.KeyTag {
	case TagString:
		return e.key().Str().hash
	case deadKey:
		return uint32(e.Bits)
	}
	return HashBits(e.Key)
}

const maxDict = min(1<<27, largeDict<<16)

// HashMultiplier is the constant of [HashBits].
const HashMultiplier = 0x9E3779B97F4A7C15

// HashShift is the shift of [HashBits].
const HashShift = 36

// HashBits hashes a key that is not a string.
func HashBits(payload uint64) uint32 {
	return uint32((payload ^ payload>>32) * HashMultiplier >> HashShift)
}

// Value returns the entry's value.
func (e *Entry) Value() Value { return Value{e.Bits, e.Tag} }

func (e *Entry) key() Value { return Value{e.Key, e.KeyTag} }

func (t *Table) dict() *dict { return (*dict)(t.Slots.Pointer()) }

// EntryAt returns entry i of a dictionary if it has one, or nil.
func (t *Table) EntryAt(i uint32) *Entry {
	if d := t.dict(); i < d.used {
		return d.entry(int(i))
	}
	return nil
}

// FindShort returns a dictionary's entry for a short string, or nil.
func (t *Table) FindShort(key *String) *Entry { return t.dict().findBits(key.Value(), key.hash) }

// FindQuickly returns the entry of key in a table of DictShape, if there is one
// with a value. It also returns nil for the keys that need more than their payload
// compared: booleans, floats and long strings.
func (t *Table) FindQuickly(key Value) *Entry {
	hash := HashBits(key.Bits)
	if key.Tag == TagString && key.Str().IsShort() {
		hash = key.Str().hash
	} else if key.Tag != TagInt && key.Tag <= TagString {
		return nil
	}
	if e := t.dict().findBits(key, hash); e != nil && e.Tag != TagNil {
		return e
	}
	return nil
}

func (d *dict) entry(i int) *Entry {
	return (*Entry)(unsafe.Add(unsafe.Pointer(d), DictEntries+EntrySize*i))
}

func (d *dict) index(e *Entry) int { return int(AddrOf(e)-AddrOf(d)-DictEntries) / EntrySize }

func (d *dict) at(offset uint32) *Entry { return (*Entry)(unsafe.Add(unsafe.Pointer(d), offset)) }

func (d *dict) bucket(hash uint32) *uint32 { return d.bucketAt(hash & (d.cap - 1)) }

func (d *dict) bucketAt(i uint32) *uint32 {
	return (*uint32)(unsafe.Add(unsafe.Pointer(d), -4-4*int(i)))
}

func dictExtent(capacity int) extent { return extent{4 * capacity, DictEntries + EntrySize*capacity} }

func (d *dict) buffer() (Addr, int) {
	e := dictExtent(d.room())
	return AddrOf(d) - Addr(e.before), e.size()
}

func (d *dict) findBits(key Value, hash uint32) *Entry {
	for at := *d.bucket(hash); at != 0; {
		e := d.at(at)
		if e.Key == key.Bits && e.KeyTag == key.Tag {
			return e
		}
		at = e.next
	}
	return nil
}

// canonical clears the payload of a boolean key.
func canonical(key Value) Value {
	if !key.Tag.HasPayload() {
		key.Bits = 0
	}
	return key
}

func (h *Heap) hash(key Value) uint32 {
	if key.Tag != TagString {
		return HashBits(key.Bits)
	}
	return h.hashString(key.Str())
}

func (h *Heap) hashString(s *String) uint32 {
	if s.hash == 0 && !s.IsShort() {
		s.hash = uint32(maphash.String(h.strings.longSeed, s.View())) | 1<<31
	}
	return s.hash
}

func (h *Heap) find(d *dict, key Value) *Entry {
	key = canonical(key)
	return d.find(key, h.hash(key))
}

// find takes a canonical key.
func (d *dict) find(key Value, hash uint32) *Entry {
	if key.Tag != TagString || key.Str().IsShort() {
		return d.findBits(key, hash)
	}
	for at := *d.bucket(hash); at != 0; at = d.at(at).next {
		if e := d.at(at); e.KeyTag == TagString && e.key().Str().hash == hash && e.key().Str().View() == key.Str().View() {
			return e
		}
	}
	return nil
}

// findDead finds the entry of a key that was cleared during a traversal.
func (h *Heap) findDead(d *dict, key Value) *Entry {
	if !key.Tag.IsObject() {
		return nil
	}
	for at := *d.bucket(h.hash(key)); at != 0; at = d.at(at).next {
		if e := d.at(at); e.KeyTag == deadKey && e.Key == key.Bits {
			return e
		}
	}
	return nil
}

// insert adds an absent key to a dict with room.
func (d *dict) insert(key Value, hash uint32, v Value) {
	b, e := d.bucket(hash), d.entry(int(d.used))
	e.highHash = uint16(hash / largeDict)
	e.Key, e.KeyTag, e.Bits, e.Tag, e.next = key.Bits, key.Tag, v.Bits, v.Tag, *b
	*b = DictEntries + EntrySize*d.used
	d.used++
}

// setInDict stores under a key that belongs in neither the array nor a slot.
func (h *Heap) setInDict(t *Table, key, v Value) {
	key = canonical(key)
	hash := h.hash(key)
	if t.IsDict() {
		if e := t.dict().find(key, hash); e != nil {
			if e.Tag == TagNil {
				h.barrier(&t.Header, e.key())
			}
			e.Bits, e.Tag = v.Bits, v.Tag
			h.barrier(&t.Header, v)
			return
		}
	}
	if v.IsNil() {
		return
	}
	index := key.Tag == TagInt && key.Int() > 0
	full := !t.IsDict() || int(t.dict().used) == t.dict().room()
	if full && index && h.densify(t, key.Int()) {
		h.SetInt(t, key.Int(), v)
		return
	}
	if t.IsDict() && t.dict().cap >= largeDict {
		h.tendLargeDict(t, hash)
	} else if full {
		h.rebuildWithRoom(t)
	}
	if index {
		t.Flags |= Sparse
	} else if key.Tag == TagString {
		h.noteKey(key.Addr())
	}
	t.dict().insert(key, hash, v)
	if d := t.dict(); d.task() == copyingBuckets {
		*d.bucketAt(hash&(d.cap-1) + d.cap) = *d.bucket(hash)
	}
	h.barrier(&t.Header, key)
	h.barrier(&t.Header, v)
}

func (h *Heap) rebuildWithRoom(t *Table) {
	n := h.countKeys(t)
	if t.IsDict() && n < int(t.dict().used)/2 {
		n += n + 8 // keys come and go: more room means fewer rebuilds
	}
	h.rebuildDict(t, n+n/2+1)
}

// countKeys returns how many keys t has outside its array.
func (h *Heap) countKeys(t *Table) (n int) {
	if !t.IsDict() {
		return h.NumSlots(t)
	}
	for d, i := t.dict(), 0; i < int(d.used); i++ {
		if d.entry(i).Tag != TagNil {
			n++
		}
	}
	return n
}

// rebuildDict moves the keys outside t's array to a new dictionary with room
// for at least n, in their order.
func (h *Heap) rebuildDict(t *Table, n int) {
	if n > maxDict {
		panic(ErrMemory)
	}
	capacity := 1 << bits.Len(uint(max(n, 4)-1))
	d := At[dict](h.allocGrowing(AddrOf(t), dictExtent(capacity)))
	h.Settle(t)
	clear(bytesAt(AddrOf(d)-Addr(4*capacity), 4*capacity))
	*d = dict{cap: uint32(capacity)}
	t.Flags &^= Sparse
	if t.IsDict() {
		old := t.dict()
		for i := range int(old.used) {
			if e := old.entry(i); e.Tag != TagNil {
				d.insert(e.key(), e.hash(), e.Value())
				if e.KeyTag == TagInt && int64(e.Key) > 0 {
					t.Flags |= Sparse
				}
			}
		}
		h.discard(old.buffer())
	} else {
		for i, key := range h.Keys(t.Shape) {
			if v := t.Slot(i); !v.IsNil() {
				d.insert(At[String](key).Value(), At[String](key).hash, v)
			}
		}
		t.Shape = DictShape | t.Shape&Watched
	}
	t.Slots, t.SlotCap = AddrOf(d), 0
}

// denseSize returns the largest array that t's positive integers and key would
// leave more than half full. It reads one entry in stride of the first sparse,
// and above one errs on the high side.
func (t *Table) denseSize(key int64, sparse, stride int) (size int64) {
	// counts[b] is the number of keys in (2^(b-1), 2^b].
	var counts [33]int
	counts[bits.Len64(uint64(key-1))]++
	for i := 0; i < sparse; i += stride {
		if e := t.dict().sample(i, stride); e.Tag != TagNil && e.KeyTag == TagInt && e.Key-1 < maxArray {
			counts[bits.Len64(e.Key-1)] += stride + stride/8
		}
	}
	total := t.countElements()
	for b, n := range counts {
		if total += n; n > 0 && int64(total) > int64(1)<<b/2 {
			size = 1 << b
		}
	}
	return size
}

// densify grows t's array over key if that leaves it more than half full, and
// reports whether it did.
func (h *Heap) densify(t *Table, key int64) bool {
	sparse := 0
	if t.Flags&Sparse != 0 {
		sparse = int(t.dict().used)
	}
	if key > maxArray || key/2 > int64(t.Len)+int64(sparse) || sparse >= largeDict && t.denseSize(key, sparse, sparse/samples) < key {
		return false
	}
	size := t.denseSize(key, sparse, 1)
	if size < key {
		return false
	}
	h.Settle(t)
	// The key after the array must not stay in the dictionary.
	for sparse > 0 && !h.GetInt(t, size+1).IsNil() {
		size++
	}
	h.resizeArray(t, int(size), Mixed)
	fillTags(t.Array, int(t.Len), int(size), TagNil)
	t.Len = uint32(size)
	for i := range sparse {
		if e := t.dict().entry(i); e.KeyTag == TagInt && e.Key-1 < uint64(size) {
			if e.Tag != TagNil {
				t.put(int(e.Key-1), e.Value())
				h.barrier(&t.Header, e.Value())
			}
			e.kill()
		}
	}
	if sparse >= largeDict { // it is full, and would otherwise double
		h.rebuildWithRoom(t)
	} else if sparse > 0 {
		t.recheckSparse()
	}
	return true
}

// recheckSparse clears Sparse if the array has taken the last positive integer,
// so that a table filled from 2 on appends as quickly as any other.
func (t *Table) recheckSparse() {
	for d, i := t.dict(), 0; i < int(d.used); i++ {
		if e := d.entry(i); e.KeyTag == TagInt && int64(e.Key) > 0 {
			return
		}
	}
	t.Flags &^= Sparse
}
