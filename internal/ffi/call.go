package ffi

import (
	"slices"
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ctype"
	"github.com/luajitgo/luajitgo/interp"
)

// calls is the state of calls between Lua and C.
type calls struct {
	frame Frame
	errno int64
	// signatures is by the ID of the function type.
	signatures []*signature
	// callbacks is by slot, and functions has the Lua function of each under that number.
	callbacks                  []callback
	functions, callbackMethods *gcrt.Table
}

// callback is a slot, which is free if it has no signature.
type callback struct {
	signature *signature
	code      gcrt.Addr
}

// maxStackBytes bounds the arguments of one call, which C's stack must hold.
const maxStackBytes = 1 << 16

func (s *State) signatureOf(t *ctype.Type) *signature {
	if missing := int(t.ID) + 1 - len(s.signatures); missing > 0 {
		s.signatures = append(s.signatures, make([]*signature, missing)...)
	}
	if s.signatures[t.ID] == nil {
		sig, refused := signatureOf(t)
		if sig == nil {
			s.refusePassing(refused)
		}
		s.signatures[t.ID] = sig
	}
	return s.signatures[t.ID]
}

func (s *State) refusePassing(t *ctype.Type) { s.fail("cannot pass '%s' by value", t) }

// promoted returns the type that a value has among variadic arguments.
func (s *State) promoted(v gcrt.Value) *ctype.Type {
	switch t := s.OperandOf(v).Type; {
	case t == nil:
		return s.VoidPointer
	case v.IsNumber(), t.Kind == ctype.Float && t.Size() == 4:
		return s.Double
	case t.IsAggregate(), t.Kind == ctype.Function:
		return s.PointerTo(target(t))
	default:
		return t
	}
}

// callC is the __call of a C function.
func (s *State) callC(m *interp.Machine) int {
	fn := s.OperandOf(s.checkCData(1))
	t, count := target(fn.Type), m.Size()-1
	if t.Kind != ctype.Function {
		return s.refuseCall(m)
	}
	linker, sig := s.needLinker(), s.signatureOf(t)
	switch {
	case count < len(sig.params) || count > len(sig.params) && !t.Variadic:
		s.fail("wrong number of arguments for function call")
	case fn.Bits == 0:
		s.fail("attempt to call a NULL function pointer")
	}
	routes, room := sig.params, sig.rest
	if count > len(routes) {
		routes = append(make([]route, 0, count), routes...)
	}
	for i := len(routes); i < count; i++ {
		r, supported := room.argument(s.promoted(m.Arg(i + 2)))
		if !supported {
			s.refusePassing(r.typ)
		}
		routes = append(routes, r)
	}
	if room.stack > maxStackBytes {
		s.fail("too many arguments for function call")
	}

	f := &s.frame
	if f.StackWords = (room.stack + 7) / 8; f.StackWords > 0 {
		f.Stack = s.pushBytes(s.Int64, 8*f.StackWords)
	}
	for i := range routes {
		s.pass(f, &routes[i], i+1, m.Arg(i+2))
	}
	result, at := sig.result.typ, gcrt.Addr(0)
	if result.Kind != ctype.Void && !IsScalar(result) {
		at = s.pushBytes(result, result.Size())
		if f.Indirect = uint64(at); sig.result.indirect && !onARM {
			f.Words[0] = uint64(at)
		}
	}
	size := m.Size()
	f.Errno = s.errno
	linker.Call(gcrt.Addr(fn.Bits), f)
	s.errno = f.Errno
	m.SetSize(size)

	switch {
	case result.Kind == ctype.Void:
		return 0
	case at == 0:
		return m.Return(s.received(result, *f.register(sig.result.pieces[0])))
	}
	for _, p := range sig.result.pieces {
		copy(bytesAt(at+gcrt.Addr(p.offset), p.size), registerBytes(f.register(p)))
	}
	return 1
}

func registerBytes(register *uint64) []byte { return (*[8]byte)(unsafe.Pointer(register))[:] }

// pushBytes returns the address of new C data, which the frame keeps alive.
func (s *State) pushBytes(t *ctype.Type, size int64) gcrt.Addr {
	c := s.newBytes(t, size)
	s.m.Push(c.Value())
	return gcrt.Addr(c.Word)
}

// received returns a scalar from its register.
func (s *State) received(t *ctype.Type, raw uint64) gcrt.Value {
	if t.Kind == ctype.Reference {
		return s.load(t.Elem, gcrt.Addr(raw))
	}
	return s.valueOf(t, widened(t, raw))
}

// pass puts argument i where its route says.
func (s *State) pass(f *Frame, r *route, i int, v gcrt.Value) {
	c, t := conversion{State: s, argument: i}, r.typ
	var word uint64
	if IsScalar(t) {
		word = narrowed(t, c.scalar(t, v))
	} else {
		at := s.pushBytes(t, t.Size())
		c.store(t, at, t.Size(), v)
		if word = uint64(at); !r.indirect {
			f.scatter(r, bytesAt(at, t.Size()))
			return
		}
	}
	if r.pieces != nil {
		*f.register(r.pieces[0]) = word
	} else {
		*gcrt.At[uint64](f.Stack + gcrt.Addr(r.stack)) = word
	}
}

func (f *Frame) scatter(r *route, bytes []byte) {
	if r.pieces == nil {
		copy(bytesAt(f.Stack+gcrt.Addr(r.stack), int64(len(bytes))), bytes)
	}
	for _, p := range r.pieces {
		copy(registerBytes(f.register(p)), bytes[p.offset:][:p.size])
	}
}

// callsBack reports whether a Lua function can stand for one of type t.
func callsBack(t *ctype.Type) bool {
	return !t.Variadic && (t.Elem.Kind == ctype.Void || IsScalar(t.Elem)) &&
		!slices.ContainsFunc(t.Params, func(param *ctype.Type) bool { return !IsScalar(param) })
}

func (s *State) newCallback(t *ctype.Type, fn gcrt.Value) gcrt.Addr {
	slot := slices.IndexFunc(s.callbacks, func(c callback) bool { return c.signature == nil })
	if slot < 0 {
		slot = len(s.callbacks)
		code, err := s.needLinker().Callback(slot)
		if err != nil {
			s.fail("%s", err)
		}
		s.callbacks = append(s.callbacks, callback{code: code})
	}
	s.m.Set(s.functions, gcrt.Int(int64(slot)), fn)
	s.callbacks[slot].signature = s.signatureOf(t)
	return s.callbacks[slot].code
}

func (s *State) checkCallback() int {
	code := gcrt.Addr(s.OperandOf(s.checkCData(1)).Bits)
	slot := slices.IndexFunc(s.callbacks, func(c callback) bool { return c.code == code && c.signature != nil })
	if slot < 0 {
		s.fail("bad callback")
	}
	return slot
}

func (s *State) freeCallback(m *interp.Machine) int {
	slot := s.checkCallback()
	m.Set(s.functions, gcrt.Int(int64(slot)), gcrt.Nil)
	s.callbacks[slot].signature = nil
	return 0
}

func (s *State) setCallback(m *interp.Machine) int {
	m.Set(s.functions, gcrt.Int(int64(s.checkCallback())), m.CheckFunction(2))
	return 0
}

// RunCallback calls the Lua function of a slot with the arguments in f, and leaves
// its result there. It raises errors as [interp.Machine.Call] does.
func (s *State) RunCallback(slot int, f *Frame) {
	m := s.m
	if slot >= len(s.callbacks) || s.callbacks[slot].signature == nil {
		s.fail("bad callback")
	}
	sig := s.callbacks[slot].signature
	fn, c := m.Get(s.functions, gcrt.Int(int64(slot))), conversion{State: s}
	if fn.Tag == gcrt.TagClosure {
		c.callback = m.FunctionOf(fn.Closure().Prototype())
	}
	m.Push(fn)
	for _, r := range sig.params {
		if r.pieces != nil {
			m.Push(s.received(r.typ, *f.register(r.pieces[0])))
		} else {
			m.Push(s.load(r.typ, f.Stack+gcrt.Addr(r.stack)))
		}
	}
	s.errno = f.Errno
	m.Call(len(sig.params), 1)
	f.Errno = s.errno
	if t := sig.result.typ; t.Kind != ctype.Void {
		*f.register(sig.result.pieces[0]) = narrowed(t, c.scalar(t, m.Arg(m.Size())))
	}
	m.Pop()
}
