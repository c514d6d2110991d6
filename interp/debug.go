package interp

import "github.com/luajitgo/luajitgo/gcrt"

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
	f, ok := Frame{m: m, thread: t, at: position{t.Base, t.PC}, end: t.Top}.settle()
	for ; ok && level > 0; level-- {
		f, ok = f.Caller()
	}
	return f, ok && level == 0
}

// Caller returns the function at the next level.
func (f Frame) Caller() (Frame, bool) {
	f.end = f.at.home() - slotSize
	f.at, _ = f.at.caller()
	return f.settle()
}

// settle skips continuation frames.
func (f Frame) settle() (Frame, bool) {
	for f.at.function().Tag == gcrt.TagFrame {
		var ok bool
		f.end = f.at.base - slotSize
		if f.at, ok = f.at.caller(); !ok {
			return Frame{}, false
		}
	}
	if f.Value, f.Function = f.at.function(), nil; f.Value.Tag == gcrt.TagClosure {
		f.Function = f.m.FunctionOf(f.Value.Closure().Prototype())
	}
	return f, true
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
	if f.IsTailCall() {
		return "", ""
	}
	caller, _ := f.at.caller()
	return f.m.calleeName(caller)
}

// calleeName names what the call at p calls.
func (m *Machine) calleeName(p position) (kind, name string) {
	switch stub := StubAt(p.pc); {
	case stub >= 0 && m.Is51():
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
		if extra := varargs(f.at.base); n < 0 && -n <= len(extra) && !f.m.Is51() && !f.Function.Source.VarargTable {
			return "(vararg)", &extra[-n-1]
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
	m.Assign(u, v)
}

// JoinUpvalue makes upvalue i of c the variable u.
func (m *Machine) JoinUpvalue(c *gcrt.Closure, i int, u *gcrt.Upvalue) {
	m.unfix(u)
	m.Changed(gcrt.AddrOf(c.Upvalue(i)))
	m.BindUpvalue(c, i, u)
}

// GlobalName returns the name under which a loaded module holds fn, such as
// "string.rep" or "print", or nothing.
func (m *Machine) GlobalName(fn gcrt.Value) string {
	for module, v, c := m.Advance(m.Loaded, 0); !module.IsNil(); module, v, c = m.Advance(m.Loaded, c) {
		if module.Tag != gcrt.TagString {
			continue
		}
		prefix := module.Str().View() + "."
		if gcrt.RawEqual(v, fn) {
			return prefix[:len(prefix)-1]
		}
		if v.Tag != gcrt.TagTable {
			continue
		}
		for key, field, d := m.Advance(v.Table(), 0); !key.IsNil(); key, field, d = m.Advance(v.Table(), d) {
			if key.Tag == gcrt.TagString && gcrt.RawEqual(field, fn) {
				name := prefix + key.Str().View()
				if prefix == "_G." {
					return name[len(prefix):]
				}
				return name
			}
		}
	}
	return ""
}
