package gcrt

// Handle names a Go value that an object owns. It is freed with the object.
type Handle uint32

// NoHandle is no object's handle. Its Go value is nil.
const NoHandle Handle = 0

// Release is a Go value that is called as its handle is freed. It must not use the heap.
type Release func()

type handleEntry struct {
	owner Addr // zero when free
	data  any
}

func (e *handleEntry) release() {
	if release, ok := e.data.(Release); ok {
		release()
	}
	*e = handleEntry{}
}

// handleBytes is what a handle takes of the cap, with the slack of its lists.
const handleBytes = 64

type handleTable struct {
	entries []handleEntry
	free    []Handle
	young   []Handle // made since the last collection
}

func (h *Heap) newHandle(owner Addr, data any) Handle {
	t := &h.handles
	id := Handle(len(t.entries))
	if n := len(t.free); n > 0 {
		id, t.free = t.free[n-1], t.free[:n-1]
		t.entries[id] = handleEntry{owner, data}
	} else {
		old := t.entries
		if t.entries = append(old, handleEntry{owner, data}); len(old) == cap(old) {
			clear(old) // the heap keeps its starting table, which must not keep these
		}
	}
	t.young = append(t.young, id)
	h.Charge(handleBytes)
	return id
}

// Data returns the Go value behind id.
func (h *Heap) Data(id Handle) any { return h.handles.entries[id].data }

// EachHandle calls f with every handle's owner and Go value. Owners may be
// garbage that no collection has found yet.
func (h *Heap) EachHandle(f func(owner Value, data any)) {
	for _, e := range h.handles.entries {
		if e.owner != 0 {
			f(objectValue(e.owner), e.data)
		}
	}
}

func (h *Heap) sweepHandles(major bool) {
	t := &h.handles
	sweep := func(id Handle) {
		if e := &t.entries[id]; e.owner != 0 && !h.Marked(e.owner) {
			e.release()
			t.free = append(t.free, id)
			h.Charge(-handleBytes)
		}
	}
	if major {
		for id := range t.entries {
			sweep(Handle(id))
		}
	} else {
		for _, id := range t.young {
			sweep(id)
		}
	}
	t.young = t.young[:0]
}

func objectValue(a Addr) Value { return Value{uint64(a), At[Header](a).Tag} }
