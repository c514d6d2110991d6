package luajitgo

import (
	"context"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib"
)

// Preload offers a module to require, before any file of that name. A [*Chunk]
// or a function is its loader, which runs at the first require and returns the
// module. Anything else is the module itself, converted as by [State.ValueOf]:
// a map[string]any of Go functions is the usual form.
func (s *State) Preload(name string, module any) error {
	if chunk, ok := module.(*Chunk); ok {
		var err error
		if module, err = s.Load(chunk, nil); err != nil {
			return err
		}
	}
	return s.allocate(func() error {
		loader, err := s.encode(module)
		if err != nil {
			return err
		}
		if !loader.IsFunction() {
			loader = s.m.NewFunction(returnUpvalue, interp.BuiltinNone, loader)
		}
		s.m.SetField(stdlib.Preload(s.m), name, loader)
		return nil
	})
}

func returnUpvalue(m *interp.Machine) int { return m.Return(m.Callee().Upvalue(0)) }

// Require is Lua's require, even if the script has replaced that.
func (s *State) Require(ctx context.Context, name string) (module Value, err error) {
	err = s.perform(ctx, func() {
		s.pushRequire(name)
		s.m.Call(1, 1)
		module = s.lift(s.m.Pop())
	})
	return module, err
}

func (s *State) pushRequire(name string) {
	if s.natives[nativeRequire].IsNil() {
		s.m.Errorf("cannot load module '%s': the state has no package library", name)
	}
	s.m.Push(s.natives[nativeRequire])
	s.m.PushString(name)
}

// Unload forgets a module, so that the next require loads it again. Whoever
// holds the old one keeps it.
func (s *State) Unload(name string) error {
	return s.allocate(func() error {
		s.m.SetField(s.m.Loaded, name, gcrt.Nil)
		return nil
	})
}

// Reload loads a module again while the state runs, and returns it. If both
// versions are tables, the old table takes on the new one's fields and
// metatable, so that all who hold it see the change; functions that are already
// running, or were copied out of it, stay as they were. If loading fails, the
// old module stays in place.
func (s *State) Reload(ctx context.Context, name string) (module Value, err error) {
	err = s.perform(ctx, func() {
		m := s.m
		m.PushString(name)
		key := m.Arg(1)
		m.Push(m.Get(m.Loaded, key))
		old := m.Arg(2)
		installed := old
		defer func() { m.Set(m.Loaded, key, installed) }()

		m.Set(m.Loaded, key, gcrt.Nil)
		s.pushRequire(name)
		m.Call(1, 1)
		if fresh := m.Arg(3); old.Tag != gcrt.TagTable || fresh.Tag != gcrt.TagTable {
			installed = fresh
		} else if old.Table() != fresh.Table() {
			s.transplant(old.Table(), fresh.Table())
		}
		module = s.lift(installed)
	})
	return module, err
}

// transplant gives old the contents of fresh.
func (s *State) transplant(old, fresh *gcrt.Table) {
	m := s.m
	s.redirect(old, fresh)
	for key, v, c := m.Advance(fresh, 0); !key.IsNil(); key, v, c = m.Advance(fresh, c) {
		m.Set(old, key, v)
	}
	for key, _, c := m.Advance(old, 0); !key.IsNil(); key, _, c = m.Advance(old, c) {
		if m.Get(fresh, key).IsNil() {
			m.Set(old, key, gcrt.Nil)
		}
	}
	m.SetMetatable(old, fresh.Metatable())
}

// redirect puts old in the place of fresh in the upvalues, fields, keys and
// metatables that fresh leads to. The new code knows its module as fresh, so
// "M.count = M.count + 1" would otherwise change a table that nobody else sees.
func (s *State) redirect(old, fresh *gcrt.Table) {
	m := s.m
	isFresh := func(v gcrt.Value) bool { return v.Tag == gcrt.TagTable && v.Table() == fresh }

	// The walk stays within the module: it does not enter the globals or other modules.
	seen := map[gcrt.Addr]bool{gcrt.AddrOf(m.Globals): true, gcrt.AddrOf(m.Loaded): true, gcrt.AddrOf(old): true}
	for key, v, c := m.Advance(m.Loaded, 0); !key.IsNil(); key, v, c = m.Advance(m.Loaded, c) {
		seen[v.Addr()] = true
	}
	seen[gcrt.AddrOf(fresh)] = true
	pending := []gcrt.Value{fresh.Value()}
	visit := func(v gcrt.Value) {
		if (v.Tag == gcrt.TagTable || v.Tag == gcrt.TagClosure) && !seen[v.Addr()] {
			seen[v.Addr()], pending = true, append(pending, v)
		}
	}
	for len(pending) > 0 {
		v := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if v.Tag == gcrt.TagTable {
			t := v.Table()
			if meta := t.Metatable(); meta == fresh {
				m.SetMetatable(t, old)
			} else if meta != nil {
				visit(meta.Value())
			}
			if field := m.Get(t, fresh.Value()); !field.IsNil() {
				m.Set(t, old.Value(), field)
				m.Set(t, fresh.Value(), gcrt.Nil)
			}
			for key, field, c := m.Advance(t, 0); !key.IsNil(); key, field, c = m.Advance(t, c) {
				if isFresh(field) {
					m.Set(t, key, old.Value())
				}
				visit(key)
				visit(field)
			}
			continue
		}
		for i := range int(v.Closure().NumUpvalues) {
			variable := v.Closure().Upvalue(i).Get()
			if isFresh(variable) {
				m.SetUpvalue(v.Closure(), i, old.Value())
			}
			visit(variable)
		}
	}
}
