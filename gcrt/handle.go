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
	entries list[handleEntry]
	free    list[Handle]
	young   list[Handle] // made since the last collection
	// swept counts the entries, or in a minor collection the young ones, that the
	// sweep has passed.
	swept int
}

func (h *Heap) newHandle(owner Addr, data any) Handle {
	t := &h.handles
	id := Handle(t.entries.len())
	if t.free.len() > 0 {
		id = t.free.pop()
		*t.entries.at(int(id)) = handleEntry{owner, data}
	} else {
		old := t.entries.head
		t.entries.push(handleEntry{owner, data})
		if cap(t.entries.head) != cap(old) {
			clear(old) // the heap keeps its starting table, which must not keep these
		}
	}
	t.young.push(id)
	h.Charge(handleBytes)
	if h.phase >= clearingKeys { // or the sweep would take it for dead
		h.Mark(objectValue(owner))
	}
	return id
}

// Data returns the Go value behind id.
func (h *Heap) Data(id Handle) any { return h.handles.entries.at(int(id)).data }

// EachHandle calls f with every handle's owner and Go value. Owners may be
// garbage, so f must not hand them to a script.
func (h *Heap) EachHandle(f func(owner Value, data any)) {
	for i := range h.handles.entries.len() {
		if e := h.handles.entries.at(i); e.owner != 0 {
			f(objectValue(e.owner), e.data)
		}
	}
}

func (h *Heap) sweepHandles() (done bool) {
	t := &h.handles
	count := t.young.len()
	if h.major {
		count = t.entries.len()
	}
	for ; t.swept < count && !h.spent(); t.swept++ {
		id := Handle(t.swept)
		if !h.major {
			id = *t.young.at(t.swept)
		}
		if e := t.entries.at(int(id)); e.owner != 0 && !h.Marked(e.owner) {
			e.release()
			t.free.push(id)
			h.Charge(-handleBytes)
			h.work += 128
		}
		h.work += 64
	}
	return t.swept == count
}

func objectValue(a Addr) Value { return Value{uint64(a), At[Header](a).Tag} }
