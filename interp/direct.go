package interp

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/regcall"
)

// A DirectFunc is a typed Go function, which compiled code can call with its
// arguments in registers and with no frame on the Lua stack. Should the function
// use its state after all, or fail, the frame is made then, and the trace is left.
//
// A BuiltinBound has one as the Go value of its only upvalue, a userdata.
type DirectFunc struct {
	// Plan is nil if every call needs reflection.
	Plan *Plan
	// NeedsFrame says that the function has used its state, so that compiled
	// code does better to call it as any other.
	NeedsFrame bool
	// Short is the function itself, if [regcall.Frame.CallShort] is all that Run does.
	Short regcall.ShortFunc
	Host  DirectHost
}

// OpenDirect must be called if [Machine.Direct] is set when the host is about to
// use the state. The running function then has a frame, as any other has.
func (m *Machine) OpenDirect() {
	m.Direct.NeedsFrame, m.Direct, m.inNative = true, nil, true
	if m.JIT != nil {
		m.JIT.MakeFrame()
	}
}

// A DirectHost does the parts of a direct call that belong to the host's API.
type DirectHost interface {
	// Run calls the function, and reports whether it simply returned.
	Run(*regcall.Frame) bool
	// Convert stores the results as values, unless memory is refused. It does not collect.
	Convert(*regcall.Frame, []gcrt.Value) bool
	// Finish is the rest of the Go function after Run, in its frame.
	Finish(*regcall.Frame) int
}

// A Plan says which register each parameter and result of a function goes in.
type Plan struct {
	Params, Results []Slot
	// IsMethod says that the first argument must be a userdata.
	IsMethod bool
}

// A Slot is a parameter, a result, or a field of one.
type Slot struct {
	// Kind is InnerPart for a struct.
	Scalar
	// Register is its first, in the row of floats for a float.
	Register uint8
	// Offset and Name place a field in its struct and in a table. It has no name
	// if scripts do not see it.
	Offset int32
	Name   *gcrt.String
	// Class is that of a pointer, or of a pointer to a struct.
	Class  *Class
	Fields []Slot
	// IsTable says that a struct becomes a table with Keys fields and the
	// metatable Meta, if any. Otherwise it becomes an inline view.
	IsTable bool
	Keys    int
	Meta    *gcrt.Table
}

// DirectFuncOf returns that of a BuiltinBound.
func (m *Machine) DirectFuncOf(fn *gcrt.Native) *DirectFunc {
	return m.Data(fn.Upvalue(0).Userdata().Handle).(*DirectFunc)
}

// OpenNative makes the frame for the call at PC of a Go function that is
// running already.
func (c Controls) OpenNative() {
	in := InstAt(c.PC)
	fn := c.Base + gcrt.Addr(in.A)
	if in.B != 0 {
		c.Top = fn + gcrt.Addr(in.B)
	}
	*LinkOf(fn + slotSize) = MakeLink(c.PC+InstSize, gcrt.TagNative)
	c.Base, c.PC = fn+slotSize, 0
}

// CloseNative runs the rest of that function, and returns from its frame.
func (c Controls) CloseNative(host DirectHost, results *regcall.Frame) {
	c.inNative = true
	n := host.Finish(results)
	c.inNative = false
	if n != Switched {
		c.leave(c.Top-gcrt.Addr(n)*slotSize, c.Top)
	}
}

// Transparent, as a __metatable, hides a metatable altogether: getmetatable gives
// nil, and setmetatable replaces it.
var Transparent = gcrt.Value{Bits: 1, Tag: gcrt.TagLight}
