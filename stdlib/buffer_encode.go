package stdlib

import (
	"encoding/binary"
	"math"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// This file writes the serialisation format that LuaJIT's ext_buffer.html
// specifies. Where that leaves a choice, it writes what LuaJIT does on amd64.

// A wireTag starts a serialised value. It is written as a count is.
type wireTag uint32

const (
	wireNil wireTag = iota
	wireFalse
	wireTrue
	wireNull
	wireLight32
	wireLight64
	wireInt32
	wireFloat
	wireTable // plus wireHasKeys, and wireFromZero or wireFromOne

	wireMetatable wireTag = 0x0e
	wireKey       wireTag = 0x0f
	wireString    wireTag = 0x20 // plus its length

	wireHasKeys, wireFromZero, wireFromOne wireTag = 1, 2, 4
)

// A count below the first of these takes one byte, and below the second two.
// Otherwise it takes four, after wireLongCount.
const (
	wireOneByte, wireTwoBytes = 0xe0, 0x1fe0
	wireLongCount             = 0xff
)

const (
	maxWireDepth = 100
	// maxWireHead bounds a value's bytes, apart from a string's text and a table's entries.
	maxWireHead = 24
)

func appendCount(dst []byte, n uint32) []byte {
	switch {
	case n < wireOneByte:
		return append(dst, byte(n))
	case n < wireTwoBytes:
		return binary.BigEndian.AppendUint16(dst, uint16(n-wireOneByte)|wireOneByte<<8)
	}
	return binary.LittleEndian.AppendUint32(append(dst, wireLongCount), n)
}

type encoder struct {
	meter
	b *stringBuffer
	// collected says that the buffer's growth took a collection. That may have
	// changed a weak table under way, so the encoder then only unwinds.
	collected bool
}

// encode appends v, or nothing if it raises an error.
func (b *stringBuffer) encode(m *interp.Machine, v gcrt.Value) {
	before, done := b.len(), false
	defer func() {
		if !done {
			b.data = b.data[:b.read+before]
		}
	}()
	for !done {
		b.data = b.data[:b.read+before]
		e := encoder{meter: meter{m: m}, b: b}
		e.value(v, 0)
		done = !e.collected
	}
}

// room reports whether the encoder may go on to write n bytes.
func (e *encoder) room(n int) bool {
	e.add(interp.ValueWork + interp.CopyWork.Times(n))
	e.collected = e.collected || e.b.room(e.m, n)
	return !e.collected
}

func (e *encoder) value(v gcrt.Value, depth int) {
	if !e.room(maxWireHead) {
		return
	}
	switch b := e.b; {
	case v.Tag == gcrt.TagString:
		if text := v.Str().View(); e.room(maxWireHead + len(text)) {
			b.data = append(appendCount(b.data, uint32(wireString)+uint32(len(text))), text...)
		}
	case v.IsNumber():
		b.data = binary.LittleEndian.AppendUint64(append(b.data, byte(wireFloat)), math.Float64bits(v.Number()))
	case v.Tag == gcrt.TagTable:
		e.table(v.Table(), depth)
	case v.IsNil():
		b.data = append(b.data, byte(wireNil))
	case v.Tag == gcrt.TagFalse:
		b.data = append(b.data, byte(wireFalse))
	case v.Tag == gcrt.TagTrue:
		b.data = append(b.data, byte(wireTrue))
	case v.IsCData():
		e.cdata(v)
	case v.Tag != gcrt.TagLight:
		e.m.Errorf("cannot serialize '%s'", e.m.TypeName(v))
	case v.Bits == 0:
		b.data = append(b.data, byte(wireNull))
	case v.Bits <= math.MaxUint32:
		b.data = binary.LittleEndian.AppendUint32(append(b.data, byte(wireLight32)), uint32(v.Bits))
	default:
		b.data = binary.LittleEndian.AppendUint64(append(b.data, byte(wireLight64)), v.Bits)
	}
}

// reference writes v's number in a list of the options, if it has one.
func (e *encoder) reference(tag wireTag, numbersValue int, v gcrt.Value) bool {
	numbers := e.b.owner.UserValue(numbersValue)
	if numbers.IsNil() || v.IsNil() {
		return false
	}
	n := e.m.Get(numbers.Table(), v)
	if !n.IsNil() {
		e.b.data = appendCount(append(e.b.data, byte(tag)), uint32(n.Int()))
	}
	return !n.IsNil()
}

func (e *encoder) table(t *gcrt.Table, depth int) {
	m, b := e.m, e.b
	if depth == maxWireDepth {
		m.Errorf("too deep to serialize")
	}
	last := int64(t.Len)
	for last > 0 && m.GetInt(t, last).IsNil() {
		last--
	}
	var afterList gcrt.Cursor
	if last > 0 {
		afterList, _ = m.CursorAfter(t, gcrt.Int(last))
	}
	keys := uint32(0)
	for key, _, c := m.Advance(t, afterList); !key.IsNil(); key, _, c = m.Advance(t, c) {
		keys++
	}

	tag, first := wireTable, int64(1)
	if !m.GetInt(t, 0).IsNil() {
		tag, first, keys = tag+wireFromZero, 0, keys-1
	} else if last > 0 {
		tag += wireFromOne
	}
	if keys > 0 {
		tag += wireHasKeys
	}
	e.reference(wireMetatable, bufferMetatableNumbers, metatableValue(t.Meta))
	b.data = append(b.data, byte(tag))
	if first <= last {
		b.data = appendCount(b.data, uint32(last+1))
	}
	if keys > 0 {
		b.data = appendCount(b.data, keys)
	}

	for i := first; i <= last && !e.collected; i++ {
		e.value(m.GetInt(t, i), depth+1)
	}
	for c := afterList; keys > 0 && e.room(maxWireHead); {
		var key, v gcrt.Value
		if key, v, c = m.Advance(t, c); key.Tag == gcrt.TagInt && key.Int() == 0 {
			continue
		}
		if key.Tag != gcrt.TagString || !e.reference(wireKey, bufferKeyNumbers, key) {
			e.value(key, depth+1)
		}
		e.value(v, depth+1)
		keys--
	}
}

func bufferEncode(m *interp.Machine) int {
	checkBuffer(m).encode(m, m.CheckAny(2))
	return m.Return(m.Arg(1))
}

// encodeToString is buffer.encode. Its upvalue is a buffer, which it keeps while that is small.
func encodeToString(m *interp.Machine) int {
	const mostKept = 64 << 10
	b, _ := objectOf[*stringBuffer](m, m.Callee().Upvalue(0))
	defer func() {
		b.consume(b.len())
		if cap(b.data) > mostKept {
			b.free(m)
		}
	}()
	b.encode(m, m.CheckAny(1))
	return m.Return(copyString(m, b.text()))
}
