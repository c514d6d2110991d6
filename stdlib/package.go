package stdlib

import (
	"path/filepath"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// Preload returns the table that is package.preload, or will be.
func Preload(m *interp.Machine) *gcrt.Table {
	v := m.Field(m.Registry, "_PRELOAD")
	if v.Tag != gcrt.TagTable {
		v = m.NewTable(0, 4).Value()
		m.SetField(m.Registry, "_PRELOAD", v)
	}
	return v.Table()
}

// openPackage also defines the global require. It and the searchers have the
// package table as their upvalue.
func openPackage(m *interp.Machine, c *Config) *gcrt.Table {
	lib := m.NewDictionary(8)
	searchers := []interp.Native{searchPreload, c.searchLua, c.searchC, c.searchCRoot}
	switch {
	case c.Modules != nil:
		searchers = searchers[:2]
	case c.Sandbox:
		searchers = searchers[:1]
	}
	list := m.NewTable(len(searchers), 0)
	for i, fn := range searchers {
		m.SetInt(list, int64(i+1), m.NewFunction(fn, interp.BuiltinNone, lib.Value()))
	}
	path, cpath := c.searchPaths(m.Dialect)
	m.SetField(lib, "searchers", list.Value())
	m.SetField(lib, "path", m.NewString(path).Value())
	m.SetField(lib, "cpath", m.NewString(cpath).Value())
	m.SetField(lib, "config", m.NewString(string(filepath.Separator)+"\n;\n?\n!\n-\n").Value())
	m.SetField(lib, "loaded", m.Loaded.Value())
	m.SetField(lib, "preload", Preload(m).Value())
	if !c.Sandbox {
		m.SetField(lib, "searchpath", m.NewFunction(c.packageSearchPath, interp.BuiltinNone))
		m.SetField(lib, "loadlib", m.NewFunction(c.packageLoadLib, interp.BuiltinNone))
	}
	m.SetField(m.Globals, "require", m.NewFunction(require, interp.BuiltinNone, lib.Value()))
	return lib
}

func packageField(m *interp.Machine, name string) gcrt.Value {
	return m.Index(m.Callee().Upvalue(0), m.NewString(name).Value())
}

func require(m *interp.Machine) int {
	m.CheckString(1)
	m.SetSize(1)
	name, loaded := m.Arg(1), m.Loaded.Value()
	if module := m.Index(loaded, name); module.Truthy() {
		return m.Return(module)
	}
	loader, data := findLoader(m, name)
	m.Push(data)
	m.Push(loader)
	m.Push(name)
	m.Push(data)
	m.Call(2, 1)
	if module := m.Arg(m.Size()); !module.IsNil() {
		m.SetIndex(loaded, name, module)
	}
	module := m.Index(loaded, name)
	if module.IsNil() {
		module = gcrt.Bool(true)
		m.SetIndex(loaded, name, module)
	}
	m.Push(module)
	m.Push(data)
	return 2
}

// findLoader asks each searcher in turn. Their excuses pile up on the stack.
func findLoader(m *interp.Machine, name gcrt.Value) (loader, data gcrt.Value) {
	field := m.Wording("loaders", "searchers")
	searchers := packageField(m, field)
	if searchers.Tag != gcrt.TagTable {
		m.Errorf("'package.%s' must be a table", field)
	}
	m.Push(searchers)
	first := m.Size()
	m.Spend(interp.ScanWork.Times(name.Str().Len()))
	m.PushString(m.Where(1) + "module '" + name.Str().View() + "' not found:")
	if m.Rules.Version == frontend.Lua51 {
		excuseFFI(m, name.Str().View())
	}
	if m.Rules.LuaJITLibraries {
		excuseInternal(m, name.Str().View())
	}
	for i := int64(1); ; i++ {
		m.Poll()
		searcher := m.GetInt(searchers.Table(), i)
		if searcher.IsNil() {
			m.Spend(m.JoinWork(m.Values()[first:]))
			m.Throw(m.Join(m.Values()[first:]).Value())
		}
		m.Push(searcher)
		m.Push(name)
		m.Call(1, 2)
		data, loader = m.Pop(), m.Pop()
		if loader.IsFunction() {
			return loader, data
		}
		if loader.Tag == gcrt.TagString || loader.IsNumber() {
			m.PushString(m.Wording("", "\n\t"))
			m.Push(loader)
		}
	}
}

func searchPreload(m *interp.Machine) int {
	name := checkScanned(m, 1)
	preload := Preload(m).Value()
	if m.Rules.OldModules {
		if preload = packageField(m, "preload"); preload.Tag != gcrt.TagTable {
			m.Errorf("'package.preload' must be a table")
		}
	}
	loader := m.Index(preload, m.Arg(1))
	if loader.IsNil() {
		return m.Return(m.NewString("no field package.preload['" + name + "']").Value())
	}
	m.Push(loader)
	m.PushString(":preload:")
	return 2
}

// searchField looks for a module along package.path or package.cpath. If it
// finds no file, it pushes the list of those it tried.
func (c *Config) searchField(m *interp.Machine, module, field string) (file string, found bool) {
	m.Push(packageField(m, field))
	if path := m.Arg(m.Size()); path.Tag != gcrt.TagString && !path.IsNumber() {
		m.Errorf("'package.%s' must be a string", field)
	}
	return c.searchPath(m, module, m.CheckString(m.Size()), ".", string(filepath.Separator))
}

func (c *Config) searchLua(m *interp.Machine) int {
	module := m.CheckString(1)
	file, found := c.searchField(m, module, "path")
	if !found {
		return 1
	}
	loader, err := c.loadModule(m, file)
	if err == gcrt.ErrMemory {
		panic(err)
	} else if err != nil {
		m.Errorf("error loading module '%s' from file '%s':\n\t%v", module, file, err)
	}
	m.Push(loader)
	m.PushString(file)
	return 2
}

func (c *Config) loadModule(m *interp.Machine, file string) (gcrt.Value, error) {
	if c.Modules == nil {
		return c.loadFile(m, &file, "bt", m.ThreadGlobals())
	}
	text, err := c.readModule(file)
	if err == nil {
		text, err = frontend.ScriptText(text)
	}
	if err != nil {
		return gcrt.Nil, &FileError{"read", file, err}
	}
	return c.LoadChunk(m, text, "@"+file, "bt", m.ThreadGlobals())
}

func (c *Config) packageSearchPath(m *interp.Machine) int {
	file, found := c.searchPath(m, m.CheckString(1), m.CheckString(2), m.OptString(3, "."), m.OptString(4, string(filepath.Separator)))
	if found {
		return m.Return(m.NewString(file).Value())
	}
	m.Insert(m.Size(), gcrt.Nil)
	return 2
}
