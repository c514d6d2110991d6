package gcrt

// The collector must hear of every reference that is stored into an object that
// it has traversed. Objects therefore hand out values, never places, and the
// setters in this file and those of tables include the barrier. Only two kinds of
// store bypass them: the interpreter's into a table, which [Heap.TableBarrier]
// follows, and those into the running thread, which [Heap.Touch] covers when the
// thread stops running. Machine code has its own copy of logStore.

// BindUpvalue makes u upvalue i of c.
func (engine Engine) BindUpvalue(c *Closure, i int, u *Upvalue) {
	h := engine.heap
	*c.cell(i) = AddrOf(u)
	h.barrier(&c.Header, Value{uint64(AddrOf(u)), TagUpvalue})
}

// Assign sets the variable u.
func (engine Engine) Assign(u *Upvalue, v Value) {
	h := engine.heap
	u.ref().Set(v)
	h.barrier(&u.Header, v)
}

// SetNativeUpvalue sets upvalue i of n, counting from zero.
func (h *Heap) SetNativeUpvalue(n *Native, i int, v Value) {
	n.upvalues()[i].Set(v)
	h.barrier(&n.Header, v)
}

// SetUserValue sets user value i of u, counting from zero.
func (h *Heap) SetUserValue(u *Userdata, i int, v Value) {
	u.values()[i].Set(v)
	h.barrier(&u.Header, v)
}

// SetUserdataMetatableOnly is [Heap.SetUserdataMetatable] for a userdata that is
// never to be finalized.
func (h *Heap) SetUserdataMetatableOnly(u *Userdata, meta *Table) {
	u.Meta = AddrOf(meta)
	if meta != nil {
		meta.Flags |= SharedMeta
		h.barrier(&u.Header, meta.Value())
	}
}

// SetConstant sets value i of p's constants and children.
func (engine Engine) SetConstant(p *Proto, i int, v Value) {
	h := engine.heap
	p.values()[i].Set(v)
	h.barrier(&p.Header, v)
}

// SetStackSlot sets a slot in the stack of t, which need not be running.
func (h *Heap) SetStackSlot(t *Thread, slot *Value, v Value) {
	slot.Set(v)
	h.Touch(t)
}

// TableBarrier must follow a store of v into a slot or an element of t.
func (h *Heap) TableBarrier(t *Table, v Value) { h.barrier(&t.Header, v) }

// Touch tells the collector that a thread's stack or fields have changed.
func (h *Heap) Touch(t *Thread) {
	if t.GC&Armed != 0 {
		h.logStore(&t.Header, 0)
	}
}

func (h *Heap) barrier(o *Header, v Value) {
	if o.GC&Armed != 0 && v.Tag >= TagString {
		h.logStore(o, v.Addr())
	}
}

func (h *Heap) logStore(o *Header, stored Addr) {
	if o.GC&LogValues == 0 {
		o.GC &^= Armed
		stored = AddrOf(o) | LogObject
	}
	h.logSpace[h.logged()] = stored
	if h.log += 8; h.log == h.logEnd {
		h.DrainLog()
	}
}

func (h *Heap) logged() int { return logEntries - int(h.logEnd-h.log)/8 }

// maxDirty is how many objects a script may store into between two steps of a cycle.
const maxDirty = 4096

// DrainLog turns the barrier's log into marking work.
func (h *Heap) DrainLog() {
	entries := h.logSpace[:h.logged()]
	h.log = h.logEnd - logEntries*8
	if h.phase == unmarking || h.phase == idle && !h.generational {
		return
	}
	before := len(h.gray)
	for _, e := range entries {
		switch a := e &^ LogObject; {
		case e == a:
			h.mark(a, At[Header](a).Tag)
		case !h.Marked(a):
			if At[Header](a).Tag == TagThread { // see traverseOpenUpvalue
				h.mark(a, TagThread)
			}
		case h.phase == idle:
			h.gray = append(h.gray, e)
		default:
			h.dirty.push(a)
		}
	}
	if h.dirty.len() > maxDirty && !h.stopped {
		h.threshold = 0
		h.checkThreshold()
	}
	for len(h.gray) > max(before, listChunk) {
		last := len(h.gray) - 1
		h.spilled.push(h.gray[last])
		h.gray = h.gray[:last]
	}
}
