package stdlib

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// refusalMark is the upvalue by which a refusal is known.
var refusalMark = gcrt.Value{Bits: 2, Tag: gcrt.TagLight}

// NewRefusal returns the __newindex of a sandbox's read-only libraries.
func NewRefusal(m *interp.Machine) gcrt.Value {
	return m.NewFunction(refuseChange, interp.BuiltinNone, refusalMark)
}

func refuseChange(m *interp.Machine) int {
	m.Errorf("attempt to modify a read-only library")
	return 0
}

// CheckWritable raises an error if t is a read-only library. It must precede
// every store that ignores __newindex.
func CheckWritable(m *interp.Machine, t *gcrt.Table) {
	if t.Meta == 0 {
		return
	}
	handler := m.Metamethod(t.Meta, gcrt.EventNewIndex)
	if handler.Tag == gcrt.TagNative && handler.Native().NumUpvalues == 1 && gcrt.RawEqual(handler.Native().Upvalue(0), refusalMark) {
		refuseChange(m)
	}
}
