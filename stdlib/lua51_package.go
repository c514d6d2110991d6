package stdlib

import (
	"path/filepath"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

func adaptPackage51(m *interp.Machine, c *Config, lib *gcrt.Table) {
	loaders := m.Field(lib, "searchers").Table()
	for i := range loaders.Length() {
		searcher := m.GetInt(loaders, i+1)
		m.SetInt(loaders, i+1, m.NewFunction(searchAsLoader, interp.BuiltinNone, searcher))
	}
	removeFields(m, lib, "searchers")
	m.SetField(lib, "loaders", loaders.Value())
	m.SetField(lib, "config", m.NewString(string(filepath.Separator)+"\n;\n?\n!\n-").Value())
	m.SetField(m.Globals, "require", m.NewFunction(require51, interp.BuiltinNone, lib.Value()))
	if !c.Sandbox {
		m.SetField(lib, "seeall", m.NewFunction(packageSeeAll, interp.BuiltinNone))
		m.SetField(m.Globals, "module", m.NewFunction(module, interp.BuiltinNone))
	}
}

// searchAsLoader calls the searcher in its upvalue. It returns the loader alone,
// or an excuse that starts its own line.
func searchAsLoader(m *interp.Machine) int {
	m.CheckString(1)
	found := m.Apply(m.Callee().Upvalue(0), m.Arg(1))
	if found.Tag == gcrt.TagString {
		found = m.Join([]gcrt.Value{m.NewString("\n\t").Value(), found}).Value()
	}
	return m.Return(found)
}

// loading is in package.loaded while a module loads, and stays if that fails.
var loading = gcrt.Value{Bits: 1, Tag: gcrt.TagLight}

func require51(m *interp.Machine) int {
	text := m.CheckString(1)
	m.SetSize(1)
	name, loaded := m.Arg(1), m.Loaded.Value()
	if module := m.Index(loaded, name); gcrt.RawEqual(module, loading) {
		m.Errorf("loop or previous error loading module '%s'", text)
	} else if module.Truthy() {
		return m.Return(module)
	}
	loader, _ := findLoader(m, name)
	m.Push(loader)
	m.SetIndex(loaded, name, loading)
	if module := m.Apply(loader, name); !module.IsNil() {
		m.SetIndex(loaded, name, module)
	}
	module := m.Index(loaded, name)
	if gcrt.RawEqual(module, loading) {
		module = gcrt.Bool(true)
		m.SetIndex(loaded, name, module)
	}
	return m.Return(module)
}

// excuseFFI explains a failure to find LuaJIT's FFI.
func excuseFFI(m *interp.Machine, module string) {
	if module == "ffi" {
		m.PushString("\n\tonly the LuaJIT dialect has the FFI, and only if the host allows it")
	}
}

func packageSeeAll(m *interp.Machine) int {
	t := m.CheckTable(1)
	if t.Meta == 0 {
		m.SetMetatable(t, m.NewTable(0, 1))
	}
	m.SetIndex(metatableValue(t.Meta), m.NewString("__index").Value(), m.ThreadGlobals())
	return 0
}

func module(m *interp.Machine) int {
	name, options := m.CheckString(1), m.Size()
	t := m.Index(m.Loaded.Value(), m.Arg(1))
	if t.Tag != gcrt.TagTable {
		t = globalTable(m, name)
		m.SetIndex(m.Loaded.Value(), m.Arg(1), t)
	}
	m.Push(t)
	if m.Index(t, m.NewString("_NAME").Value()).IsNil() {
		m.SetIndex(t, m.NewString("_M").Value(), t)
		m.SetIndex(t, m.NewString("_NAME").Value(), m.Arg(1))
		m.SetIndex(t, m.NewString("_PACKAGE").Value(), m.NewString(name[:strings.LastIndexByte(name, '.')+1]).Value())
	}
	caller, lost, ok := m.Level(m.Thread(), 1)
	if !ok || lost || caller.Function == nil {
		m.Errorf("'module' not called from a Lua function")
	}
	m.SetEnvironment(caller.Value, t)
	for i := 2; i <= options; i++ {
		m.Apply(m.Arg(i), t)
	}
	return 0
}

// globalTable pushes and returns the table that a dotted name denotes, making
// those on the way that are missing.
func globalTable(m *interp.Machine, name string) gcrt.Value {
	t := m.ThreadGlobals()
	for part := range strings.SplitSeq(name, ".") {
		inner := m.Field(t.Table(), part)
		if inner.IsNil() {
			inner = m.NewTable(0, 0).Value()
			m.Push(inner)
			m.SetIndex(t, m.NewString(part).Value(), inner)
		} else if inner.Tag != gcrt.TagTable {
			m.Errorf("name conflict for module '%s'", name)
		}
		t = inner
		m.Push(t)
	}
	return t
}
