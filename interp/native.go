package interp

import (
	"slices"

	"github.com/luajitgo/luajitgo/gcrt"
)

// Native is a Go function that Lua can call. Its frame starts with its
// arguments, at index 1. It returns how many values on top of the frame are its
// results, or what Fail, Resume, Yield, ProtectedCall or Forward returned.
//
// It raises errors with Errorf, ArgError or Throw, which panic. A value that it
// needs after a collection point (see the package comment) must be in its frame.
type Native func(m *Machine) int

// Switched is the result of a Go function that has arranged what runs next.
const Switched = -1

// AllResults asks a call for as many results as there are.
const AllResults = -1

// NewFunction returns fn as a value, with the given upvalues. If builtin is not
// BuiltinNone, the JIT may replace a call with that builtin's meaning.
func (m *Machine) NewFunction(fn Native, builtin gcrt.Builtin, upvalues ...gcrt.Value) gcrt.Value {
	v := m.engine().NewNative(fn, builtin, upvalues...).Value()
	switch builtin {
	case BuiltinNext:
		m.iterators[0] = v
	case BuiltinIPairsStep:
		m.iterators[1] = v
	}
	return v
}

// NextFunction returns the function made with BuiltinNext, which pairs returns.
func (m *Machine) NextFunction() gcrt.Value { return m.iterators[0] }

// IPairsFunction returns the one made with BuiltinIPairsStep, which ipairs returns.
func (m *Machine) IPairsFunction() gcrt.Value { return m.iterators[1] }

// Callee returns the running Go function, for its upvalues.
func (m *Machine) Callee() *gcrt.Native { return slot(m.Base - slotSize).Native() }

// Size returns the number of values in the frame: at first, of arguments.
func (m *Machine) Size() int { return int((m.Top - m.Base) / slotSize) }

// SetSize drops values from the frame, or pads it with nil.
func (m *Machine) SetSize(n int) {
	m.ensure(m.Base + gcrt.Addr(n)*slotSize)
	top := m.Base + gcrt.Addr(n)*slotSize
	for ; m.Top < top; m.Top += slotSize {
		slot(m.Top).Tag = gcrt.TagNil
	}
	m.Top = top
}

// Arg returns value i of the frame, counting from 1, or nil if there is none.
func (m *Machine) Arg(i int) gcrt.Value {
	if a := m.Base + gcrt.Addr(i-1)*slotSize; a < m.Top {
		return slot(a).Get()
	}
	return gcrt.Nil
}

// PresentArg returns the place of value i of the frame, which must exist.
func (m *Machine) PresentArg(i int) *gcrt.Value { return slot(m.Base + gcrt.Addr(i-1)*slotSize) }

// SetArg replaces value i of the frame, which must exist.
func (m *Machine) SetArg(i int, v gcrt.Value) { m.PresentArg(i).Set(v) }

// Values returns the frame's values. The slice is good until the next push or call.
func (m *Machine) Values() []gcrt.Value { return slots(m.Base, m.Top) }

// Push adds v to the frame, growing the stack as needed.
func (m *Machine) Push(v gcrt.Value) {
	if m.Top >= m.Limit {
		m.grow(m.Top + slotSize)
	}
	slot(m.Top).Set(v)
	m.Top += slotSize
}

// PushElements pushes n elements of t's array, counting from zero. The stack
// must have room.
func (m *Machine) PushElements(t *gcrt.Table, from, n int) {
	to := slots(m.Top, m.Top+gcrt.Addr(n)*slotSize)
	for i := range to {
		to[i].Set(t.Element(from + i))
	}
	m.Top += gcrt.Addr(n) * slotSize
}

// Return pushes v and returns 1.
func (m *Machine) Return(v gcrt.Value) int {
	m.Push(v)
	return 1
}

// PushString pushes a string with the bytes of s.
func (m *Machine) PushString(s string) { m.Push(m.NewString(s).Value()) }

// Pop removes the top value and returns it.
func (m *Machine) Pop() gcrt.Value {
	m.Top -= slotSize
	return slot(m.Top).Get()
}

// Insert puts v at index i, moving the values from there up.
func (m *Machine) Insert(i int, v gcrt.Value) {
	m.Push(v)
	values := m.Values()[i-1:]
	for j := len(values) - 1; j > 0; j-- {
		values[j].Set(values[j-1].Get())
	}
	values[0].Set(v)
}

// HasRoom makes room for n more values, and reports whether the stack allows them.
func (m *Machine) HasRoom(n int64) bool {
	if n > MaxStack-int64(m.Top-m.Thread().Stack)/slotSize && m.Top+gcrt.Addr(min(n, MaxStack))*slotSize > m.Limit {
		return false
	}
	m.ensure(m.Top + gcrt.Addr(max(n, 0))*slotSize)
	return true
}

// Reserve raises "not enough memory" unless size more bytes can be had, after
// a collection if need be. Call it before making anything large, on the Go heap too.
func (m *Machine) Reserve(size int64) {
	// Under stress it always collects, while the heap is small enough for that.
	if m.Fits(size) && (!gcrt.Stress || m.Bytes() > 1<<20) {
		return
	}
	if m.Heap.Collect(); !m.Fits(size) {
		panic(gcrt.ErrMemory)
	}
}

// Field returns t[name], without metamethods.
func (m *Machine) Field(t *gcrt.Table, name string) gcrt.Value {
	return m.Get(t, m.NewString(name).Value())
}

// SetField does t[name] = v, without metamethods.
func (m *Machine) SetField(t *gcrt.Table, name string, v gcrt.Value) {
	if key := m.NewString(name); key.IsShort() {
		m.SetShort(t, key, v, gcrt.LiteralKey)
	} else {
		m.Set(t, key.Value(), v)
	}
}

// RawSet does t[key] = v without metamethods, or raises an error for a bad key.
func (m *Machine) RawSet(t *gcrt.Table, key, v gcrt.Value) {
	m.throwFault(m.keyFault(key))
	m.Set(t, key, v)
}

// Call calls the function that lies below the top args values, and replaces it
// and them with the given number of results. A yield cannot cross it.
func (m *Machine) Call(args, results int) { m.callFrom(stubHost, args, results) }

// Apply calls fn and returns its first result. It is quicker than Call, since
// nothing has to move. args must not be a view of the stack.
func (m *Machine) Apply(fn gcrt.Value, args ...gcrt.Value) gcrt.Value {
	m.checkDepth()
	m.ensure(m.Top + gcrt.Addr(2+len(args))*slotSize)
	m.pushFrame(m.Top, stubHost)
	top := m.Base
	slot(top).Set(fn)
	for i := range args {
		top += slotSize
		slot(top).Set(args[i].Get())
	}
	m.Top = top + slotSize
	m.execute()
	result := m.Arg(1)
	m.Top = m.popFrame()
	return result
}

func (m *Machine) callFrom(stub Stub, args, results int) {
	m.checkDepth()
	m.openFrame(stub, args, 1)
	m.execute()
	m.closeFrame(m.Base, results)
}

func (m *Machine) checkDepth() {
	if depth := m.Depth + int(m.Thread().Depth); depth >= MaxDepth {
		if depth >= MaxDepth+MaxDepth/10 {
			m.failInHandler()
		}
		// The room above the limit is for message handlers.
		if !m.overflowed || m.handlers == 0 {
			m.overflowed = true
			m.RuntimeError("C stack overflow")
		}
		return
	}
	m.overflowed = false
}

// openFrame moves a function and its arguments up by gap slots, and starts a
// continuation frame where the function was.
func (m *Machine) openFrame(stub Stub, args int, gap gcrt.Addr) {
	gap *= slotSize
	m.ensure(m.Top + gap)
	fn := m.Top - gcrt.Addr(args+1)*slotSize
	for a := m.Top - slotSize; a >= fn; a -= slotSize {
		slot(a + gap).Set(slot(a).Get())
	}
	m.Top += gap
	m.pushFrame(fn, stub)
}

// closeFrame undoes openFrame, keeping the results from first up.
func (m *Machine) closeFrame(first gcrt.Addr, results int) {
	end := m.Top
	m.Top = m.popFrame()
	for ; first < end && results != 0; first, results = first+slotSize, results-1 {
		slot(m.Top).Set(slot(first).Get())
		m.Top += slotSize
	}
	for ; results > 0; results-- {
		m.Push(gcrt.Nil)
	}
}

// PCall is Call in protected mode, with a message handler or nil. On an error
// it leaves the error value in place of the results. A Go function that gets
// Aborted passes it on with Abort. PCall itself fails as Call does if there
// is no room to start the call.
func (m *Machine) PCall(args, results int, handler gcrt.Value) Status {
	if status := m.protectedCall(args, results, handler, stubHostProtected); status != ErrorInHandler {
		return status
	}
	return Failed
}

func (m *Machine) protectedCall(args, results int, handler gcrt.Value, stub Stub) Status {
	m.checkDepth()
	m.openFrame(stub, args, 2)
	slot(m.Base).Set(handler)
	m.execute()
	status := Status(*LinkOf(m.Base) & linkStatus >> linkStatusShift)
	if status != OK {
		results = 1
	}
	m.closeFrame(m.Base+slotSize, results)
	return status
}

// Protect runs f as the body of a Go function in protected mode, which is how
// a host calls anything that can raise an error or allocate. On an error it
// leaves the error value on the stack.
func (m *Machine) Protect(f func()) Status {
	m.protected = append(m.protected, f)
	defer func() { m.protected = slices.Delete(m.protected, len(m.protected)-1, len(m.protected)) }()
	m.Push(m.protector)
	return m.PCall(0, 0, gcrt.Nil)
}

func runProtected(m *Machine) int {
	if n := len(m.protected); n > 0 && m.protected[n-1] != nil {
		f := m.protected[n-1]
		m.protected[n-1] = nil
		f()
	}
	return 0
}

// ProtectedCall is the body of pcall, or of xpcall if handled, once the
// arguments are checked. The Go function returns its result.
func (m *Machine) ProtectedCall(handled bool) int {
	m.PC = StubPCall.PC()
	if handled {
		fn, handler := m.Arg(1), m.Arg(2)
		m.SetArg(1, handler)
		m.SetArg(2, fn)
		m.PC = StubXPCall.PC()
	}
	return Switched
}

// Forward calls value 1 of the frame with the rest as arguments, and returns
// the given number of its results as the Go function's own. Unlike with Call,
// the callee may yield. The Go function returns Forward's result.
func (m *Machine) Forward(results int) int {
	m.PC = stubForward.PC()
	*LinkOf(m.Base) = *LinkOf(m.Base)&^linkStatus | Link(results+1)<<linkStatusShift
	return Switched
}

// forward is OpForward. The link's status bits hold the count of results,
// which is therefore at most six.
func (m *Machine) forward() {
	switch StubAt(m.PC) {
	case stubSequel, stubSequelUnwind:
		m.finishSequelCall()
		return
	case stubHookYield:
		m.finishHookYield()
		return
	}
	if results := int(*LinkOf(m.Base)&linkStatus>>linkStatusShift) - 1; results != AllResults {
		m.SetSize(results)
	}
	m.leave(m.Base, m.Top)
}
