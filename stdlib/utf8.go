package stdlib

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/internal/wideutf8"
)

const invalidUTF8 = "invalid UTF-8 code"

func openUTF8(m *interp.Machine, _ *Config) *gcrt.Table {
	t := exportTable(m, 2, []export{
		{name: "char", fn: utf8Char},
		{name: "codepoint", fn: utf8CodePoint},
		{name: "len", fn: utf8Len},
		{name: "offset", fn: utf8Offset},
	})
	strict := m.NewFunction(func(m *interp.Machine) int { return nextCode(m, wideutf8.Strict) }, interp.BuiltinCodesStep)
	lax := m.NewFunction(func(m *interp.Machine) int { return nextCode(m, wideutf8.Lax) }, interp.BuiltinNone)
	m.SetField(t, "codes", m.NewFunction(utf8Codes, interp.BuiltinNone, strict, lax))
	m.SetField(t, "charpattern", m.NewString("[\x00-\x7F\xC2-\xFD][\x80-\xBF]*").Value())
	return t
}

// positionArg returns argument i as a position in s that counts from its start.
// One before the start is 0.
func positionArg(m *interp.Machine, i int, fallback int64, s string) int64 {
	pos := m.OptInt(i, fallback)
	if pos < 0 {
		return max(int64(len(s))+pos+1, 0)
	}
	return pos
}

func strictnessArg(m *interp.Machine, i int) wideutf8.Strictness {
	return wideutf8.Strictness(!m.Arg(i).Truthy())
}

func utf8Char(m *interp.Machine) int {
	args := m.Size()
	var scratch [scratchSize]byte
	b, buf := newBuilder(m), scratch[:0]
	for i := 1; i <= args; i++ {
		code := m.CheckInt(i)
		if uint64(code) > wideutf8.MaxCode {
			m.ArgError(i, "value out of range")
		}
		buf = wideutf8.Append(b.room(buf, wideutf8.MaxLength), rune(code))
	}
	return m.Return(b.result(buf))
}

func utf8CodePoint(m *interp.Machine) int {
	s := m.CheckString(1)
	first := positionArg(m, 2, 1, s)
	last, mode := positionArg(m, 3, first, s), strictnessArg(m, 4)
	switch {
	case first < 1:
		m.ArgError(2, "out of bounds")
	case last > int64(len(s)):
		m.ArgError(3, "out of bounds")
	case first > last:
		return 0
	}
	checkRoom(m, int(last-first+1), "string slice too long")
	m.Spend(interp.ScanWork * interp.Work(last-first+1))
	args := m.Size()
	for offset := int(first - 1); offset < int(last); {
		code, length := wideutf8.Decode(s[offset:], mode)
		if length == 0 {
			m.Errorf(invalidUTF8)
		}
		m.Push(gcrt.Int(int64(code)))
		offset += length
	}
	return m.Size() - args
}

func utf8Len(m *interp.Machine) int {
	s := m.CheckString(1)
	first, last, mode := positionArg(m, 2, 1, s), positionArg(m, 3, -1, s), strictnessArg(m, 4)
	if first < 1 || first > int64(len(s))+1 {
		m.ArgError(2, "initial position out of bounds")
	}
	if last > int64(len(s)) {
		m.ArgError(3, "final position out of bounds")
	}
	var count int64
	for offset := int(first - 1); offset < int(last); count++ {
		length := 1
		if s[offset] >= 0x80 {
			if _, length = wideutf8.Decode(s[offset:], mode); length == 0 {
				m.Spend(interp.ScanWork * interp.Work(int64(offset)-first))
				m.Push(gcrt.Nil)
				m.Push(gcrt.Int(int64(offset) + 1))
				return 2
			}
		}
		offset += length
	}
	m.Spend(interp.ScanWork * interp.Work(last-first))
	return m.Return(gcrt.Int(count))
}

// characterStart returns the offset of the character that s[offset] is part of.
func characterStart(s string, offset int) int {
	for offset > 0 && wideutf8.IsContinuation(s, offset) {
		offset--
	}
	return offset
}

// skipContinuations returns the first offset from offset on where a character starts.
func skipContinuations(s string, offset int) int {
	for wideutf8.IsContinuation(s, offset) {
		offset++
	}
	return offset
}

func utf8Offset(m *interp.Machine) int {
	s, n, fallback := m.CheckString(1), m.CheckInt(2), int64(1)
	if n < 0 {
		fallback += int64(len(s))
	}
	pos := positionArg(m, 3, fallback, s)
	if pos < 1 || pos > int64(len(s))+1 {
		m.ArgError(3, "position out of bounds")
	}
	offset := int(pos - 1)
	if n == 0 {
		offset = characterStart(s, offset)
	} else if wideutf8.IsContinuation(s, offset) {
		m.Errorf("initial position is a continuation byte")
	}
	for ; n < 0 && offset > 0; n++ {
		offset = characterStart(s, offset-1)
	}
	for ; n > 1 && offset < len(s); n-- {
		offset = skipContinuations(s, offset+1)
	}
	m.Spend(interp.ScanWork.Times(max(offset-int(pos), int(pos)-offset)))
	if n < 0 || n > 1 {
		return m.Return(gcrt.Nil)
	}
	return m.Return(gcrt.Int(int64(offset) + 1))
}

// utf8Codes has the strict and the lax iterator as its upvalues.
func utf8Codes(m *interp.Machine) int {
	if wideutf8.IsContinuation(m.CheckString(1), 0) {
		m.ArgError(1, invalidUTF8)
	}
	iterators := m.Callee()
	if strictnessArg(m, 2) == wideutf8.Lax {
		return returnIterator(m, iterators.Upvalue(1), gcrt.Int(0))
	}
	return returnIterator(m, iterators.Upvalue(0), gcrt.Int(0))
}

func nextCode(m *interp.Machine, mode wideutf8.Strictness) int {
	text, control := m.Arg(1), m.Arg(2)
	previous := control.Int()
	if text.Tag != gcrt.TagString || control.Tag != gcrt.TagInt {
		m.CheckString(1)
		var ok bool
		if previous, ok = toInteger(m, control); !ok {
			previous = 0
		}
	}
	s := m.PresentArg(1).Str().View()
	from := int(min(uint64(previous), uint64(len(s))))
	offset := skipContinuations(s, from)
	m.Spend(interp.ScanWork.Times(offset - from))
	if offset == len(s) {
		return 0
	}
	code, length := rune(s[offset]), 1
	if code >= 0x80 {
		code, length = wideutf8.Decode(s[offset:], mode)
	}
	if length == 0 || wideutf8.IsContinuation(s, offset+length) {
		m.Errorf(invalidUTF8)
	}
	return m.ReturnPair(gcrt.Int(int64(offset)+1), gcrt.Int(int64(code)))
}
