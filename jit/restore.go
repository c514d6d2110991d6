package jit

import (
	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// restore turns the registers that machine code saved at e into the
// interpreter's state: sunk objects, slots, inlined frames, base and PC.
func (j *JIT) restore(e *exit) {
	m, s := j.m, &e.Snapshot
	j.objects = j.objects[:0]
	for i, fields := 0, e.Locations[2*len(s.Entries):]; i < len(s.Objects); i++ {
		o := &s.Objects[i]
		if o.IsView {
			j.objects = append(j.objects, j.restoreView(e, o, fields))
		} else {
			j.objects = append(j.objects, m.AllocRaw(int(o.Size)))
		}
		fields = fields[len(o.Fields):]
	}
	locations := e.Locations
	for i := range s.Entries {
		entry := &s.Entries[i]
		at := m.Base + offset(entry.Slot)
		if tag := j.read(e, locations[0]); entry.Link {
			*interp.LinkOf(at + gcrt.ValueSize) = interp.Link(tag)
		} else {
			gcrt.At[gcrt.Value](at).Tag = gcrt.Tag(tag)
		}
		gcrt.At[gcrt.Value](at).Bits = j.read(e, locations[1])
		locations = locations[2:]
	}
	for i, object := range j.objects {
		if s.Objects[i].IsView {
			locations = locations[len(s.Objects[i].Fields):]
			continue
		}
		for _, f := range s.Objects[i].Fields {
			switch at, bits := object+gcrt.Addr(f.Offset), j.read(e, locations[0]); f.Width {
			case 1:
				*gcrt.At[uint8](at) = uint8(bits)
			case 4:
				*gcrt.At[uint32](at) = uint32(bits)
			default:
				*gcrt.At[uint64](at) = bits
			}
			locations = locations[1:]
		}
	}
	if s.Top != ir.NoTop {
		m.Top = m.Base + offset(s.Top)
	}
	m.Base, m.PC = m.Base+offset(s.Base), gcrt.Addr(s.PC)
	if m.Counting() {
		m.Count(int64(s.Uncounted))
	}
}

func (j *JIT) read(e *exit, l backend.Location) uint64 {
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
	b, s := &r.b, &e.Snapshot
	inherited := map[backend.Location]ir.Ref{}
	for _, l := range e.Locations {
		if kind := l.Kind(); (kind == backend.AtRegister || kind == backend.AtSpill) && inherited[l] == ir.None {
			inherited[l] = b.Emit(ir.Inst{Op: ir.OpInherit, Type: l.Type(), Imm: uint64(l)})
		}
	}
	objects := make([]ir.Ref, len(s.Objects))
	for i := range objects {
		if s.Objects[i].IsView {
			objects[i] = r.allocView()
		} else {
			objects[i] = r.alloc(int(s.Objects[i].Size))
		}
	}
	locations := e.Locations
	next := func() ir.Ref {
		l := locations[0]
		locations = locations[1:]
		switch l.Kind() {
		case backend.AtConstant:
			return b.As(l.Type(), b.Int(int64((*e.Constants)[l.Index()])))
		case backend.AtObject:
			i, inner := l.Object()
			return b.Inner(objects[i], inner)
		case backend.AtBase:
			return ir.Base
		}
		return inherited[l]
	}
	for _, entry := range s.Entries {
		state := slotState{tag: next(), bits: next(), dirty: true}
		if entry.Link {
			state.link, state.tag = state.tag, r.tag(r.actual(entry.Slot).Tag)
		}
		*r.slot(entry.Slot) = state
		r.low = min(r.low, entry.Slot)
	}
	for i, object := range objects {
		for _, f := range s.Objects[i].Fields {
			b.Emit(ir.Inst{Op: ir.OpStore, Place: f.Place, A: object, C: next()})
		}
	}
	r.top, r.stretch.done = s.Top, s.Uncounted
}
