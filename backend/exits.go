package backend

import (
	"slices"

	"github.com/luajitgo/luajitgo/ir"
)

// exit returns the exit of in, with the values where they are now.
func (a *Allocator) exit(in *ir.Inst) *Exit {
	shared := a.lastExit != nil && a.lastSnap == in.Snap
	if shared && a.lastExit.Reason == in.Reason && a.lastExit.Hoisted == in.Hoisted {
		return a.lastExit
	}
	s := &a.t.Snapshots[in.Snap]
	n := len(a.out.Exits)
	if n == len(a.exits) {
		a.exits = append(a.exits, new(Exit))
	}
	e := a.exits[n]
	*e = Exit{Position: s.Position, Constants: a.constants, Number: a.firstExit + n,
		Reason: in.Reason, Hoisted: in.Hoisted, InLoop: a.out.Loops}
	start := len(a.slots)
	if shared {
		start, e.Sunk = a.starts[n-1], a.lastExit.Sunk
	} else {
		for _, entry := range s.Entries {
			a.slots = append(a.slots, SlotPlace{int16(entry.Slot), entry.Link, a.location(s, entry.Tag), a.location(s, entry.Bits)})
		}
		e.Sunk = a.sunk(s)
	}
	e.Slots, a.starts = a.slots[start:], append(a.starts, start)
	a.out.Exits = a.exits[:n+1]
	a.lastExit, a.lastSnap = e, in.Snap
	return e
}

func (a *Allocator) sunk(s *ir.Snapshot) *Sunk {
	if len(s.Objects) == 0 {
		return nil
	}
	count := 0
	for _, o := range s.Objects {
		count += len(o.Fields)
	}
	sunk := &Sunk{Objects: s.Objects, Fields: make([]Location, 0, count)}
	for _, o := range s.Objects {
		for _, f := range o.Fields {
			sunk.Fields = append(sunk.Fields, a.location(s, f.Value))
		}
	}
	return sunk
}

// keepSlots moves the exits' slots out of the allocator's own memory.
func (a *Allocator) keepSlots() {
	kept := slices.Clone(a.slots)
	for i, e := range a.out.Exits {
		e.Slots = kept[a.starts[i]:][:len(e.Slots)]
	}
}

func (a *Allocator) location(s *ir.Snapshot, r ir.Ref) Location {
	in, p := a.t.At(r), &a.places[r]
	switch {
	case r == ir.None:
		return 0
	case r == ir.Base:
		return locate(AtBase, 0, ir.Int)
	case in.Op == ir.OpConst && in.Imm < 1<<(32-locationShift):
		return locate(AtIndex, int(in.Imm), in.Type)
	case in.Op == ir.OpConst:
		if p.constant == 0 {
			*a.constants = append(*a.constants, in.Imm)
			p.constant = int32(len(*a.constants))
		}
		return locate(AtConstant, int(p.constant-1), in.Type)
	case in.Op == ir.OpSunk:
		i := slices.IndexFunc(s.Objects, func(o ir.Object) bool { return o.ID == in.Key })
		return locate(AtObject, int(in.Offset)<<objectIndexBits|i, ir.Int)
	case p.inReg:
		return locate(AtRegister, int(p.reg), in.Type)
	}
	return locate(AtSpill, int(p.spill-1), in.Type)
}
