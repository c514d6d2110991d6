package luajitgo

import (
	"math"
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/host"
	"github.com/luajitgo/luajitgo/internal/regcall"
	"github.com/luajitgo/luajitgo/interp"
)

// This file makes the calls that a callPlan describes. An argument that needs
// more than it does here, or is wrong, sends the whole call to reflection.

// interfaceWords is Go's layout of an interface.
type interfaceWords = [2]unsafe.Pointer

// call is the body of a bound function.
func (f *boundFunc) call(m *interp.Machine) int {
	var frame regcall.Frame
	if f.Plan == nil || !f.loadArguments(&frame, m.Values()) {
		return f.callSlowly(m)
	}
	m.Direct = &f.DirectFunc
	f.Run(&frame)
	m.Direct = nil
	return f.Finish(&frame)
}

// loadArguments reports whether each was what its parameter takes directly.
func (f *boundFunc) loadArguments(frame *regcall.Frame, args []gcrt.Value) bool {
	if f.Plan.IsMethod && (len(args) == 0 || args[0].Tag != gcrt.TagUserdata) {
		return false
	}
	for i := range f.Plan.Params {
		sl, v := &f.Plan.Params[i], gcrt.Nil
		if i < len(args) {
			v = args[i].Get()
		}
		switch {
		case v.Tag == gcrt.TagFloat && sl.Scalar == interp.Scalar{Kind: interp.FloatPart, Width: 8}:
			frame.Floats[sl.Register] = v.Float()
		case v.Tag == gcrt.TagInt && sl.Scalar == interp.Scalar{Kind: interp.IntPart, Width: 8}:
			frame.Words[sl.Register] = v.Bits
		case !f.s.loadValue(sl, frame, v):
			return false
		}
	}
	return true
}

// Run implements [interp.DirectHost].
func (f *boundFunc) Run(frame *regcall.Frame) bool {
	s, p := f.s, f.plan
	if p.short {
		frame.CallShort(f.Short)
		return true
	}
	if p.context >= 0 {
		ctx := s.context()
		words := *(*interfaceWords)(unsafe.Pointer(&ctx))
		frame.SetPointer(p.contextWord, words[0])
		frame.SetPointer(p.contextWord+1, words[1])
	}
	frame.Call(f.code, p.pointers)
	return p.failure(frame) == nil
}

func (p *callPlan) failure(frame *regcall.Frame) error {
	if p.numOut == p.numAll {
		return nil
	}
	return *(*error)(unsafe.Pointer(&frame.Pointers[p.errorWord]))
}

// Convert implements [interp.DirectHost].
func (f *boundFunc) Convert(frame *regcall.Frame, results []gcrt.Value) bool {
	return host.Attempt(func() {
		for i := range f.Plan.Results {
			results[i].Set(f.s.resultValue(&f.Plan.Results[i], frame))
		}
	})
}

// Finish implements [interp.DirectHost]. It may collect, since the memory that
// the results need may be held by garbage.
func (f *boundFunc) Finish(frame *regcall.Frame) int {
	s, p := f.s, f.plan
	s.busy = true
	if err := p.failure(frame); err != nil || s.halted != nil {
		return s.endFuncSlowly(err, 0)
	}
	for i := range p.Results {
		if sl := &p.Results[i]; sl.Width != 0 {
			s.m.Push(s.m.ScalarValue(sl.Scalar, registerBits(sl, frame)))
		} else if push := func() { s.m.Push(s.resultValue(sl, frame)) }; !host.Attempt(push) {
			s.host.Reclaim()
			push()
		}
	}
	return len(p.Results)
}

func registerBits(sl *interp.Slot, frame *regcall.Frame) uint64 {
	if sl.Kind == interp.FloatPart {
		return math.Float64bits(frame.Floats[sl.Register])
	}
	return frame.Words[sl.Register]
}

func setRegisterBits(sl *interp.Slot, frame *regcall.Frame, bits uint64) {
	if sl.Kind == interp.FloatPart {
		frame.Floats[sl.Register] = math.Float64frombits(bits)
	} else {
		frame.Words[sl.Register] = bits
	}
}

func setRegisterString(sl *interp.Slot, frame *regcall.Frame, text string) {
	frame.SetPointer(sl.Register, unsafe.Pointer(unsafe.StringData(text)))
	frame.Words[sl.Register+1] = uint64(len(text))
}

func (s *State) loadValue(sl *interp.Slot, frame *regcall.Frame, v gcrt.Value) bool {
	switch view := v.View(); {
	case sl.Width != 0:
		bits, ok := sl.Bits(v)
		setRegisterBits(sl, frame, bits)
		return ok
	case sl.Kind == interp.StringPart:
		if v.Tag == gcrt.TagString {
			setRegisterString(sl, frame, s.m.GoString(v.Str()))
		}
		return v.Tag == gcrt.TagString
	case view != nil:
		if view.Class != sl.Class.ID || view.Inline && sl.Kind == interp.PointerPart {
			return false
		}
		if sl.Kind == interp.PointerPart {
			frame.SetPointer(sl.Register, view.Address.GoPointer())
		} else {
			loadFields(sl, frame, view.Address.GoPointer())
		}
		return true
	case sl.Kind == interp.PointerPart:
		return v.IsNil()
	case v.Tag != gcrt.TagTable:
		return false
	}
	for i := range sl.Fields {
		if f := &sl.Fields[i]; f.Name != nil {
			if x := s.m.GetShort(v.Table(), f.Name); !x.IsNil() && !s.loadValue(f, frame, x) {
				return false
			}
		}
	}
	return true
}

func loadFields(sl *interp.Slot, frame *regcall.Frame, base unsafe.Pointer) {
	for i := range sl.Fields {
		switch f, p := &sl.Fields[i], unsafe.Add(base, sl.Fields[i].Offset); f.Kind {
		case interp.InnerPart:
			loadFields(f, frame, p)
		case interp.StringPart:
			setRegisterString(f, frame, *(*string)(p))
		case interp.PointerPart:
			frame.SetPointer(f.Register, *(*unsafe.Pointer)(p))
		default:
			setRegisterBits(f, frame, interp.LoadScalar(p, f.Width))
		}
	}
}

// resultValue converts a result.
func (s *State) resultValue(sl *interp.Slot, frame *regcall.Frame) gcrt.Value {
	switch m := s.m; {
	case sl.Width != 0:
		return m.ScalarValue(sl.Scalar, registerBits(sl, frame))
	case sl.Kind == interp.StringPart:
		return m.NewString(unsafe.String((*byte)(frame.Pointers[sl.Register]), frame.Words[sl.Register+1])).Value()
	case sl.Kind == interp.PointerPart && frame.Pointers[sl.Register] == nil:
		return gcrt.Nil
	case sl.Kind == interp.PointerPart:
		return s.viewOfResult(sl.Class.ID, frame.Pointers[sl.Register])
	case !sl.IsTable:
		v := s.newInlineView(s.binder.byID[sl.Class.ID])
		storeFields(sl, frame, v.Address.GoPointer())
		return v.Value()
	}
	t := s.newRecordTable(sl.Keys, sl.Meta)
	for i := range sl.Fields {
		if f := &sl.Fields[i]; f.Name != nil {
			s.m.SetShort(t, f.Name, s.resultValue(f, frame), gcrt.LiteralKey)
		}
	}
	return t.Value()
}

// storeFields writes a small value.
func storeFields(sl *interp.Slot, frame *regcall.Frame, base unsafe.Pointer) {
	for i := range sl.Fields {
		if f, p := &sl.Fields[i], unsafe.Add(base, sl.Fields[i].Offset); f.Kind == interp.InnerPart {
			storeFields(f, frame, p)
		} else {
			interp.StoreScalar(p, f.Width, registerBits(f, frame))
		}
	}
}
