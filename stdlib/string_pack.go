package stdlib

import (
	"math"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/pack"
)

// startFormat makes r a reader of the format in argument 1.
func startFormat(m *interp.Machine, r *pack.Reader) {
	format := m.CheckString(1)
	m.Spend(interp.ValueWork.Times(len(format)))
	if r.Start(format); m.Rules.LongResults {
		r.MaxSize = math.MaxInt
	}
}

func nextField(m *interp.Machine, r *pack.Reader, offset int) pack.Field {
	field, err := r.Next(offset)
	if err != nil && err.BadArgument {
		m.ArgError(1, err.Message)
	} else if err != nil {
		m.Errorf("%s", err.Message)
	}
	return field
}

func appendZeros(b builder, buf []byte, n int) []byte {
	if n == 0 {
		return buf
	}
	buf = b.room(buf, n)[:len(buf)+n]
	clear(buf[len(buf)-n:])
	return buf
}

func stringPack(m *interp.Machine) int {
	var r pack.Reader
	startFormat(m, &r)
	var scratch [scratchSize]byte
	b, buf := newBuilder(m), scratch[:0]
	for arg := 2; r.More(); {
		field := nextField(m, &r, len(buf))
		if m.Rules.LongResults && field.Padding+field.Size > r.MaxSize-len(buf) {
			m.ArgError(arg-1, "result too long")
		}
		if field.Kind == pack.Filler {
			buf = appendZeros(b, buf, field.Padding+field.Size)
			continue
		}
		buf = packField(b, b.room(appendZeros(b, buf, field.Padding), pack.MaxIntSize), field, arg)
		arg++
	}
	return m.Return(b.result(buf))
}

// packField appends an argument to buf, which has room for any number.
func packField(b builder, buf []byte, field pack.Field, arg int) []byte {
	m := b.m
	switch field.Kind {
	case pack.Float:
		return field.AppendFloat(buf, m.CheckFloat(arg))
	case pack.Signed, pack.Unsigned:
		n := m.CheckInt(arg)
		if !field.Holds(n) && field.Kind == pack.Signed {
			m.ArgError(arg, "integer overflow")
		} else if !field.Holds(n) {
			m.ArgError(arg, "unsigned overflow")
		}
		return field.AppendInt(buf, n)
	}
	s := m.CheckString(arg)
	switch field.Kind {
	case pack.Fixed:
		if len(s) > field.Size {
			m.ArgError(arg, "string longer than given size")
		}
		return appendZeros(b, b.add(buf, s), field.Size-len(s))
	case pack.Counted:
		if !field.Holds(int64(len(s))) {
			m.ArgError(arg, "string length does not fit in given size")
		}
		return b.add(field.AppendInt(buf, int64(len(s))), s)
	}
	if strings.IndexByte(s, 0) >= 0 {
		m.Spend(interp.CopyWork.Times(len(s)))
		m.ArgError(arg, "string contains zeros")
	}
	return b.add(b.add(buf, s), "\x00")
}

func stringPackSize(m *interp.Machine) int {
	size := 0
	var r pack.Reader
	for startFormat(m, &r); r.More(); {
		field := nextField(m, &r, size)
		if field.Kind == pack.Counted || field.Kind == pack.Terminated {
			m.ArgError(1, "variable-length format")
		}
		if field.Padding+field.Size > r.MaxSize-size {
			m.ArgError(1, "format result too large")
		}
		size += field.Padding + field.Size
	}
	return m.Return(gcrt.Int(int64(size)))
}

func stringUnpack(m *interp.Machine) int {
	var r pack.Reader
	startFormat(m, &r)
	data := m.CheckString(2)
	offset, args := startOffset(m.OptInt(3, 1), len(data)), m.Size()
	if offset > len(data) {
		m.ArgError(3, "initial position out of string")
	}
	for work := (meter{m: m}); r.More(); {
		field := nextField(m, &r, offset)
		if field.Padding+field.Size > len(data)-offset {
			m.ArgError(2, "data string too short")
		}
		if m.Top+2*gcrt.ValueSize > m.Limit {
			checkRoom(m, 2, "too many results")
		}
		offset += field.Padding
		size := field.Size + unpackField(m, field, data[offset:])
		work.add(interp.CopyWork.Times(size))
		offset += size
	}
	m.Push(gcrt.Int(int64(offset) + 1))
	return m.Size() - args
}

// unpackField pushes the value at the start of data, if the field has one, and
// returns how many bytes it takes beyond the field's size.
func unpackField(m *interp.Machine, field pack.Field, data string) (extra int) {
	switch field.Kind {
	case pack.Float:
		m.Push(gcrt.Float(field.Float(data)))
	case pack.Fixed:
		m.Push(copyString(m, data[:field.Size]))
	case pack.Terminated:
		text, _, found := strings.Cut(data, "\x00")
		if !found {
			m.Spend(interp.CopyWork.Times(len(data)))
			m.ArgError(2, "unfinished string for format 'z'")
		}
		m.Push(copyString(m, text))
		return len(text) + 1
	case pack.Signed, pack.Unsigned, pack.Counted:
		n, fits := field.Int(data)
		if !fits {
			m.Errorf("%d-byte integer does not fit into Lua Integer", field.Size)
		}
		if field.Kind != pack.Counted {
			m.Push(gcrt.Int(n))
			break
		}
		if data = data[field.Size:]; uint64(n) > uint64(len(data)) {
			m.ArgError(2, "data string too short")
		}
		m.Push(copyString(m, data[:n]))
		return int(n)
	}
	return 0
}
