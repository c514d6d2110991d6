package luajitgo

import (
	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// NewEnv returns a table of private globals for [State.Load]. A script reads
// the state's globals through it, and its own assignments stay in it. In a
// sandbox, scripts in different environments cannot change each other's
// variables or libraries. They do share modules, the values that the host gave
// to both, the random generator and the collector.
func (s *State) NewEnv() (env *Table, err error) {
	err = s.allocate(func() error {
		m := s.m
		if s.envMeta == nil {
			s.envMeta = s.lift(s.newEnvMeta().Value()).Table()
		}
		t := m.NewTable(0, 8)
		m.SetMetatable(t, s.envMeta.object().Table())
		m.SetField(t, "_G", t.Value())
		for _, name := range s.loaders() {
			// The host may have removed the function, or put its own in its place.
			load := m.Field(m.Globals, name)
			if !load.IsNil() && (gcrt.RawEqual(load, s.natives[nativeLoad]) || gcrt.RawEqual(load, s.natives[nativeLoadString])) {
				load = m.NewFunction(loadInEnv, interp.BuiltinNone, load, t.Value())
			}
			m.SetField(t, name, load)
		}
		env = s.lift(t.Value()).Table()
		return nil
	})
	return env, err
}

// loaders names the functions of which each environment has its own.
func (s *State) loaders() []string {
	switch {
	case !s.host.Library.Sandbox:
		return nil
	case s.m.Rules.Version == frontend.Lua51:
		return []string{"load", "loadstring"}
	}
	return []string{"load"}
}

// newEnvMeta returns the metatable that all environments share.
func (s *State) newEnvMeta() *gcrt.Table {
	m := s.m
	meta := m.NewTable(0, 2)
	m.SetField(meta, "__index", m.Globals.Value())
	if !s.host.Library.Sandbox {
		return meta
	}
	// A script can erase its own _G and loaders. The state's, through which the
	// globals can be changed, must not then show through.
	mask := m.NewTable(0, 3)
	m.SetField(mask, "_G", gcrt.Bool(false))
	for _, name := range s.loaders() {
		m.SetField(mask, name, gcrt.Bool(false))
	}
	m.SetMetatable(mask, meta)
	meta = m.NewTable(0, 2)
	m.SetField(meta, "__index", mask.Value())
	m.SetField(meta, "__metatable", gcrt.Bool(false))
	return meta
}

// loadInEnv is load with an environment as the default, in place of the globals.
func loadInEnv(m *interp.Machine) int {
	callee := m.Callee()
	if m.Size() < 4 || m.Rules.Environments && m.Arg(4).Tag != gcrt.TagTable {
		m.SetSize(3)
		m.Push(callee.Upvalue(1))
	}
	m.Insert(1, callee.Upvalue(0))
	return m.Forward(interp.AllResults)
}
