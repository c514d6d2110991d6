package luajitgo

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib"
)

// seal closes every way by which one script could change what another sees.
// Scripts get views of the libraries; package.loaded keeps the tables
// themselves, where error messages find the functions' names.
func (s *State) seal() {
	m := s.m
	refuse := stdlib.NewRefusal(m)
	views := m.NewTable(0, 8)
	m.SetField(m.Globals, "package", gcrt.Nil)
	for name, library, c := m.Advance(m.Loaded, 0); !name.IsNil(); name, library, c = m.Advance(m.Loaded, c) {
		view := gcrt.Bool(false) // of the globals and of package
		if library.Table() != m.Globals && !m.Get(m.Globals, name).IsNil() {
			view = s.newView(library, refuse)
			m.Set(m.Globals, name, view)
		}
		m.Set(views, name, view)
	}
	if meta := m.MetatableOf(m.NewString("").Value()); meta != 0 {
		m.SetField(gcrt.At[gcrt.Table](meta), "__metatable", gcrt.Bool(false))
	}
	if require := m.Field(m.Globals, "require"); !require.IsNil() {
		m.SetField(m.Globals, "require", m.NewFunction(sealedRequire, interp.BuiltinNone, require, views.Value()))
	}
	if rawset := m.Field(m.Globals, "rawset"); !rawset.IsNil() {
		m.SetField(m.Globals, "rawset", m.NewFunction(sealedRawSet, interp.BuiltinNone))
	}
	s.natives[nativeLoad], s.natives[nativeLoadString] = m.Field(m.Globals, "load"), m.Field(m.Globals, "loadstring")
}

// newView returns an empty table that reads as library, and refuses changes.
func (s *State) newView(library, refuse gcrt.Value) gcrt.Value {
	m := s.m
	view, meta := m.NewTable(0, 0), m.NewTable(0, 4)
	m.SetField(meta, "__index", library)
	m.SetField(meta, "__newindex", refuse)
	m.SetField(meta, "__pairs", m.NewFunction(pairsOfView, interp.BuiltinNone, library))
	m.SetField(meta, "__metatable", gcrt.Bool(false))
	m.SetMetatable(view, meta)
	return view.Value()
}

// pairsOfView keeps the library in an upvalue, since a loop's state is visible.
func pairsOfView(m *interp.Machine) int {
	return m.Return(m.NewFunction(func(m *interp.Machine) int {
		library := m.Callee().Upvalue(0).Table()
		cursor, ok := m.CursorAfter(library, m.Arg(2))
		if !ok {
			m.Errorf("invalid key to 'next'")
		}
		key, v, _ := m.Advance(library, cursor)
		m.Push(key)
		m.Push(v)
		return 2
	}, interp.BuiltinNone, m.Callee().Upvalue(0)))
}

func sealedRawSet(m *interp.Machine) int {
	t, key, v := m.CheckTable(1), m.CheckAny(2), m.CheckAny(3)
	stdlib.CheckWritable(m, t)
	m.RawSet(t, key, v)
	return m.Return(t.Value())
}

func sealedRequire(m *interp.Machine) int {
	name, callee := m.CheckString(1), m.Callee()
	if view := m.Get(callee.Upvalue(1).Table(), m.Arg(1)); view.Truthy() {
		return m.Return(view)
	} else if !view.IsNil() {
		m.Errorf("module '%s' is not available in a sandbox", name)
	}
	m.Insert(1, callee.Upvalue(0))
	return m.Forward(interp.AllResults)
}
