package jit

import (
	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// An exit names a slot in 16 bits.
const _ = int16(2 * interp.TraceSlots)

// restore turns the registers that machine code saved at e into the
// interpreter's state: sunk objects, slots, inlined frames, base and PC.
func (j *JIT) restore(e *exit) {
	m := j.m
	if e.Sunk != nil {
		j.makeSunk(e)
	}
	base := m.Base
	for _, s := range e.Slots {
		at := base + offset(ir.Slot(s.Slot))
		if tag := j.read(e, s.Tag); s.Link {
			*interp.LinkOf(at + gcrt.ValueSize) = interp.Link(tag)
		} else {
			gcrt.At[gcrt.Value](at).Tag = gcrt.Tag(tag)
		}
		gcrt.At[gcrt.Value](at).Bits = j.read(e, s.Bits)
	}
	if e.Top != ir.NoTop {
		m.Top = base + offset(e.Top)
	}
	m.Base, m.PC = base+offset(e.Base), gcrt.Addr(e.PC)
	if m.Counting() {
		m.Count(int64(e.Uncounted))
	}
}

// makeSunk allocates and fills e's sunk objects, and lists them in j.objects.
func (j *JIT) makeSunk(e *exit) {
	j.objects = j.objects[:0]
	locations := e.Sunk.Fields
	for i := range e.Sunk.Objects {
		o := &e.Sunk.Objects[i]
		if o.IsView {
			j.objects = append(j.objects, j.restoreView(e, o, locations))
		} else {
			j.objects = append(j.objects, j.m.AllocRaw(int(o.Size)))
		}
		locations = locations[len(o.Fields):]
	}
	locations = e.Sunk.Fields
	for i, object := range j.objects {
		if o := &e.Sunk.Objects[i]; o.IsView {
			locations = locations[len(o.Fields):]
			continue
		}
		for _, f := range e.Sunk.Objects[i].Fields {
			switch at, bits := object+gcrt.Addr(f.Offset), f.Stored(locations[0].Type(), j.read(e, locations[0])); f.Width {
			case 1:
				*gcrt.At[uint8](at) = uint8(bits)
			case 2:
				*gcrt.At[uint16](at) = uint16(bits)
			case 4:
				*gcrt.At[uint32](at) = uint32(bits)
			default:
				*gcrt.At[uint64](at) = bits
			}
			locations = locations[1:]
		}
	}
}

func (j *JIT) read(e *exit, l backend.Location) uint64 {
	if l.Kind() == backend.AtIndex {
		return uint64(l.Index())
	}
	return j.readPlace(e, l)
}

func (j *JIT) readPlace(e *exit, l backend.Location) uint64 {
	switch l.Kind() {
	case backend.AtRegister:
		return j.m.Registers[l.Index()]
	case backend.AtSpill:
		return j.m.Spills[l.Index()]
	case backend.AtConstant:
		return (*e.Constants)[l.Index()]
	case backend.AtObject:
		i, inner := l.Object()
		return uint64(j.objects[i]) + uint64(inner)
	case backend.AtBase:
		return uint64(j.m.Base)
	}
	return 0
}

// inherit starts a side trace in the state of its parent at e. Sunk objects are
// allocated again, for this trace to sink in its turn.
func (r *recorder) inherit(e *exit) {
	b, sunk := &r.b, e.Sunk
	if sunk == nil {
		sunk = new(backend.Sunk)
	}
	objects := make([]ir.Ref, len(sunk.Objects))
	valueAt := func(l backend.Location) ir.Ref {
		switch l.Kind() {
		case backend.AtRegister, backend.AtSpill:
			return b.Inherit(l.Type(), uint64(l))
		case backend.AtConstant, backend.AtIndex:
			return b.As(l.Type(), b.Int(int64(r.j.read(e, l))))
		case backend.AtObject:
			i, inner := l.Object()
			return b.Inner(objects[i], inner)
		case backend.AtBase:
			return ir.Base
		}
		return ir.None
	}
	// The inherited values come first, so that they are older than the objects.
	takeOver := func(l backend.Location) {
		if l.Kind() == backend.AtRegister || l.Kind() == backend.AtSpill {
			valueAt(l)
		}
	}
	for _, s := range e.Slots {
		takeOver(s.Tag)
		takeOver(s.Bits)
	}
	for _, l := range sunk.Fields {
		takeOver(l)
	}
	for i := range objects {
		if sunk.Objects[i].IsView {
			objects[i] = r.allocView()
		} else {
			objects[i] = r.alloc(int(sunk.Objects[i].Size))
		}
	}
	for _, s := range e.Slots {
		slot, state := ir.Slot(s.Slot), slotState{tag: valueAt(s.Tag), bits: valueAt(s.Bits), dirty: true}
		if s.Link {
			state.link, state.tag = state.tag, r.tag(r.actual(slot).Tag)
		}
		*r.slot(slot) = state
		r.low = min(r.low, slot)
	}
	locations := sunk.Fields
	for i, object := range objects {
		for _, f := range sunk.Objects[i].Fields {
			b.Emit(ir.Inst{Op: ir.OpStore, Place: f.Place, A: object, C: valueAt(locations[0])})
			locations = locations[1:]
		}
	}
	r.top, r.stretch.done = e.Top, e.Uncounted
}
