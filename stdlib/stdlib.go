// Package stdlib holds Lua's standard libraries. It is machinery, with no
// stable API.
//
// The functions are written against [interp.Native]. A Go string from an
// argument is a view of the Lua heap, valid while that argument stays in the
// frame. Results of unbounded size are gathered in the Lua heap, where running
// out of memory is an ordinary error, and whatever takes time that grows
// with its arguments spends [interp.Work] for it.
//
// Each library is written for Lua 5.4. The files lua51*.go, lua55.go and
// luajit*.go replace the functions that differ in those dialects; one that
// differs in a single detail reads the machine's Rules.
package stdlib

import (
	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ffi"
	"github.com/luajitgo/luajitgo/interp"
)

// Library is one of the standard libraries.
type Library struct {
	// Name is its key in package.loaded or package.preload.
	Name string
	// A library either has a table that is built at once and made a global, or
	// a loader that waits for require.
	build  func(*interp.Machine, *Config) *gcrt.Table
	loader interp.Native
	// privileged libraries are left out of a sandbox.
	privileged bool
	// in51 and in55 turn the table, which is built for Lua 5.4, into that of
	// another dialect.
	// inLuaJIT is applied after in51.
	in51, in55, inLuaJIT func(*interp.Machine, *Config, *gcrt.Table)
	// only, if set, says whether the machine's dialect has the library.
	only func(*interp.Machine) bool
}

// Libraries lists the standard libraries, in the order in which to open them.
var Libraries = [...]Library{
	{Name: "_G", build: openBase, in51: adaptBase51, inLuaJIT: adaptBaseLuaJIT, in55: adaptBase55},
	{Name: "package", build: openPackage, in51: adaptPackage51, inLuaJIT: adaptPackageLuaJIT},
	{Name: "coroutine", build: openCoroutine, in51: adaptCoroutine51, inLuaJIT: adaptCoroutineLuaJIT, in55: adaptCoroutine55},
	{Name: "table", build: openTable, in51: adaptTable51, in55: adaptTable55},
	{Name: "io", build: openIO, in51: adaptIO51, privileged: true},
	{Name: "os", build: openOS, in51: adaptOS51},
	{Name: "string", build: openString, in51: adaptString51, inLuaJIT: adaptStringLuaJIT, in55: adaptString55},
	{Name: "math", build: openMath, in51: adaptMath51, inLuaJIT: adaptMathLuaJIT, in55: adaptMath55},
	{Name: "utf8", build: openUTF8, in55: adaptUTF855, only: func(m *interp.Machine) bool { return m.Rules.Version != frontend.Lua51 }},
	{Name: "bit", build: openBit, inLuaJIT: adaptBitLuaJIT, only: func(m *interp.Machine) bool { return m.Rules.Version == frontend.Lua51 }},
	{Name: "debug", build: openDebug, in51: adaptDebug51, inLuaJIT: adaptDebugLuaJIT, in55: adaptDebug55, privileged: true},
	{Name: "ffi", loader: preloadFFI, privileged: true, only: func(m *interp.Machine) bool { return m.Rules.LuaJITLibraries }},
	{Name: "lfs", loader: preloadLFS, privileged: true},
	{Name: "jit", loader: preloadJIT, privileged: true, only: func(m *interp.Machine) bool { return !m.Rules.LuaJITLibraries }},
	{Name: "jit", build: openJIT, privileged: true, only: func(m *interp.Machine) bool { return m.Rules.LuaJITLibraries }},
}

// Open adds the library to a state, unless that is a sandbox that must not have
// it. It allocates, so call it in protected mode.
func (l Library) Open(m *interp.Machine, c *Config) {
	switch {
	case l.privileged && c.Sandbox, l.Name == "ffi" && !c.FFI, l.only != nil && !l.only(m):
	case l.loader != nil:
		m.SetField(Preload(m), l.Name, m.NewFunction(l.loader, interp.BuiltinNone))
	default:
		t := l.Build(m, c).Value()
		m.SetField(m.Globals, l.Name, t)
		m.SetField(m.Loaded, l.Name, t)
	}
}

// Build returns the table of a library that does not wait for require.
func (l Library) Build(m *interp.Machine, c *Config) *gcrt.Table {
	t := l.build(m, c)
	if m.Rules.Version == frontend.Lua51 && l.in51 != nil {
		l.in51(m, c, t)
	} else if m.Rules.Version == frontend.Lua55 && l.in55 != nil {
		l.in55(m, c, t)
	}
	if m.Rules.LuaJITLibraries && l.inLuaJIT != nil {
		l.inLuaJIT(m, c, t)
	}
	return t
}

// OpenAll opens every library.
func OpenAll(m *interp.Machine, c *Config) {
	m.NewLiteral = ffi.NewLiteral
	for _, library := range Libraries {
		library.Open(m, c)
	}
}

// export is a function of a library.
type export struct {
	name    string
	fn      interp.Native
	builtin gcrt.Builtin
}

func setExports(m *interp.Machine, t *gcrt.Table, exports []export) {
	for _, e := range exports {
		m.SetField(t, e.name, m.NewFunction(e.fn, e.builtin))
	}
}

func removeFields(m *interp.Machine, t *gcrt.Table, names ...string) {
	for _, name := range names {
		m.SetField(t, name, gcrt.Nil)
	}
}

// exportTable returns a table of exports, with room for extra fields.
func exportTable(m *interp.Machine, extra int, exports []export) *gcrt.Table {
	t := m.NewTable(0, len(exports)+extra)
	setExports(m, t, exports)
	return t
}

// exportDictionary is exportTable for functions that cost far more than finding
// them. It makes no shapes, which are much of the price of a new state.
func exportDictionary(m *interp.Machine, extra int, exports []export) *gcrt.Table {
	t := m.NewDictionary(len(exports) + extra)
	setExports(m, t, exports)
	return t
}
