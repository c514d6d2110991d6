package luajitgo

import (
	"reflect"
	"slices"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// A memberKey names one of the functions of a class.
type memberKey struct {
	role memberRole
	name string
}

type memberRole uint8

const (
	method memberRole = iota
	getter
	setter
	metamethod
)

// member returns the Go function or the [*Function] behind a member, or nil.
func (c *class) member(key memberKey) any {
	d := c.definition
	switch {
	case key.role == getter:
		return d.Getters[key.name]
	case key.role == setter:
		return d.Setters[key.name]
	case key.role == metamethod:
		return d.Metamethods[key.name]
	case d.Methods != nil:
		return d.Methods[key.name]
	}
	// A small value need not move to Go's heap for a method that takes a copy,
	// and a read-only one can have such a method.
	if t := c.target(); t != nil && (isSmallValue(t) || c.readOnly && sharesNothing(t)) {
		if m, ok := t.MethodByName(key.name); ok {
			return m.Func.Interface()
		}
	}
	if m, ok := c.typ.MethodByName(key.name); ok {
		return m.Func.Interface()
	}
	return nil
}

func (c *class) hasMethod(name string) bool {
	key := memberKey{method, name}
	if _, known := c.functions[key]; known {
		return true
	}
	fn := c.member(key)
	return fn != nil && (!c.readOnly || c.isTrusted(key) || takesHarmlessCopy(reflect.TypeOf(fn)))
}

// isTrusted reports whether the host vouches that a member changes nothing.
func (c *class) isTrusted(key memberKey) bool {
	return key.role == getter || key.role != setter && slices.Contains(c.definition.ReadOnlyMethods, key.name)
}

// takesHarmlessCopy reports whether a method cannot change its receiver.
func takesHarmlessCopy(fn reflect.Type) bool {
	if fn.Kind() != reflect.Func {
		return false
	}
	sig := signatureOf(fn, true)
	return sig.numArgs() > 0 && sharesNothing(sig.argType(0))
}

// function returns a member that the class has.
func (c *class) function(key memberKey) gcrt.Value {
	if fn, known := c.functions[key]; known {
		return fn
	}
	s, x := c.s, c.member(key)
	var fn gcrt.Value
	if f, ok := x.(*Function); ok {
		fn = f.object()
	} else if f, ok := asFunc(x); ok {
		fn = s.newFunction(f)
	} else {
		use := funcUse{isMember: true, isMethod: key.role == method, readOnlyResults: c.readOnly && c.isTrusted(key)}
		fn = s.newBoundFunction(reflect.ValueOf(x), use, c)
	}
	if c.readOnly && c.isTrusted(key) {
		fn = s.m.NewFunction(c.callTrusted, interp.BuiltinNone, fn)
	}
	s.keep(fn)
	if c.functions == nil {
		c.functions = map[memberKey]gcrt.Value{}
	}
	key.name = strings.Clone(key.name) // which may be a view of a Lua string
	c.functions[key] = fn
	return fn
}

// callTrusted calls its upvalue with a writable view in place of a read-only receiver.
func (c *class) callTrusted(m *interp.Machine) int {
	if v := m.Arg(1).View(); v != nil && v.Class == c.ID {
		m.SetArg(1, m.ViewAt(c.s.classOf(classKey{c.typ, false}).ID, v.Address.GoPointer()))
	}
	m.Insert(1, m.Callee().Upvalue(0))
	return m.Forward(interp.AllResults)
}

// hostHandler returns the host's function that stands for reading a key, with
// the role getter, or for assigning to it. The second result says whether it takes the key.
func (c *class) hostHandler(role memberRole, key gcrt.Value) (fn gcrt.Value, takesKey bool) {
	if c.definition == &undefined {
		return gcrt.Nil, false
	}
	known := key.IsNumber() && c.Sequence != interp.NoSequence || c.target().Kind() == reflect.Map
	if key.Tag == gcrt.TagString {
		name := key.Str().View()
		if c.member(memberKey{role, name}) != nil {
			return c.function(memberKey{role, name}), false
		}
		_, isField := c.fields[name]
		known = known || isField || c.definition.Getters[name] != nil || c.member(memberKey{method, name}) != nil
	}
	fallback := memberKey{metamethod, "__index"}
	if role == setter {
		fallback.name = "__newindex"
	}
	if known || c.member(fallback) == nil {
		return gcrt.Nil, false
	}
	return c.function(fallback), true
}

// indexView is __index.
func (s *State) indexView(m *interp.Machine) int {
	m.SetSize(2)
	if v := m.Arg(1).View(); v != nil {
		if fn, _ := s.binder.byID[v.Class].hostHandler(getter, m.Arg(2)); !fn.IsNil() {
			m.Insert(1, fn)
			return m.Forward(1)
		}
	}
	return s.runFunc(indexObject)
}

// assignView is __newindex.
func (s *State) assignView(m *interp.Machine) int {
	m.SetSize(3)
	if v := m.Arg(1).View(); v != nil && !s.binder.byID[v.Class].readOnly {
		if fn, takesKey := s.binder.byID[v.Class].hostHandler(setter, m.Arg(2)); !fn.IsNil() {
			if !takesKey {
				m.SetArg(2, m.Arg(3))
				m.SetSize(2)
			}
			m.Insert(1, fn)
			return m.Forward(0)
		}
	}
	return s.runFunc(assignObject)
}
