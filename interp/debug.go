package interp

import (
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
)

// Frame is an active function. It is good until its thread runs or its stack grows.
type Frame struct {
	// Value is the function, and Function its Go side if it is a Lua one.
	Value    gcrt.Value
	Function *Function

	m      *Machine
	thread *gcrt.Thread
	at     position
	end    gcrt.Addr // of its slots
}

// Frame returns the function at a level of t's stack; level 0 is the newest.
func (m *Machine) Frame(t *gcrt.Thread, level int) (Frame, bool) {
	m.save()
	at, end, ok := functionAt(position{t.Base, t.PC}, t.Top)
	for ; ok && level > 0; level-- {
		at, end, ok = m.callerOf(at)
	}
	if !ok || level != 0 {
		return Frame{}, false
	}
	return m.frameAt(t, at, end), true
}

// Caller returns the function at the next level.
func (f Frame) Caller() (Frame, bool) {
	at, end, ok := f.m.callerOf(f.at)
	if !ok {
		return Frame{}, false
	}
	return f.m.frameAt(f.thread, at, end), true
}

// Levels returns how many functions are active in t.
func (m *Machine) Levels(t *gcrt.Thread) (n int) {
	m.save()
	for at, _, ok := functionAt(position{t.Base, t.PC}, t.Top); ok; at, _, ok = m.callerOf(at) {
		n++
	}
	return n
}

// callerOf returns the function below the one at p, and the end of its slots.
func (m *Machine) callerOf(p position) (at position, end gcrt.Addr, ok bool) {
	p = m.replaced(p)
	below, _ := p.caller()
	return functionAt(below, p.home()-slotSize)
}

// replaced returns the frame whose place p has taken for all that a script can
// see, or p. A Lua function stays below a Go function that it tail-calls.
func (m *Machine) replaced(p position) position {
	if m.Rules.SeamlessTails && p.function().Tag == gcrt.TagNative {
		if below, ok := p.caller(); ok && below.function().Tag == gcrt.TagClosure && InstAt(below.pc).Base == OpTailCall {
			return below
		}
	}
	return p
}

// functionAt skips continuation frames and hidden ones, from one whose slots reach end.
func functionAt(p position, end gcrt.Addr) (position, gcrt.Addr, bool) {
	ok := true
	for ok && (p.function().Tag == gcrt.TagFrame || isHidden(p.function())) {
		end = p.base - slotSize
		p, ok = p.caller()
	}
	return p, end, ok
}

func (m *Machine) frameAt(t *gcrt.Thread, at position, end gcrt.Addr) Frame {
	fn := at.function()
	var function *Function
	if fn.Tag == gcrt.TagClosure {
		function = m.FunctionOf(fn.Closure().Prototype())
	}
	return Frame{fn, function, m, t, at, end}
}

// Index returns the number of the instruction that a Lua function is executing.
func (f Frame) Index() int { return f.Function.Index(f.at.pc) }

// Base returns the address of the frame's first register.
func (f Frame) Base() gcrt.Addr { return f.at.base }

// Line returns the current line, or -1.
func (f Frame) Line() int {
	if f.Function == nil {
		return -1
	}
	return f.Function.Source.Line(f.Index())
}

// IsTailCall reports whether the function replaced its caller.
func (f Frame) IsTailCall() bool { return *LinkOf(f.at.home())&LinkTail != 0 }

// Name returns how the caller named the function: what getinfo calls namewhat
// and name. The kind is empty if nothing is known.
func (f Frame) Name() (kind, name string) {
	if f.IsTailCall() && !f.m.Rules.SeamlessTails {
		return "", ""
	}
	caller, _ := f.m.replaced(f.at).caller()
	return f.m.calleeName(caller)
}

// calleeName names what the call at p calls.
func (m *Machine) calleeName(p position) (kind, name string) {
	switch stub := StubAt(p.pc); {
	case stub >= 0 && m.Rules.NoEventNames:
		return "", ""
	case (stub == stubHook || stub == stubFinalizer) && m.Rules.Messages.Old():
		return "", ""
	case stub == stubHook:
		return "hook", "?"
	case stub == stubFinalizer:
		return "metamethod", "__gc"
	case stub >= 0 && stub < Stub(numContinuations):
		p, _ = p.caller()
	}
	if p.function().Tag != gcrt.TagClosure {
		return "", ""
	}
	f := m.FunctionOf(protoAt(p.base))
	return f.Source.DescribeCall(f.Index(p.pc))
}

// Transfer returns the values being passed in a call or return hook: what
// getinfo calls ftransfer and ntransfer.
func (f Frame) Transfer() (first, count int) {
	if f.inTransfer() {
		return f.m.transfer.first, f.m.transfer.count
	}
	return 0, 0
}

// inTransfer reports whether a hook is running for the frame's call or return.
func (f Frame) inTransfer() bool {
	t := f.m.transfer
	return t.thread == f.thread && t.frame == f.at.base-f.thread.Stack
}

// local finds local n, or extra argument -n. The name is empty if there is none.
func (f Frame) local(n int) (name string, place *gcrt.Value) {
	temporary := "(C temporary)"
	if f.Function != nil {
		if extra := varargs(f.at.base); n < 0 && -n <= len(extra) && !f.m.Rules.NoVarargLocals && !f.Function.Source.VarargTable {
			return f.m.Wording("(*vararg)", "(vararg)"), &extra[-n-1]
		}
		if n > 0 && n <= int(f.Function.Source.MaxStack) {
			name = f.Function.Source.LocalName(n, f.Index())
		}
		temporary = "(temporary)"
	}
	temporary = f.m.Wording("(*temporary)", temporary)
	if name == "" && n > 0 && f.end > f.at.base && n <= int((f.end-f.at.base)/slotSize) {
		name = temporary
	}
	return name, slot(f.at.base + gcrt.Addr(n-1)*slotSize)
}

// Local returns local n, or extra argument -n. The name is empty if there is none.
func (f Frame) Local(n int) (name string, v gcrt.Value) {
	name, place := f.local(n)
	if name == "" || place.Tag == gcrt.TagCursor || place.Tag == gcrt.TagFrame {
		return name, gcrt.Nil
	}
	return name, place.Get()
}

// SetLocal assigns to what Local returns, and returns its name. It leaves a Go
// function alone between its call and its return: that holds pointers to what
// its frame keeps alive.
func (f Frame) SetLocal(n int, v gcrt.Value) string {
	if f.Function == nil && !f.inTransfer() {
		return ""
	}
	name, place := f.local(n)
	if name != "" {
		if u := f.thread.FindUpvalue(gcrt.AddrOf(place)); u != nil {
			f.m.unfix(u)
		}
		f.m.SetStackSlot(f.thread, place, v)
	}
	return name
}

// unfix tells the JIT that the debug library has reached a variable.
func (m *Machine) unfix(u *gcrt.Upvalue) {
	u.Unstable = true
	m.Changed(gcrt.AddrOf(u))
}

// SetUpvalue assigns to upvalue i of c, counting from zero.
func (m *Machine) SetUpvalue(c *gcrt.Closure, i int, v gcrt.Value) {
	u := c.Upvalue(i)
	m.unfix(u)
	m.engine().Assign(u, v)
}

// JoinUpvalue makes upvalue i of c the variable u.
func (m *Machine) JoinUpvalue(c *gcrt.Closure, i int, u *gcrt.Upvalue) {
	m.unfix(u)
	m.Changed(gcrt.AddrOf(c.Upvalue(i)))
	m.engine().BindUpvalue(c, i, u)
}

// GlobalNames finds the names under which loaded modules hold some functions,
// such as "string.rep" or "print". It leaves the names of the others empty, and
// returns the work done.
func (m *Machine) GlobalNames(functions []gcrt.Value, names []string) Work {
	// One bit for each function spares most fields the search among them.
	var filter uint64
	digest := func(v gcrt.Value) uint64 { return 1 << (v.Bits / 16 % 61) }
	for _, fn := range functions {
		filter |= digest(fn)
	}
	offer := func(v gcrt.Value, module, field *gcrt.String) {
		for i, fn := range functions {
			switch {
			case fn.Bits != v.Bits || names[i] != "":
			case field == nil:
				names[i] = strings.Clone(module.View())
			case module.View() == "_G":
				names[i] = strings.Clone(field.View())
			default:
				names[i] = module.View() + "." + field.View()
			}
		}
	}
	fields := 0
	for module, v, c := m.Advance(m.Loaded, 0); !module.IsNil(); module, v, c = m.Advance(m.Loaded, c) {
		fields++
		if module.Tag == gcrt.TagString && v.IsFunction() {
			offer(v, module.Str(), nil)
		}
		if module.Tag != gcrt.TagString || v.Tag != gcrt.TagTable {
			continue
		}
		for key, field, d := m.Advance(v.Table(), 0); !key.IsNil(); key, field, d = m.Advance(v.Table(), d) {
			fields++
			if field.IsFunction() && filter&digest(field) != 0 && key.Tag == gcrt.TagString {
				offer(field, module.Str(), key.Str())
			}
		}
	}
	return ScanWork.Times(fields)
}
