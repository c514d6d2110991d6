package lua

import (
	"runtime"

	"github.com/luajitgo/luajitgo/gcrt"
)

// show lifts a value that was read from tb, which must live until then.
func (tb *LTable) show(v gcrt.Value) LValue {
	lifted := tb.w.lift(v)
	runtime.KeepAlive(tb)
	return lifted
}

// RawGet returns the value for key.
func (tb *LTable) RawGet(key LValue) LValue {
	w := tb.w
	if w == nil {
		return tb.loose.get(key)
	}
	w.collectIfDue()
	if other, ok := key.(*LTable); ok && other != nil && other.w != w {
		return LNil // It cannot be a key, and to ask must not make it join the state.
	}
	return tb.show(w.m.Get(tb.raw().Table(), w.lower(key)))
}

// RawGetH is [LTable.RawGet].
func (tb *LTable) RawGetH(key LValue) LValue { return tb.RawGet(key) }

// RawGetInt returns the value for an integer key.
func (tb *LTable) RawGetInt(key int) LValue {
	if tb.w == nil {
		return tb.loose.get(LNumber(key))
	}
	if t := tb.raw().Table(); uint(key-1) < uint(t.Len) {
		return tb.show(t.Element(key - 1))
	}
	return tb.show(tb.w.m.Get(tb.raw().Table(), tb.w.m.Integer(int64(key))))
}

// RawGetString returns the value for a string key.
func (tb *LTable) RawGetString(key string) LValue {
	w := tb.w
	if w == nil {
		return tb.loose.get(LString(key))
	}
	t := tb.raw().Table()
	if key != "" {
		if recent := w.names.place(key); recent.shape == t.Shape && recent.slot != 0 && recent.is(key) {
			return tb.show(t.Slot(int(recent.slot - 1)))
		}
	}
	w.collectIfDue()
	return tb.show(w.field(t, key))
}

// RawSet sets the value for key. It panics if key is nil or NaN.
func (tb *LTable) RawSet(key LValue, value LValue) {
	if problem := keyProblem(key); problem != "" {
		panic(&ApiError{Type: ApiErrorRun, Object: LString(problem)})
	}
	w := tb.w
	if w == nil {
		tb.content().set(key, value)
		return
	}
	w.collectIfDue()
	w.m.Set(tb.raw().Table(), w.lower(key), w.lower(value))
	runtime.KeepAlive(tb)
}

// keyProblem says why a table cannot hold key, or nothing.
func keyProblem(key LValue) string {
	if n, ok := key.(LNumber); ok && n != n {
		return "table index is NaN"
	}
	if isNil(key) {
		return "table index is nil"
	}
	return ""
}

// RawSetH is [LTable.RawSet].
func (tb *LTable) RawSetH(key LValue, value LValue) { tb.RawSet(key, value) }

// RawSetInt sets the value for an integer key.
func (tb *LTable) RawSetInt(key int, value LValue) {
	w := tb.w
	if w == nil {
		tb.content().set(LNumber(key), value)
		return
	}
	w.collectIfDue()
	w.m.Set(tb.raw().Table(), w.m.Integer(int64(key)), w.lower(value))
	runtime.KeepAlive(tb)
}

// RawSetString sets the value for a string key.
func (tb *LTable) RawSetString(key string, value LValue) {
	w := tb.w
	if w == nil {
		tb.content().set(LString(key), value)
		return
	}
	w.collectIfDue()
	w.m.Set(tb.raw().Table(), w.name(key).Value(), w.lower(value))
	runtime.KeepAlive(tb)
}

// Len returns a border of the table, as # does.
func (tb *LTable) Len() int {
	if tb.w == nil {
		return tb.loose.length()
	}
	n := tb.raw().Table().Length()
	runtime.KeepAlive(tb)
	return int(n)
}

// MaxN returns the largest positive integer key, or zero.
func (tb *LTable) MaxN() int {
	largest := 0
	tb.ForEach(func(key, _ LValue) {
		if n, ok := key.(LNumber); ok {
			if i, ok := whole(float64(n)); ok {
				largest = max(largest, int(i))
			}
		}
	})
	return largest
}

// Append adds value after the last element, unless it is nil.
func (tb *LTable) Append(value LValue) {
	if !isNil(value) {
		tb.RawSetInt(tb.Len()+1, value)
	}
}

// Insert puts value at position i, moving up the elements from there on.
func (tb *LTable) Insert(i int, value LValue) {
	for j := tb.Len(); i >= 1 && j >= i; j-- {
		tb.move(j+1, j)
	}
	tb.RawSetInt(i, value)
}

// Remove returns the element at pos, or the last if pos is not positive, and
// moves down those that follow it.
func (tb *LTable) Remove(pos int) LValue {
	n := tb.Len()
	if pos < 1 {
		pos = n
	}
	if n == 0 || pos > n {
		return LNil
	}
	removed := tb.RawGetInt(pos)
	for ; pos < n; pos++ {
		tb.move(pos, pos+1)
	}
	tb.RawSetInt(n, LNil)
	return removed
}

func (tb *LTable) move(to, from int) {
	if tb.w == nil {
		tb.RawSetInt(to, tb.RawGetInt(from))
		return
	}
	m, t := tb.w.m, tb.raw().Table()
	m.SetInt(t, int64(to), m.GetInt(t, int64(from)))
	runtime.KeepAlive(tb)
}

// ForEach calls cb with each pair: the elements, then the other keys in the
// order of their insertion. cb may change or clear the values of existing keys.
func (tb *LTable) ForEach(cb func(LValue, LValue)) {
	w := tb.w
	if w == nil {
		// cb may make the table join a state, after which only that has its values.
		for _, key := range tb.loose.keys() {
			if value := tb.RawGet(key); !isNil(value) {
				cb(key, value)
			}
		}
		return
	}
	t := tb.raw().Table()
	i := 0
	for ; i < int(t.Len); i++ {
		if t.Kind == gcrt.TagInt { // the commonest, which needs no call
			cb(w.boxes.integer(int64(i+1)), w.boxes.integer(int64(*gcrt.BitsAt(t.Array, uintptr(i)))))
		} else if value := t.Element(i); !value.IsNil() {
			cb(w.boxes.integer(int64(i+1)), w.lift(value))
		}
	}
	if t.Shape == gcrt.EmptyShape {
		runtime.KeepAlive(tb)
		return
	}
	for key, value, c := w.m.Advance(t, gcrt.Cursor(i)); !key.IsNil(); key, value, c = w.m.Advance(t, c) {
		cb(w.lift(key), w.lift(value))
	}
	runtime.KeepAlive(tb)
}

// Next returns the pair after key, or the first if key is nil. At the end, or
// if the table never had key, it returns two nils.
func (tb *LTable) Next(key LValue) (LValue, LValue) {
	w := tb.w
	if w == nil {
		return tb.loose.next(key)
	}
	w.collectIfDue()
	c, ok := w.m.CursorAfter(tb.raw().Table(), w.lower(key))
	if !ok {
		return LNil, LNil
	}
	k, v, _ := w.m.Advance(tb.raw().Table(), c)
	return tb.show(k), tb.show(v)
}
