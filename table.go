package luajitgo

import (
	"errors"
	"iter"
	"math"
	"runtime"
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// A Table is a Lua table. Two pointers are equal if the tables are the same.
//
// Its methods are raw: they ignore metamethods, so they never run a script.
// [State.Index], [State.SetIndex] and [State.Len] honour them.
// Like a nil map, a nil *Table reads as empty. Reading a table of a closed
// state panics with [ErrClosed].
type Table struct {
	// The field keeps Go from converting between *Table and the other object types.
	_ [0]*Table
	ref
}

// NewTable returns an empty table.
func (s *State) NewTable() (*Table, error) { return s.NewTableSize(0, 0) }

// NewTableSize returns an empty table with room for so many elements of a
// sequence, and so many other keys.
func (s *State) NewTableSize(elements, keys int) (t *Table, err error) {
	if elements < 0 || keys < 0 {
		return nil, errors.New("luajitgo: the size of a table is negative")
	}
	err = s.allocate(func() error {
		t = s.lift(s.m.NewTable(min(elements, math.MaxInt32), min(keys, math.MaxInt32)).Value()).Table()
		return nil
	})
	return t, err
}

// asRef and asTable rely on a Table's having the layout of its ref, and keep nil as nil.
func (t *Table) asRef() *ref   { return (*ref)(unsafe.Pointer(t)) }
func (r *ref) asTable() *Table { return (*Table)(unsafe.Pointer(r)) }

// Value returns t as a Value.
func (t *Table) Value() Value { return t.asRef().asValue() }

func (t *Table) readable() bool {
	if t == nil || t.s == nil {
		return false
	}
	t.s.mustBeOpen()
	return true
}

// Get returns t[key]. The key is converted as by [State.ValueOf], and Get
// panics if that is impossible.
func (t *Table) Get(key any) (v Value) {
	if !t.readable() {
		return Value{}
	}
	s := t.s
	// The key is garbage at once, so reading must not fail for the cap's sake.
	defer s.m.SetLimit(s.host.LiftCap())
	err := s.allocate(func() error {
		k, err := s.encode(key)
		v = s.lift(s.m.Get(t.object().Table(), k))
		return err
	})
	if err != nil {
		panic(err)
	}
	return v
}

// Set does t[key] = value, converting both as by [State.ValueOf].
func (t *Table) Set(key, value any) error {
	s, err := t.asRef().state("Table")
	if err != nil {
		return err
	}
	return s.allocate(func() error {
		k, err := s.encode(key)
		if err != nil {
			return err
		}
		if !gcrt.ValidKey(k) {
			return errBadKey
		}
		v, err := s.encode(value)
		if err == nil {
			s.m.Set(t.object().Table(), k, v)
		}
		return err
	})
}

// Append does t[#t+1] = value for each value in turn, converting it as by
// [State.ValueOf]. It stops at the first that fails.
func (t *Table) Append(values ...any) error {
	s, err := t.asRef().state("Table")
	for i := 0; i < len(values) && err == nil; i++ {
		err = s.allocate(func() error {
			v, err := s.encode(values[i])
			if table := t.object().Table(); err == nil {
				s.m.SetInt(table, table.Length()+1, v)
			}
			return err
		})
	}
	return err
}

var errBadKey = errors.New("luajitgo: table key is nil or NaN")

// Len returns #t.
func (t *Table) Len() int {
	if !t.readable() {
		return 0
	}
	defer runtime.KeepAlive(t)
	return int(t.object().Table().Length())
}

// All iterates in the order of pairs, which is the same on every run. As there,
// the loop may change or clear fields, but adding one can skip or repeat others.
func (t *Table) All() iter.Seq2[Value, Value] {
	return func(yield func(key, value Value) bool) {
		for cursor := gcrt.Cursor(0); t.readable(); {
			var key, value gcrt.Value
			key, value, cursor = t.s.m.Advance(t.object().Table(), cursor)
			if key.IsNil() || !yield(t.s.lift(key), t.s.lift(value)) {
				return
			}
		}
	}
}

// Metatable returns t's metatable or nil, even if scripts cannot see it.
func (t *Table) Metatable() *Table {
	if !t.readable() || t.object().Table().Meta == 0 {
		return nil
	}
	if gcrt.RawEqual(t.s.m.Metamethod(t.object().Table().Meta, gcrt.EventMetatable), interp.Transparent) {
		return nil // It only gives a small value its ==.
	}
	return t.s.lift(t.object().Table().Metatable().Value()).Table()
}

// SetMetatable sets t's metatable, or removes it if meta is nil.
func (t *Table) SetMetatable(meta *Table) error {
	s, err := t.asRef().state("Table")
	if err != nil {
		return err
	}
	if meta != nil && meta.s != s {
		return errForeign
	}
	return s.allocate(func() error {
		var raw *gcrt.Table
		if meta != nil {
			raw = meta.object().Table()
		}
		s.m.SetMetatable(t.object().Table(), raw)
		return nil
	})
}
