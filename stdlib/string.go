package stdlib

import (
	"encoding/binary"
	"math"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// maxRepeated is the longest result of string.rep, as in the reference before
// Lua 5.5.
const maxRepeated = math.MaxInt32

func openString(m *interp.Machine, _ *Config) *gcrt.Table {
	patterns := new(patternLibrary)
	m.FindShortcut = func(site *interp.CallSite) *interp.Shortcut { return patterns.findShortcut(m, site) }
	t := exportTable(m, 1, []export{
		{"byte", stringByte, interp.BuiltinByte},
		{"char", stringChar, interp.BuiltinChar},
		{"dump", stringDump, interp.BuiltinNone},
		{"find", patterns.find, interp.BuiltinFind},
		{"format", stringFormat, interp.BuiltinFormat},
		{"gsub", patterns.gsub, interp.BuiltinGSub},
		{"len", stringLen, interp.BuiltinStringLen},
		{"lower", func(m *interp.Machine) int { return flipCase(m, 'A') }, interp.BuiltinLower},
		{"match", patterns.match, interp.BuiltinMatch},
		{"pack", stringPack, interp.BuiltinNone},
		{"packsize", stringPackSize, interp.BuiltinNone},
		{"rep", stringRep, interp.BuiltinRep},
		{"reverse", stringReverse, interp.BuiltinNone},
		{"sub", stringSub, interp.BuiltinSub},
		{"unpack", stringUnpack, interp.BuiltinNone},
		{"upper", func(m *interp.Machine) int { return flipCase(m, 'a') }, interp.BuiltinUpper},
	})
	m.SetField(t, "gmatch", m.NewFunction(gmatch, interp.BuiltinNone, m.NewFunction(patterns.nextMatch, interp.BuiltinNone)))
	meta := m.NewTable(0, 9)
	m.SetField(meta, "__index", t.Value())
	for _, event := range [...]gcrt.Event{gcrt.EventAdd, gcrt.EventSub, gcrt.EventMul, gcrt.EventMod,
		gcrt.EventPow, gcrt.EventDiv, gcrt.EventIDiv, gcrt.EventUnm} {
		m.SetField(meta, event.String(), m.NewFunction(stringArith, interp.BuiltinNone, gcrt.Int(int64(event))))
	}
	m.SetMetatableOf(m.NewString("").Value(), meta)
	return t
}

// stringArith is the strings' metamethod for the event in its upvalue.
func stringArith(m *interp.Machine) int {
	event := gcrt.Event(m.Callee().Upvalue(0).Int())
	m.SetSize(2)
	left, right := m.Arg(1), m.Arg(2)
	a, okA := toNumber(m, left)
	b, okB := toNumber(m, right)
	switch {
	case okA && event == gcrt.EventUnm && a.Tag == gcrt.TagInt:
		return m.Return(gcrt.Int(-a.Int()))
	case okA && event == gcrt.EventUnm:
		return returnFloat(m, -a.Float())
	case okA && okB:
		result, _ := m.Arith(event, a, b)
		return m.Return(result)
	}
	handler := m.Meta(right, event)
	if right.Tag == gcrt.TagString || handler.IsNil() {
		m.Errorf("attempt to %s a '%s' with a '%s'", event.String()[len("__"):], left.Tag.TypeName(), right.Tag.TypeName())
	}
	m.Insert(1, handler)
	return m.Forward(1)
}

// startOffset returns the offset before the position pos of a string, which
// counts from the end if it is negative. The result may exceed the length.
func startOffset(pos int64, length int) int {
	if pos < 0 {
		pos += int64(length) + 1
	}
	return int(min(max(pos, 1)-1, int64(length)+1))
}

// endOffset returns the offset after the position pos, within the string.
func endOffset(pos int64, length int) int {
	if pos < 0 {
		pos += int64(length) + 1
	}
	return int(min(max(pos, 0), int64(length)))
}

// slice returns the bytes of s from position first to last.
func slice(s string, first, last int64) string {
	end := endOffset(last, len(s))
	return s[min(startOffset(first, len(s)), end):end]
}

// checkRoom raises an error unless the stack can take n more values.
func checkRoom(m *interp.Machine, n int, reason string) {
	if !m.HasRoom(int64(n)) {
		m.Errorf("stack overflow (%s)", reason)
	}
}

func stringLen(m *interp.Machine) int { return m.Return(gcrt.Int(int64(len(m.CheckString(1))))) }

func stringSub(m *interp.Machine) int {
	s := m.CheckString(1)
	part := slice(s, m.CheckInt(2), m.OptInt(3, -1))
	if len(part) == len(s) {
		return m.Return(m.Arg(1))
	}
	return m.Return(copyString(m, part))
}

func stringByte(m *interp.Machine) int {
	s, first := m.CheckString(1), m.OptInt(2, 1)
	s = slice(s, first, m.OptInt(3, first))
	if len(s) > 1 {
		m.Spend(interp.SlotWork.Times(min(len(s), interp.MaxStack)))
		checkRoom(m, len(s), "string slice too long")
	}
	results := m.PushSlots(len(s))
	for i := range results {
		results[i].Set(gcrt.Int(int64(s[i])))
	}
	return len(s)
}

func stringChar(m *interp.Machine) int {
	var short shortBytes
	long, bytes := startString(m, int64(m.Size()), &short)
	for i := range bytes {
		code := m.PresentArg(i + 1).Int()
		if m.PresentArg(i+1).Tag != gcrt.TagInt {
			code = m.CheckInt(i + 1)
		}
		if uint64(code) > math.MaxUint8 {
			m.ArgError(i+1, m.Wording("invalid value", "value out of range"))
		}
		bytes[i] = byte(code)
	}
	return m.Return(finishString(m, long, bytes))
}

// flipCase changes the case of the 26 letters from first on.
func flipCase(m *interp.Machine, first byte) int {
	s := m.CheckString(1)
	var short shortBytes
	long, bytes := startString(m, int64(len(s)), &short)
	copy(bytes, s)
	flipCaseOf(bytes, first)
	return m.Return(finishString(m, long, bytes))
}

func flipCaseOf(rest []byte, first byte) {
	for ; len(rest) >= 8; rest = rest[8:] {
		binary.LittleEndian.PutUint64(rest, flipLetters(binary.LittleEndian.Uint64(rest), first))
	}
	for i, c := range rest {
		rest[i] = byte(flipLetters(uint64(c), first))
	}
}

// flipLetters is flipCase for eight bytes. Adding 0x80-c to seven bits carries
// into the eighth exactly if they are at least c, and never into the next byte.
func flipLetters(bytes uint64, first byte) uint64 {
	const each = 0x0101010101010101
	low := bytes & (0x7f * each)
	fromFirst, pastLast := low+uint64(0x80-first)*each, low+uint64(0x80-26-first)*each
	return bytes ^ fromFirst&^pastLast&^bytes&(0x80*each)>>2
}

func stringReverse(m *interp.Machine) int {
	s := m.CheckString(1)
	var short shortBytes
	long, bytes := startString(m, int64(len(s)), &short)
	rest := bytes
	for ; len(s) >= 8; rest, s = rest[8:], s[:len(s)-8] {
		binary.BigEndian.PutUint64(rest, binary.LittleEndian.Uint64([]byte(s[len(s)-8:])))
	}
	for i := range rest {
		rest[i] = s[len(s)-1-i]
	}
	return m.Return(finishString(m, long, bytes))
}

func stringRep(m *interp.Machine) int {
	s, n, separator := m.CheckString(1), m.CheckInt(2), m.OptString(3, "")
	period := len(s) + len(separator)
	if n <= 0 || period == 0 {
		return m.Return(m.NewString("").Value())
	}
	if int64(period) > maxRepeated/n && (!m.Rules.LongResults || int64(period) > math.MaxInt64/n) {
		m.Errorf("resulting string too large")
	}
	var short shortBytes
	long, bytes := startString(m, n*int64(period)-int64(len(separator)), &short)
	done := copy(bytes, s)
	done += copy(bytes[done:], separator)
	// The block doubles while it fits a cache, and is always whole periods.
	const cached = 64 << 10
	for block := done; done < len(bytes); {
		if block < cached {
			block = done
		} else {
			m.Poll()
		}
		done += copy(bytes[done:], bytes[:block])
	}
	return m.Return(finishString(m, long, bytes))
}

func stringDump(m *interp.Machine) int { return dumpFunction(m, m.Arg(2).Truthy()) }

func dumpFunction(m *interp.Machine, strip bool) int {
	fn := m.CheckFunction(1)
	if fn.Tag != gcrt.TagClosure {
		m.Errorf("unable to dump given function")
	}
	chunk := frontend.Dump(m.FunctionOf(fn.Closure().Prototype()).Source, strip)
	m.Spend(interp.ScanWork.Times(len(chunk)))
	m.Reserve(int64(len(chunk)))
	return m.Return(m.NewStringBytes(chunk).Value())
}
