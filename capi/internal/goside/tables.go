//go:build cgo && unix

package goside

import (
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib"
)

// This file serves indexing and the operators. The operands are the request's values.

// table returns a request's first value. The reference trusts C that it is a table.
func (s *state) table(r *request) *gcrt.Table {
	if v := r.values[0]; v.Tag != gcrt.TagTable {
		s.m.Errorf("C code made a raw access to a %s value, which is not a table", v.Tag.TypeName())
	}
	return r.values[0].Table()
}

func (s *state) get(r *request)    { s.m.Push(s.m.Index(r.values[0], r.values[1])) }
func (s *state) rawGet(r *request) { s.m.Push(s.m.Get(s.table(r), r.values[1])) }
func (s *state) length(r *request) { s.m.Push(s.m.Length(r.values[0])) }

// set is OpSet. It takes the value, and leaves it on the stack.
func (s *state) set(r *request) { s.m.SetIndex(r.values[0], r.values[1], s.m.Arg(s.m.Size())) }

// rawSet is OpRawSet, which is like set. Its argument says that the key is a field's
// name, which is written in the C program and so counts as a literal.
func (s *state) rawSet(r *request) {
	key, v := r.values[1], s.m.Arg(s.m.Size())
	if r.args[0] != 0 && key.Tag == gcrt.TagString && key.Str().IsShort() && !v.IsNil() {
		s.m.SetShort(s.table(r), key.Str(), v, gcrt.LiteralKey)
	} else {
		s.m.RawSet(s.table(r), key, v)
	}
}

// next is OpNext. It takes a key, and answers whether it has pushed a pair.
func (s *state) next(r *request) {
	m, t := s.m, s.table(r)
	cursor, ok := m.CursorAfter(t, m.Pop())
	if !ok {
		m.RuntimeError("invalid key to 'next'")
	}
	if key, v, _ := m.Advance(t, cursor); !key.IsNil() {
		m.Push(key)
		m.Push(v)
		r.result = 1
	}
}

// rawLength is OpRawLength, for a table or a userdata that holds a Go value.
func (s *state) rawLength(r *request) {
	if v := r.values[0]; v.Tag == gcrt.TagTable {
		r.result = v.Table().Length()
	} else if stdlib.IsFile(s.m, v) {
		r.result = int64(s.streamSize())
	}
}

func (s *state) streamSize() uintptr {
	if s.m.Rules.OldFiles {
		return unsafe.Offsetof(luaStream{}.closer)
	}
	return unsafe.Sizeof(luaStream{})
}

func (s *state) setMetatable(r *request) {
	var meta *gcrt.Table
	if v := r.values[1]; v.Tag == gcrt.TagTable {
		meta = v.Table()
	}
	s.m.SetMetatableOf(r.values[0], meta)
}

func hasEnvironment(v gcrt.Value) bool {
	return v.IsFunction() || v.Tag == gcrt.TagUserdata || v.Tag == gcrt.TagThread
}

func (s *state) getEnvironment(r *request) {
	var env gcrt.Value
	if hasEnvironment(r.values[0]) {
		env = s.m.Environment(r.values[0])
	}
	s.m.Push(env)
}

// setEnvironment is OpSetEnvironment. It answers whether the value has one.
func (s *state) setEnvironment(r *request) {
	if hasEnvironment(r.values[0]) && r.values[1].Tag == gcrt.TagTable {
		s.m.SetEnvironment(r.values[0], r.values[1])
		r.result = 1
	}
}

// arith is OpArith, for LUA_OPADD or its kin, whose order the events have. It takes the operands.
func (s *state) arith(r *request) {
	m := s.m
	kept := m.Size() - int(r.takes)
	v := interp.C(m).Operate(gcrt.EventAdd+gcrt.Event(r.args[0]), m.Arg(kept+1), m.Arg(m.Size()))
	m.SetSize(kept)
	m.Push(v)
}

// compare is OpCompare, for LUA_OPEQ or its kin, or a negative number for raw equality.
func (s *state) compare(r *request) {
	const equal, less, lessEqual = 0, 1, 2
	switch m, a, b := s.m, r.values[0], r.values[1]; r.args[0] {
	case equal:
		r.answer(m.Equal(a, b))
	case less:
		r.answer(m.Less(a, b))
	case lessEqual:
		r.answer(interp.C(m).LessEqual(a, b))
	default:
		r.answer(gcrt.RawEqual(a, b))
	}
}

// concat is OpConcat. It takes the operands.
func (s *state) concat(r *request) { s.m.Concat(int(r.takes)) }
