package stdlib

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// list is a rooted value, indexed by integers with metamethods honoured except
// in Lua 5.1. Every method is a collection point.
type list struct {
	m *interp.Machine
	v gcrt.Value
}

// checkList returns argument i, which must be a table or have every metamethod given.
func checkList(m *interp.Machine, i int, needs ...gcrt.Event) list {
	v := m.Arg(i)
	if v.Tag != gcrt.TagTable {
		for _, event := range needs {
			if m.Meta(v, event).IsNil() || m.Rules.RawLists {
				m.TypeError(i, "table")
			}
		}
	}
	return list{m, v}
}

func checkMutableList(m *interp.Machine) list {
	if v := m.Arg(1); v.Tag == gcrt.TagTable {
		return list{m, v}
	}
	return checkList(m, 1, gcrt.EventIndex, gcrt.EventNewIndex, gcrt.EventLen)
}

// ignores reports whether the list is a table with no metamethod for event.
func (l list) ignores(event gcrt.Event) bool {
	if l.v.Tag != gcrt.TagTable {
		return false
	}
	meta := l.v.Table().Meta
	return meta == 0 || l.m.Rules.RawLists || l.m.Metamethod(meta, event).IsNil()
}

func (l list) length() int64 {
	if l.ignores(gcrt.EventLen) {
		return l.v.Table().Length()
	}
	n, ok := toInteger(l.m, l.m.Length(l.v))
	if !ok {
		l.m.Errorf("object length is not an integer")
	}
	return n
}

func (l list) get(i int64) gcrt.Value {
	if l.v.Tag == gcrt.TagTable && uint64(i-1) < uint64(l.v.Table().Len) {
		if v := l.v.Table().Element(int(i - 1)); !v.IsNil() {
			return v
		}
	}
	if l.m.Rules.RawLists {
		return l.m.Get(l.v.Table(), l.m.Integer(i))
	}
	return l.m.Index(l.v, gcrt.Int(i))
}

func (l list) set(i int64, v gcrt.Value) {
	if l.m.Rules.RawLists {
		CheckWritable(l.m, l.v.Table())
		l.m.Set(l.v.Table(), l.m.Integer(i), v)
	} else if l.ignores(gcrt.EventNewIndex) {
		l.m.SetInt(l.v.Table(), i, v)
	} else {
		l.m.SetIndex(l.v, gcrt.Int(i), v)
	}
}

// inArray reports whether the n > 0 indices from first on are in the array
// part, and no metamethod could see them being read or written.
func (l list) inArray(first, n int64) bool {
	if l.v.Tag != gcrt.TagTable {
		return false
	}
	t := l.v.Table()
	return first >= 1 && n <= int64(t.Len)-(first-1) &&
		(t.Kind < gcrt.Mixed || l.ignores(gcrt.EventIndex) && l.ignores(gcrt.EventNewIndex))
}

// direction is the order in which a move visits its indices.
type direction bool

const (
	ascending  direction = true
	descending direction = false
)

// copyElements is move from an array without holes to another array or its end,
// and reports whether the lists are such.
func (l list) copyElements(to int64, source list, from, n int64) bool {
	if l.v.Tag != gcrt.TagTable || l.v.Bits == source.v.Bits || !source.inArray(from, n) {
		return false
	}
	target, t := l.v.Table(), source.v.Table()
	if t.Kind >= gcrt.Mixed || target.Meta != 0 || uint64(to-1) > uint64(target.Len) {
		return false
	}
	l.m.Spend(interp.ValueWork * interp.Work(n))
	var batch [32]gcrt.Value
	for done := 0; done < int(n); done += len(batch) {
		values := batch[:min(len(batch), int(n)-done)]
		for i := range values {
			values[i].Set(t.Element(int(from-1) + done + i))
		}
		l.m.SetList(target, int(to-1)+done, values)
	}
	return true
}

// move copies n elements of source, from index from on, to index to on.
func (l list) move(to int64, source list, from, n int64, order direction) {
	if n <= 0 {
		return
	}
	if l.v.Bits == source.v.Bits && l.inArray(to, n) && source.inArray(from, n) {
		l.m.Spend(interp.ValueWork * interp.Work(n))
		l.m.MoveElements(l.v.Table(), int(to-1), int(from-1), int(n))
		return
	}
	if l.copyElements(to, source, from, n) {
		return
	}
	work := meter{m: l.m}
	for done := range n {
		work.add(interp.ValueWork)
		i := done
		if order == descending {
			i = n - 1 - done
		}
		l.set(to+i, source.get(from+i))
	}
}
