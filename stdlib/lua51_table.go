package stdlib

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// The functions that Lua 5.1 shares with 5.4 ignore metamethods there; see list.

func adaptTable51(m *interp.Machine, _ *Config, t *gcrt.Table) {
	removeFields(m, t, "pack", "unpack")
	setExports(m, t, []export{
		{"foreach", tableForEach, interp.BuiltinNone},
		{"foreachi", tableForEachI, interp.BuiltinNone},
		{"getn", func(m *interp.Machine) int { return m.Return(gcrt.Int(m.CheckTable(1).Length())) }, interp.BuiltinNone},
		{"insert", tableInsert51, interp.BuiltinInsert},
		{"maxn", tableMaxN, interp.BuiltinNone},
		{"remove", tableRemove51, interp.BuiltinRemove},
		{"setn", tableSetN, interp.BuiltinNone},
	})
	for _, e := range [...]export{{name: "table.new", fn: tableNew}, {name: "table.clear", fn: tableClear}} {
		m.SetField(Preload(m), e.name, m.NewFunction(installInTable, interp.BuiltinNone, t.Value(), m.NewFunction(e.fn, e.builtin),
			m.NewString(e.name[len("table."):]).Value()))
	}
}

// installInTable is the loader of a function that LuaJIT adds to the table
// library when it is required. Its upvalues are the library, the function and its name.
func installInTable(m *interp.Machine) int {
	callee := m.Callee()
	m.Set(callee.Upvalue(0).Table(), callee.Upvalue(2), callee.Upvalue(1))
	return m.Return(callee.Upvalue(1))
}

func tableNew(m *interp.Machine) int {
	return m.Return(presizedTable(m, max(m.CheckInt(1), 0), max(m.CheckInt(2), 0)))
}

func tableClear(m *interp.Machine) int {
	t := m.CheckTable(1)
	work := meter{m: m}
	for i := int64(t.Len); i > 0; i-- {
		work.add(interp.ValueWork)
		m.SetInt(t, i, gcrt.Nil)
	}
	for key, _, c := m.Advance(t, 0); !key.IsNil(); key, _, c = m.Advance(t, c) {
		work.add(interp.ValueWork)
		m.Set(t, key, gcrt.Nil)
	}
	return 0
}

func tableSetN(m *interp.Machine) int {
	m.CheckTable(1)
	m.Errorf("'setn' is obsolete")
	return 0
}

func tableMaxN(m *interp.Machine) int {
	t, most, work := m.CheckTable(1), 0.0, meter{m: m}
	for key, _, c := m.Advance(t, 0); !key.IsNil(); key, _, c = m.Advance(t, c) {
		work.add(interp.ValueWork)
		if key.IsNumber() {
			most = max(most, key.Number())
		}
	}
	return m.Return(interp.Narrowed(most))
}

func tableForEach(m *interp.Machine) int {
	t, fn := m.CheckTable(1), m.CheckFunction(2)
	for key, v, c := m.Advance(t, 0); !key.IsNil(); key, v, c = m.Advance(t, c) {
		m.Poll()
		if result := m.Apply(fn, key, v); !result.IsNil() {
			return m.Return(result)
		}
	}
	return 0
}

func tableForEachI(m *interp.Machine) int {
	t, fn := m.CheckTable(1), m.CheckFunction(2)
	for i := range t.Length() {
		m.Poll()
		if result := m.Apply(fn, gcrt.Int(i+1), m.GetInt(t, i+1)); !result.IsNil() {
			return m.Return(result)
		}
	}
	return 0
}

// tableInsert51 takes any position.
func tableInsert51(m *interp.Machine) int {
	l := checkMutableList(m)
	if m.Size() != 3 {
		return tableInsert(m)
	}
	pos, end := int64(int32(m.CheckInt(2))), l.length()+1
	if pos < end {
		l.set(end, l.get(end-1))
		l.move(pos+1, l, pos, end-1-pos, descending)
	}
	l.set(pos, m.Arg(3))
	return 0
}

// tableRemove51 returns nothing for a position outside the list.
func tableRemove51(m *interp.Machine) int {
	last := m.CheckTable(1).Length()
	if pos := m.OptInt(2, last); pos < 1 || pos > last {
		return 0
	}
	return tableRemove(m)
}
