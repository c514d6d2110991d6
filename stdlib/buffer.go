package stdlib

import (
	"math"
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// A stringBuffer is an object of LuaJIT's module string.buffer: a queue of bytes.
// They lie in the Lua heap, in the object that its userdata holds as bufferStorage.
type stringBuffer struct {
	owner *gcrt.Userdata
	// data[read:] is the contents, and the spare capacity is room to write.
	data []byte
	read int
	// borrowed says that the storage is the script's, and is only read. Then data has no room.
	borrowed bool
}

// The user values of a buffer. Each list of the options has a table from its
// entries back to their numbers.
const (
	bufferStorage = iota
	bufferKeys
	bufferKeyNumbers
	bufferMetatables
	bufferMetatableNumbers
	numBufferValues
)

const maxBuffer = math.MaxInt32 - 255

func (c *Config) preloadBuffer(m *interp.Machine) int {
	methods := exportTable(m, 2, []export{
		{name: "put", fn: bufferPut},
		{name: "putf", fn: bufferPutF},
		{name: "get", fn: bufferGet},
		{name: "set", fn: bufferSet},
		{name: "skip", fn: bufferSkip},
		{name: "reset", fn: bufferReset},
		{name: "free", fn: bufferFree},
		{name: "encode", fn: bufferEncode},
		{name: "decode", fn: c.bufferDecode},
		{name: "tostring", fn: bufferToString},
	})
	if c.FFI && !c.Sandbox {
		setExports(m, methods, bufferPointerMethods)
	}
	meta := exportTable(m, 2, []export{
		{name: "__tostring", fn: bufferToString},
		{name: "__len", fn: func(m *interp.Machine) int { return m.Return(gcrt.Int(int64(checkBuffer(m).len()))) }},
		{name: "__concat", fn: bufferConcat},
	})
	m.SetField(meta, "__index", methods.Value())
	m.SetField(meta, "__metatable", m.NewString("buffer").Value())

	module := exportTable(m, 2, []export{{name: "decode", fn: c.decodeString}})
	m.SetField(module, "new", m.NewFunction(bufferNew, interp.BuiltinNone, meta.Value()))
	m.SetField(module, "encode", m.NewFunction(encodeToString, interp.BuiltinNone, newStringBuffer(m).owner.Value()))
	return m.Return(module.Value())
}

func newStringBuffer(m *interp.Machine) *stringBuffer {
	b := new(stringBuffer)
	b.owner = m.NewUserdata(b, numBufferValues)
	return b
}

func (b *stringBuffer) len() int { return len(b.data) - b.read }

// text returns the contents, which are good until b changes.
func (b *stringBuffer) text() string {
	return unsafe.String(unsafe.SliceData(b.data[b.read:]), b.len())
}

// consume drops n bytes from the front. They stay in place until the next write.
func (b *stringBuffer) consume(n int) {
	b.read += n
	if b.read == len(b.data) && !b.borrowed {
		b.data, b.read = b.data[:0], 0
	}
}

// borrow makes the bytes of storage the contents.
func (b *stringBuffer) borrow(m *interp.Machine, storage gcrt.Value, text string) {
	m.SetUserValue(b.owner, bufferStorage, storage)
	b.data, b.read, b.borrowed = unsafe.Slice(unsafe.StringData(text), len(text)), 0, true
}

func (b *stringBuffer) free(m *interp.Machine) { b.borrow(m, gcrt.Nil, "") }

// room makes room for n more bytes. It collects only if memory is short, and reports that.
func (b *stringBuffer) room(m *interp.Machine, n int) (collected bool) {
	return n > cap(b.data)-len(b.data) && b.grow(m, n)
}

func (b *stringBuffer) grow(m *interp.Machine, n int) (collected bool) {
	if n > maxBuffer-b.len() {
		panic(gcrt.ErrMemory)
	}
	space := b.data[:cap(b.data)]
	// Sliding the contents back pays only if that frees as much as it moves.
	if b.borrowed || b.read < b.len() || b.len()+n > len(space) {
		size := min(max(int64(b.len()+n), 2*int64(b.len()), 2*gcrt.MaxShort), maxBuffer)
		if collected = !m.Fits(size); collected {
			m.Reserve(size)
		}
		var storage *gcrt.String
		storage, space = m.NewLongString(int(size))
		m.SetUserValue(b.owner, bufferStorage, storage.Value())
	}
	b.data, b.read, b.borrowed = space[:copy(space, b.data[b.read:]):len(space)], 0, false
	return collected
}

// add appends text, which must be rooted and no part of b.
func (b *stringBuffer) add(m *interp.Machine, text string) {
	m.Spend(interp.CopyWork.Times(len(text)))
	b.room(m, len(text))
	b.data = append(b.data, text...)
}

func checkBuffer(m *interp.Machine) *stringBuffer {
	b, ok := objectOf[*stringBuffer](m, m.Arg(1))
	if !ok {
		m.TypeError(1, "buffer")
	}
	return b
}

// unbuffer replaces argument i with a string if it is a buffer.
func unbuffer(m *interp.Machine, i int) {
	if b, ok := objectOf[*stringBuffer](m, m.Arg(i)); ok {
		m.SetArg(i, copyString(m, b.text()))
	}
}

func checkBufferSize(m *interp.Machine, i int) int {
	n := m.CheckInt(i)
	if n < 0 || n > maxBuffer {
		m.ArgError(i, "number out of range")
	}
	return int(n)
}

func bufferNew(m *interp.Machine) int {
	size, optionsArg := 0, 1
	if m.Size() > 0 && m.Arg(1).Tag != gcrt.TagTable {
		optionsArg = 2
		if !m.Arg(1).IsNil() {
			size = checkBufferSize(m, 1)
		}
	}
	b := newStringBuffer(m)
	m.SetUserdataMetatable(b.owner, m.Callee().Upvalue(0).Table())
	if m.Size() >= optionsArg {
		options := m.CheckTable(optionsArg)
		b.adoptList(m, m.Field(options, "dict"), gcrt.TagString, bufferKeys, bufferKeyNumbers)
		b.adoptList(m, m.Field(options, "metatable"), gcrt.TagTable, bufferMetatables, bufferMetatableNumbers)
	}
	m.Push(b.owner.Value())
	b.room(m, size)
	return 1
}

// adoptList keeps a list of the options, whose entries have one type or are false.
func (b *stringBuffer) adoptList(m *interp.Machine, list gcrt.Value, tag gcrt.Tag, listValue, numbersValue int) {
	if list.Tag != gcrt.TagTable {
		return
	}
	numbers, work := m.NewDictionary(0), meter{m: m}
	for i := range list.Table().Length() {
		switch entry := m.GetInt(list.Table(), i+1); {
		case entry.Tag == gcrt.TagFalse:
		case entry.Tag != tag:
			m.Errorf("bad options table")
		case m.Get(numbers, entry).IsNil():
			m.Set(numbers, entry, gcrt.Int(i))
		}
		work.add(interp.ValueWork)
	}
	m.SetUserValue(b.owner, listValue, list)
	m.SetUserValue(b.owner, numbersValue, numbers.Value())
}

func bufferPut(m *interp.Machine) int {
	b := checkBuffer(m)
	for i := 2; i <= m.Size(); i++ {
		if b.putArg(m, i) {
			continue
		}
		if handler := m.Meta(m.Arg(i), gcrt.EventToString); !handler.IsNil() {
			m.SetArg(i, m.Apply(handler, m.Arg(i)))
		}
		if !b.putArg(m, i) {
			m.TypeError(i, "string/number/__tostring")
		}
	}
	return m.Return(m.Arg(1))
}

// putArg appends argument i if that is a string, a number or a buffer.
func (b *stringBuffer) putArg(m *interp.Machine, i int) bool {
	v := m.Arg(i)
	switch {
	case v.Tag == gcrt.TagString:
		b.add(m, v.Str().View())
	case v.IsNumber():
		b.room(m, maxNumeral)
		b.data = m.AppendNumber(b.data, v)
	default:
		other, ok := objectOf[*stringBuffer](m, v)
		if !ok {
			return false
		}
		if other == b {
			m.ArgError(i, "cannot put buffer into itself")
		}
		b.add(m, other.text())
	}
	return true
}

func bufferPutF(m *interp.Machine) int {
	b := checkBuffer(m)
	formatArgs(m, 2, b)
	return m.Return(m.Arg(1))
}

func bufferGet(m *interp.Machine) int {
	b := checkBuffer(m)
	m.SetSize(max(m.Size(), 2))
	for i := 2; i <= m.Size(); i++ {
		n := b.len()
		if !m.Arg(i).IsNil() {
			n = min(n, checkBufferSize(m, i))
		}
		m.SetArg(i, copyString(m, b.text()[:n]))
		b.consume(n)
	}
	return m.Size() - 1
}

func bufferSet(m *interp.Machine) int {
	b := checkBuffer(m)
	if m.Arg(2).IsCData() {
		b.borrow(m, m.Arg(2), checkForeignText(m))
		return m.Return(m.Arg(1))
	}
	unbuffer(m, 2)
	text := m.CheckString(2)
	if m.Arg(2).Str().IsPrefix() { // its bytes can move
		b.free(m)
		b.add(m, text)
	} else {
		b.borrow(m, m.Arg(2), text)
	}
	return m.Return(m.Arg(1))
}

func bufferSkip(m *interp.Machine) int {
	b := checkBuffer(m)
	b.consume(min(checkBufferSize(m, 2), b.len()))
	return m.Return(m.Arg(1))
}

func bufferReset(m *interp.Machine) int {
	if b := checkBuffer(m); b.borrowed {
		b.free(m)
	} else {
		b.consume(b.len())
	}
	return m.Return(m.Arg(1))
}

func bufferFree(m *interp.Machine) int {
	checkBuffer(m).free(m)
	return m.Return(m.Arg(1))
}

func bufferToString(m *interp.Machine) int { return m.Return(copyString(m, checkBuffer(m).text())) }

// bufferConcat defers to the other operand's __concat if that is no text.
func bufferConcat(m *interp.Machine) int {
	m.SetSize(2)
	for i := 1; i <= 2; i++ {
		v := m.Arg(i)
		if _, isBuffer := objectOf[*stringBuffer](m, v); isBuffer || interp.Joinable(v.Tag) {
			continue
		}
		handler := m.Meta(v, gcrt.EventConcat)
		if handler.IsNil() {
			m.Errorf("attempt to concatenate a %s value", m.TypeName(v))
		}
		m.Insert(1, handler)
		return m.Forward(1)
	}
	unbuffer(m, 1)
	unbuffer(m, 2)
	return m.Return(m.Join(m.Values()).Value())
}
