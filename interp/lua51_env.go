package interp

import (
	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
)

// A Lua 5.1 function keeps its environment in a hidden last upvalue, so globals
// compile as the fields of _ENV do. Nothing assigns that variable: a closure
// shares its parent's until setfenv gives it another.

// withEnvironment returns the upvalues of p, which is inside parent or is a
// main chunk, with the hidden one if its dialect has that.
func withEnvironment(p *frontend.Proto, parent *Function) []frontend.UpvalueDesc {
	if !p.Dialect.Rules().Environments {
		return p.Upvalues
	}
	var hidden frontend.UpvalueDesc
	if parent != nil {
		hidden.Index = uint8(len(parent.Source.Upvalues))
	}
	return append(p.Upvalues[:len(p.Upvalues):len(p.Upvalues)], hidden)
}

// IsEnvironment reports whether upvalue i is the hidden one.
func (f *Function) IsEnvironment(i int) bool { return i == len(f.Source.Upvalues) }

// Environment returns the Lua 5.1 environment of a function, a userdata or a
// thread. In the other dialects, that of a thread is the globals.
func (m *Machine) Environment(v gcrt.Value) gcrt.Value {
	if v.Tag == gcrt.TagClosure {
		c := v.Closure()
		return c.Upvalue(int(c.NumUpvalues) - 1).Get()
	}
	if v.Tag == gcrt.TagNative && v.Native().Code != 0 {
		return v.Native().Upvalue(m.OwnUpvalues(v.Native()))
	}
	if hasOwnEnvironment(v) {
		return v.Userdata().UserValue(0)
	}
	if env := m.environments.get(m, v); !env.IsNil() {
		return env
	}
	return m.Globals.Value()
}

// SetEnvironment sets what Environment returns.
func (m *Machine) SetEnvironment(v, env gcrt.Value) {
	if gcrt.RawEqual(env, m.Environment(v)) {
		return
	}
	switch {
	case v.Tag == gcrt.TagClosure:
		m.rebindEnvironment(v.Closure(), env)
	case v.Tag == gcrt.TagNative && v.Native().Code != 0:
		m.SetNativeUpvalue(v.Native(), m.OwnUpvalues(v.Native()), env)
	case hasOwnEnvironment(v):
		m.SetUserValue(v.Userdata(), 0, env)
	default:
		m.environments.set(m, v, env)
	}
}

// hasOwnEnvironment reports whether v is a userdata that C made. Its environment
// is its one user value.
func hasOwnEnvironment(v gcrt.Value) bool {
	return v.Tag == gcrt.TagUserdata && v.Userdata().NumValues > 0
}

func (m *Machine) rebindEnvironment(c *gcrt.Closure, env gcrt.Value) {
	u := m.engine().NewUpvalue(env)
	if c.Rebound < 2 {
		c.Rebound++
		m.Changed(gcrt.AddrOf(c))
	}
	m.engine().BindUpvalue(c, int(c.NumUpvalues)-1, u)
}

// ThreadGlobals returns the environment that the running thread loads chunks in.
func (m *Machine) ThreadGlobals() gcrt.Value {
	if !m.Rules.Environments { // a C host may have put a table of its own there
		const globalsIndex = 2
		return m.GetInt(m.Registry, globalsIndex)
	}
	return m.Environment(m.Thread().Value())
}

// sideTable attaches values to the few objects that need one, for as long as
// those live. It holds a table with weak keys, or nil until its first use.
type sideTable struct{ table gcrt.Value }

func (s *sideTable) get(m *Machine, object gcrt.Value) gcrt.Value {
	if s.table.IsNil() {
		return gcrt.Nil
	}
	return m.Get(s.table.Table(), object)
}

func (s *sideTable) set(m *Machine, object, v gcrt.Value) {
	if s.table.IsNil() {
		t, meta := m.NewTable(0, 0), m.NewTable(0, 1)
		m.SetField(meta, "__mode", m.NewString(gcrt.EphemeronMode).Value())
		m.SetMetatable(t, meta)
		s.table = t.Value()
	}
	m.Set(s.table.Table(), object, v)
}

// global translates OpGetGlobal and OpSetGlobal.
func (t *translator) global(i frontend.Instruction) Inst {
	env, name := cell(len(t.source.Upvalues)), t.exec.Constant(i.Bx())
	in := Inst{Base: OpGetTabUp, A: reg(i.A()), B: env, K: name.Bits}
	if i.Op() == frontend.OpSetGlobal {
		in = Inst{Base: OpSetTabUp, A: env, C: reg(i.A()), K: name.Bits}
	}
	switch {
	case name.Str().IsShort():
	case in.Base == OpGetTabUp:
		in.Base = OpGetLongName
	default:
		in.Base = OpSetLongName
	}
	return in
}
