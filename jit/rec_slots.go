package jit

import (
	"slices"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// value is a Lua value in the trace, and what it is in this run. It is typed if
// its tag is a constant; then its payload has that type, or is None if the tag
// has no payload. An untyped value's payload is an Int.
type value struct {
	tag, bits ir.Ref
	now       gcrt.Value
}

// slotState is what the trace knows of a slot. The zero state is nothing.
type slotState struct {
	tag, bits ir.Ref
	// link is the whole second word of a slot that opens a frame, if it is dirty.
	link ir.Ref
	// dirty says that the stack does not have the value yet.
	dirty bool
}

// slotBias makes room for the slots below zero: the function and its varargs.
const slotBias = 512

func (r *recorder) slot(s ir.Slot) *slotState {
	if n := int(s+slotBias) + 1; n > len(r.slots) {
		old := len(r.slots)
		r.slots = slices.Grow(r.slots, n-old)[:n]
		clear(r.slots[old:])
	}
	return &r.slots[s+slotBias]
}

func (r *recorder) register(operand uint16) ir.Slot { return r.base + ir.Slot(operand/gcrt.ValueSize) }

func (r *recorder) address(s ir.Slot) gcrt.Addr { return r.thread.Stack + r.zero + offset(s) }

func (r *recorder) slotAt(a gcrt.Addr) ir.Slot {
	return ir.Slot(int64(a-r.address(0)) / gcrt.ValueSize)
}

func (r *recorder) actual(s ir.Slot) gcrt.Value { return gcrt.At[gcrt.Value](r.address(s)).Get() }

// pointer returns the address of a slot.
func (r *recorder) pointer(s ir.Slot) ir.Ref { return r.b.Inner(ir.Base, int32(offset(s))) }

func (r *recorder) address64(a gcrt.Addr) ir.Ref { return r.b.Int(int64(a)) }

func (r *recorder) tag(t gcrt.Tag) ir.Ref { return r.b.Int(int64(t)) }

func payloadType(t gcrt.Tag) ir.Type {
	if t == gcrt.TagFloat {
		return ir.Float
	}
	return ir.Int
}

// hold makes an object a constant of the trace.
func (r *recorder) hold(v gcrt.Value) {
	list := &r.trace.weak
	if v.Tag == gcrt.TagString {
		list = &r.trace.strings
	}
	if !slices.Contains(*list, v.Addr()) {
		*list = append(*list, v.Addr())
	}
	r.name(v.Addr(), func() string {
		if v.Tag == gcrt.TagString {
			return `"` + v.Str().View()[:min(v.Str().Len(), 20)] + `"`
		}
		return "<" + v.Tag.TypeName() + ">"
	})
}

func (r *recorder) constant(v gcrt.Value) value {
	if v.Tag.IsObject() {
		r.hold(v)
	}
	if !v.Tag.HasPayload() {
		return value{r.tag(v.Tag), ir.None, v}
	}
	return value{r.tag(v.Tag), r.b.As(payloadType(v.Tag), r.b.Int(v.Int())), v}
}

func (r *recorder) boolean(b bool) value { return r.constant(gcrt.Bool(b)) }

// result returns a typed value whose actual payload nothing will ask for.
func (r *recorder) result(t gcrt.Tag, bits ir.Ref) value {
	return value{r.tag(t), bits, gcrt.Value{Tag: t}}
}

func (r *recorder) isTyped(v value) bool { return r.b.IsConst(r.b.Known(v.tag)) }

func (r *recorder) isConstant(v value) bool {
	return r.isTyped(v) && (v.bits == ir.None || r.b.IsConst(r.b.Known(v.bits)))
}

// typed guards that v keeps its type.
func (r *recorder) typed(v value) value {
	r.guardEq(v.tag, int64(v.now.Tag), ir.ReasonType)
	if v.tag = r.tag(v.now.Tag); !v.now.Tag.HasPayload() {
		v.bits = ir.None
	} else {
		v.bits = r.b.As(payloadType(v.now.Tag), r.b.Known(v.bits))
	}
	return v
}

// same guards that v stays the very value that it is, which is not a float.
func (r *recorder) same(v value, reason ir.Reason) value {
	if v = r.typed(v); v.bits != ir.None {
		r.guard(ir.Eq, v.bits, r.constant(v.now).bits, reason)
	}
	return r.constant(v.now)
}

// fetch loads a value whose tag has been loaded, and whose payload is at base,
// index and place. It guards the type unless that keeps changing here.
func (r *recorder) fetch(tag, base, index ir.Ref, place ir.Place, now gcrt.Value) value {
	load := ir.Inst{Op: ir.OpLoad, Type: ir.Int, A: base, B: index, Place: place}
	if r.b.IsConst(tag) || !r.polymorphic(ir.ReasonType) {
		r.guardEq(tag, int64(now.Tag), ir.ReasonType)
		if tag, load.Type = r.tag(now.Tag), payloadType(now.Tag); !now.Tag.HasPayload() {
			return value{tag, ir.None, now}
		}
	}
	return value{tag, r.b.Emit(load), now}
}

// loadValue loads a gcrt.Value at base+at.
func (r *recorder) loadValue(base ir.Ref, at int32, tags, payloads ir.Class, now gcrt.Value) value {
	tag := r.load(base, ir.Place{Class: tags, Width: 1, Offset: at + gcrt.ValueTag})
	return r.fetch(tag, base, ir.None, ir.Place{Class: payloads, Width: 8, Offset: at}, now)
}

func (r *recorder) storeValue(base ir.Ref, at int32, tags, payloads ir.Class, v value) {
	r.store(base, ir.Place{Class: payloads, Width: 8, Offset: at}, v.bits)
	r.store(base, ir.Place{Class: tags, Width: 1, Offset: at + gcrt.ValueTag}, v.tag)
}

// get returns the value in a slot.
func (r *recorder) get(s ir.Slot) value {
	now := r.actual(s)
	if state := r.slot(s); state.tag != ir.None {
		v := value{r.b.Known(state.tag), r.b.Known(state.bits), now}
		if r.b.IsConst(v.tag) {
			return r.typed(v)
		}
		return v
	}
	v := r.loadValue(ir.Base, int32(offset(s)), ir.Stack, ir.Stack, now)
	*r.slot(s) = slotState{tag: v.tag, bits: v.bits}
	if t := r.trace; t.anchor != nil && t.anchor.kind == loopAnchor && !r.hasExec && s >= 0 && r.isTyped(v) {
		t.expects = append(t.expects, slotTag{int16(s), now.Tag})
	}
	return v
}

func (r *recorder) getTyped(s ir.Slot) value { return r.typed(r.get(s)) }

func (r *recorder) getRange(from, to ir.Slot) []value {
	values := make([]value, 0, max(to-from, 0))
	for s := from; s < to; s++ {
		values = append(values, r.get(s))
	}
	return values
}

func (r *recorder) set(s ir.Slot, v value) {
	r.need(s + 1)
	if state := r.slot(s); state.tag != v.tag || state.bits != v.bits || state.link != ir.None {
		*state = slotState{tag: v.tag, bits: v.bits, dirty: true}
	}
}

// forget drops the slots from s up, which are dead.
func (r *recorder) forget(s ir.Slot) { r.slots = r.slots[:min(int(s+slotBias), len(r.slots))] }

// operand returns RK(c).
func (r *recorder) operand(c uint16) value {
	if c&interp.ConstOperand != 0 {
		return r.constant(r.fn.Exec.Constant(int(c / gcrt.ValueSize)))
	}
	return r.get(r.register(c))
}

// capture returns the state for resuming at pc, in the running frame.
func (r *recorder) capture(pc gcrt.Addr) ir.Snapshot {
	r.namePC(pc)
	s := ir.Snapshot{Position: ir.Position{PC: uint64(pc), Base: r.base, Top: ir.NoTop, Uncounted: r.stretch.done}}
	if pc != r.pc {
		s.Uncounted += r.stretch.current
	}
	// Every slot below open is live, and others only if live has them.
	open, live := r.base, &interp.Registers{}
	if interp.InstAt(pc).ReadsTop() {
		if s.Top, open = r.top, r.top; r.top == ir.NoTop {
			open = maxTraceBase * 2
		}
	}
	if r.site != nil {
		live = r.fn.Live(r.fn.Index(pc))
	} else if interp.InstAt(pc).Base == interp.OpResume {
		open++
	}
	entries := r.entries[:0]
	for slot := r.low - 1; int(slot+slotBias) < len(r.slots); slot++ {
		if r.slots[slot+slotBias].dirty && (slot < max(open, r.base) || live.Has(int(slot-r.base))) {
			e, _ := r.entry(slot)
			entries = append(entries, e)
		}
	}
	if r.entries = entries; !slices.Equal(entries, r.shared) {
		r.shared = r.b.CopyEntries(entries)
	}
	s.Entries = r.shared
	return s
}

// entry returns a slot as a snapshot has it, if the stack lacks its value.
func (r *recorder) entry(slot ir.Slot) (ir.Entry, bool) {
	state := r.slot(slot)
	if !state.dirty {
		return ir.Entry{}, false
	}
	e := ir.Entry{Slot: slot, Tag: r.b.Known(state.tag), Bits: r.b.Known(state.bits)}
	if tag, ok := r.b.IntOf(e.Tag); ok && !gcrt.Tag(tag).HasPayload() {
		e.Bits = ir.None
	}
	if state.link != ir.None {
		e.Tag, e.Link = r.b.Known(state.link), true
	}
	return e, true
}

func (r *recorder) snapshot(pc gcrt.Addr) ir.SnapID { return r.b.AddSnapshot(r.capture(pc)) }

// flush brings the stack up to date for resuming at pc.
func (r *recorder) flush(pc gcrt.Addr) ir.Snapshot {
	s := r.capture(pc)
	for _, e := range s.Entries {
		r.storeEntry(e)
	}
	return s
}

func (r *recorder) storeEntry(e ir.Entry) {
	at, width := int32(offset(e.Slot)), uint8(1)
	if e.Link {
		width = 8
	}
	r.store(ir.Base, ir.Place{Class: ir.Stack, Width: 8, Offset: at}, e.Bits)
	r.store(ir.Base, ir.Place{Class: ir.Stack, Width: width, Offset: at + gcrt.ValueTag}, e.Tag)
}
