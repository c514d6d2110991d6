package interp

import (
	"math"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
)

// In Lua 5.1 and 5.5 a vararg function has a local after its parameters: "arg",
// or the name after the dots. It holds a table only if the function needs one.

// VarargLocal is the C of OpVarargPrep: what it puts in that local, which is R[A].
type VarargLocal uint16

// The things that OpVarargPrep can put there.
const (
	VarargNoLocal VarargLocal = iota
	VarargNil
	VarargTable
)

func (t *translator) varargPrep(in *Inst) {
	local := VarargNil
	if p := t.source; p.Dialect == frontend.Lua54 {
		local = VarargNoLocal
	} else if p.NeedsArg || p.VarargTable {
		local = VarargTable
	}
	in.Base, in.A, in.C = OpVarargPrep, reg(int(t.source.NumParams)), uint16(local)
}

// Pack returns a table of the values, with their count as its field n.
func (m *Machine) Pack(values []gcrt.Value) gcrt.Value {
	t := m.NewTable(len(values), 1)
	m.SetList(t, 0, values)
	m.SetField(t, "n", gcrt.Int(int64(len(values))))
	return t.Value()
}

// maxVarargs bounds the field n of a vararg table.
const maxVarargs = math.MaxInt32 / 2

// unpackVarargs is OpVarargTable.
func (m *Machine) unpackVarargs(in *Inst) {
	n := gcrt.Nil
	table := m.register(in.B).Get()
	if table.Tag == gcrt.TagTable { // unless the debug library has replaced it
		n = m.Field(table.Table(), "n")
	}
	if n.Tag != gcrt.TagInt || n.Bits > maxVarargs {
		m.RuntimeError("vararg table has no proper 'n'")
	}
	want := int64(in.C) - 1
	if want < 0 {
		want = n.Int()
		m.Spend(SlotWork * Work(min(want, MaxStack)))
		m.ensure(m.Base + gcrt.Addr(in.A) + gcrt.Addr(want)*slotSize)
	}
	m.Top = m.Base + gcrt.Addr(in.A)
	for i := range want {
		if slot(m.Top).Tag = gcrt.TagNil; i < n.Int() {
			slot(m.Top).Set(m.GetInt(table.Table(), i+1))
		}
		m.Top += slotSize
	}
}

// varargField returns a field of the vararg table that was not made.
func varargField(extra []gcrt.Value, key gcrt.Value) gcrt.Value {
	if i, ok := exactInteger(key); ok && uint64(i-1) < uint64(len(extra)) {
		return extra[i-1].Get()
	}
	if key.Tag == gcrt.TagString && key.Str().View() == "n" {
		return gcrt.Int(int64(len(extra)))
	}
	return gcrt.Nil
}
