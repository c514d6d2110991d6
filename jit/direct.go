package jit

import (
	"math/bits"
	"unsafe"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/regcall"
	"github.com/luajitgo/luajitgo/interp"
)

// directCalls is the state of the calls that traces make of an interp.DirectFunc.
// The trace waits as it does for any helper, so only one call is ever without a frame.
type directCalls struct {
	registers *regcall.Frame
	// exit is the state before the call, while that has no frame.
	exit *exit
	// pins has the addresses of the views that the trace has not made real, since
	// the function may drop them from where the trace found them. Calls take
	// the lists in turn, so that a view stays in one while the other is written.
	pins [2]shortList[unsafe.Pointer]
	turn uint8
}

// A shortList seldom has more than its first item, which then needs no loop.
type shortList[T any] struct {
	first T
	rest  []T
}

func (d *directCalls) frame() *regcall.Frame {
	if d.registers == nil {
		d.registers = new(regcall.Frame)
	}
	return d.registers
}

// release lets go of the host's values, when no trace is running.
func (d *directCalls) release() {
	if d.registers != nil {
		clear(d.registers.Pointers[:])
		for i := range d.pins {
			d.pins[i].first = nil
			clear(d.pins[i].rest)
		}
	}
}

// callDirect serves helpDirect and helpDirectToScratch, and returns the code to go on with.
func (j *JIT) callDirect(e *exit, h helper) gcrt.Addr {
	m, d := j.m, &j.directs
	if e.views == nil || m.Args[1] != 0 {
		j.prepareDirect(e)
	}
	d.turn ^= 1
	pins := &d.pins[d.turn&1]
	pins.first = gcrt.Addr(*e.views.first).GoPointer()
	for i, address := range e.views.rest {
		pins.rest[i] = gcrt.Addr(*address).GoPointer()
	}
	f, resume := (*interp.DirectFunc)(gcrt.Addr(m.Args[0]).GoPointer()), m.Continue
	d.exit, m.Direct = e, f
	returned := true
	if f.Short != nil {
		w, x := &d.registers.Words, &d.registers.Floats // CallShort, which Go does not inline
		w[0], w[1], w[2], w[3], x[0], x[1], x[2], x[3] = f.Short(w[0], w[1], w[2], w[3], x[0], x[1], x[2], x[3])
	} else {
		returned = f.Host.Run(d.registers)
	}
	m.Direct = nil
	// If the function used the state, another direct call may have come and gone.
	if d.exit == nil || !returned || h != helpDirect && !f.Host.Convert(d.registers, m.Scratch[:]) {
		j.finishDirect(f)
		return 0
	}
	d.exit = nil
	return resume
}

// finishDirect returns from a call whose trace does not go on.
func (j *JIT) finishDirect(f *interp.DirectFunc) {
	j.giveFrame()
	results := *j.directs.registers // Finish may collect.
	j.m.CloseNative(f.Host, &results)
}

// prepareDirect converts the string arguments, and finds an exit's views at its first call.
func (j *JIT) prepareDirect(e *exit) {
	d := &j.directs
	for words := j.m.Args[1]; words != 0; words &= words - 1 {
		i := uint8(bits.TrailingZeros64(words))
		text := j.m.GoString(stringAt(d.registers.Words[i]))
		d.registers.SetPointer(i, unsafe.Pointer(unsafe.StringData(text)))
		d.registers.Words[i+1] = uint64(len(text))
	}
	if e.views != nil {
		return
	}
	e.views = &shortList[*uint64]{first: new(uint64)}
	if e.Sunk == nil {
		return
	}
	var places []*uint64
	fields := e.Sunk.Fields
	for _, o := range e.Sunk.Objects {
		for i, f := range o.Fields {
			if o.IsView && f.Offset == gcrt.ViewAddress {
				places = append(places, j.placeOf(e, fields[i]))
			}
		}
		fields = fields[len(o.Fields):]
	}
	if len(places) > 0 {
		e.views.first, e.views.rest = places[0], places[1:]
	}
	for i := range d.pins {
		for len(d.pins[i].rest) < len(e.views.rest) {
			d.pins[i].rest = append(d.pins[i].rest, nil)
		}
	}
}

// placeOf returns the word that has a Go address whenever a trace is at e.
func (j *JIT) placeOf(e *exit, l backend.Location) *uint64 {
	switch l.Kind() {
	case backend.AtRegister:
		return &j.m.Registers[l.Index()]
	case backend.AtSpill:
		return &j.m.Spills[l.Index()]
	}
	return new(j.read(e, l))
}

// MakeFrame implements [interp.Compiler]. The trace goes, so that the next one
// calls the function with a frame.
func (j *JIT) MakeFrame() {
	if e := j.directs.exit; e != nil {
		j.giveFrame()
		j.discard(e.trace, "a Go function used its state")
	}
}

// giveFrame leaves the trace, as if the interpreter had made the running call.
func (j *JIT) giveFrame() {
	if e := j.directs.exit; e != nil {
		j.directs.exit = nil
		j.restore(e)
		j.m.OpenNative()
	}
}
