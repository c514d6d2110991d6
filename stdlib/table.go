package stdlib

import (
	"math"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

func openTable(m *interp.Machine, _ *Config) *gcrt.Table {
	return exportTable(m, 0, []export{
		{"concat", tableConcat, interp.BuiltinNone},
		{"insert", tableInsert, interp.BuiltinInsert},
		{"move", tableMove, interp.BuiltinNone},
		{"pack", tablePack, interp.BuiltinPack},
		{"remove", tableRemove, interp.BuiltinRemove},
		{"sort", tableSort, interp.BuiltinNone},
		{"unpack", tableUnpack, interp.BuiltinUnpack},
	})
}

func tableInsert(m *interp.Machine) int {
	l := checkMutableList(m)
	end := l.length() + 1
	if m.Size() == 2 {
		l.set(end, m.Arg(2))
		return 0
	}
	if m.Size() != 3 {
		m.Errorf("wrong number of arguments to 'insert'")
	}
	pos := m.CheckInt(2)
	if uint64(pos-1) >= uint64(end) {
		m.ArgError(2, "position out of bounds")
	}
	if pos < end {
		// Once the last element has extended the array, the rest move within it.
		l.set(end, l.get(end-1))
		l.move(pos+1, l, pos, end-1-pos, descending)
	}
	l.set(pos, m.Arg(3))
	return 0
}

func tableRemove(m *interp.Machine) int {
	l := checkMutableList(m)
	last := l.length()
	pos := m.OptInt(2, last)
	if pos != last && uint64(pos-1) > uint64(last) {
		m.ArgError(2, "position out of bounds")
	}
	m.Push(l.get(pos))
	if pos < last {
		l.move(pos, l, pos+1, last-pos, ascending)
	}
	l.set(max(pos, last), gcrt.Nil)
	return 1
}

func tableMove(m *interp.Machine) int {
	from, last, to := m.CheckInt(2), m.CheckInt(3), m.CheckInt(4)
	source, targetArg := checkList(m, 1, gcrt.EventIndex), 1
	if !m.Arg(5).IsNil() {
		targetArg = 5
	}
	target := checkList(m, targetArg, gcrt.EventNewIndex)
	if from <= last {
		if uint64(last-from) >= math.MaxInt64 {
			m.ArgError(3, "too many elements to move")
		}
		if to > math.MaxInt64-(last-from) {
			m.ArgError(4, "destination wrap around")
		}
		order := ascending
		if from < to && to <= last && (targetArg == 1 || m.Equal(source.v, target.v)) {
			order = descending
		}
		target.move(to, source, from, last-from+1, order)
	}
	return m.Return(target.v)
}

func tablePack(m *interp.Machine) int { return m.Return(m.Pack(m.Values())) }

// presizedTable returns an empty table with room. It is a collection point.
func presizedTable(m *interp.Machine, elements, keys int64) gcrt.Value {
	const maxKeys, elementBytes, keyBytes = 1 << 27, 9, 48
	if elements > math.MaxInt32 || keys > maxKeys {
		m.Errorf("table overflow")
	}
	size := elements*elementBytes + keys*keyBytes
	m.Reserve(size)
	m.Spend(interp.CopyWork * interp.Work(size))
	return m.NewTable(int(elements), int(keys)).Value()
}

func tableUnpack(m *interp.Machine) int {
	l, first := list{m, m.Arg(1)}, m.OptInt(2, 1)
	var last int64
	if m.Arg(3).IsNil() {
		last = l.length()
	} else {
		last = m.CheckInt(3)
	}
	if first > last {
		return 0
	}
	n := last - first + 1
	if n <= 0 || !m.HasRoom(n) {
		m.Errorf("too many results to unpack")
	}
	m.Spend(interp.ValueWork * interp.Work(n))
	if l.inArray(first, n) && l.v.Table().Meta == 0 {
		m.PushElements(l.v.Table(), int(first-1), int(n))
		return int(n)
	}
	for i := range n {
		m.Push(l.get(first + i))
	}
	return int(n)
}

func tableConcat(m *interp.Machine) int {
	l := checkList(m, 1, gcrt.EventIndex, gcrt.EventLen)
	length := l.length()
	separator, first, last := m.OptString(2, ""), m.OptInt(3, 1), m.OptInt(4, length)
	if n := last - first + 1; first <= last && n > 0 && l.inArray(first, n) && l.v.Table().Meta == 0 {
		if joined, ok := joinStrings(m, l.v.Table(), int(first-1), int(last), separator); ok {
			return m.Return(joined)
		}
	}
	var scratch [scratchSize]byte
	b, buf, work := newBuilder(m), scratch[:0], meter{m: m}
	for i := first; i <= last; i++ {
		work.add(numberWork)
		v := l.get(i)
		if !interp.Joinable(v.Tag) {
			m.Errorf("invalid value (%s) at index %d in table for 'concat'", v.Tag.TypeName(), i)
		}
		if buf = b.addValue(buf, v); i == last {
			break
		}
		buf = b.add(buf, separator)
	}
	return m.Return(b.result(buf))
}

// joinStrings concatenates a range of a rooted array, copying each element only
// once. It fails unless all are strings.
func joinStrings(m *interp.Machine, t *gcrt.Table, from, to int, separator string) (gcrt.Value, bool) {
	const ceiling = 1 << 61 // keeps the sum from overflowing
	size := -int64(len(separator))
	for i := from; i < to; i++ {
		v := t.Element(i)
		if v.Tag != gcrt.TagString {
			m.Spend(interp.SlotWork.Times(i - from))
			return gcrt.Nil, false
		}
		size = min(size+int64(v.Str().Len())+int64(len(separator)), ceiling)
	}
	m.Spend(interp.ValueWork.Times(to - from))
	const slack = 48 // what CopyShort needs
	var short [gcrt.MaxShort + slack]byte
	long, bytes := startString(m, size, (*shortBytes)(short[:]))
	rest := bytes
	if long.IsNil() {
		rest = short[:]
	}
	for _, piece := range gcrt.Elements[gcrt.Addr](t)[from:to] {
		if s := gcrt.At[gcrt.String](piece); s.IsShort() && len(rest) >= slack {
			rest = rest[s.CopyShort((*[slack]byte)(rest)):]
		} else {
			rest = rest[copy(rest, s.View()):]
		}
		if len(separator) == 1 && len(rest) > 0 {
			rest[0], rest = separator[0], rest[1:]
		} else if separator != "" {
			rest = rest[copy(rest, separator):]
		}
	}
	return finishString(m, long, bytes), true
}
