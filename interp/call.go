package interp

import "github.com/luajitgo/luajitgo/gcrt"

// maxMetaChain bounds a chain of __index, __newindex or __call values.
const maxMetaChain = 2000

// callable replaces the value at fn, which is followed by its arguments up to
// Top, with a function. It returns where fn is afterwards, and what to add to
// the link. If nothing can be called it raises that, and returns zero.
func (m *Machine) callable(fn gcrt.Addr) (_ gcrt.Addr, extra Link) {
	for n := 0; !slot(fn).IsFunction(); n++ {
		handler := m.Meta(slot(fn).Get(), gcrt.EventCall)
		if handler.IsNil() || m.Rules.NoCallChains && !handler.IsFunction() {
			m.Fail(m.callFault(slot(fn).Get()))
			return 0, 0
		}
		if n == 10*maxMetaChain {
			m.RuntimeError("'__call' chain too long; possible loop")
		}
		if m.Rules.CountsCallChains {
			if extra += LinkOneExtra; n == maxCallChain {
				m.RuntimeError("'__call' chain too long")
			}
		}
		fn += m.ensure(m.Top + slotSize)
		for at := m.Top; at > fn; at -= slotSize {
			slot(at).Set(slot(at - slotSize).Get())
		}
		slot(fn).Set(handler)
		m.Top += slotSize
	}
	return fn, extra
}

// call makes the call at PC to the value at fn, with the arguments up to Top.
func (m *Machine) call(fn gcrt.Addr) {
	var extra Link
	if !slot(fn).IsFunction() {
		if fn, extra = m.callable(fn); fn == 0 {
			return
		}
	}
	link := MakeLink(m.PC+InstSize, slot(fn).Tag) | extra
	if slot(fn).Tag == gcrt.TagNative {
		m.callNative(fn, link)
		return
	}
	p := slot(fn).Closure().Prototype()
	fn += m.ensure(fn + slotSize + gcrt.Addr(p.FrameBytes))
	m.enter(fn+slotSize, link, p)
}

// enter starts a Lua function whose frame has room.
func (m *Machine) enter(base gcrt.Addr, link Link, p *gcrt.Proto) {
	*LinkOf(base) = link
	for ; m.Top < base+gcrt.Addr(p.FixedBytes); m.Top += slotSize {
		slot(m.Top).Tag = gcrt.TagNil
	}
	m.Base, m.PC = base, p.Code
	if m.hooks != 0 && InstAt(m.PC).Base != OpVarargPrep {
		m.hookCall()
	}
	m.tick()
}

// tailCall replaces the running Lua function with the one at fn. A Go function
// is called in the ordinary way, and the OpReturn that follows returns.
func (m *Machine) tailCall(fn gcrt.Addr, flags int32) {
	if flags&ReturnCloses != 0 {
		m.engine().CloseUpvalues(m.Thread(), m.Base)
	}
	fn, extra := m.callable(fn)
	if fn == 0 {
		return
	}
	if slot(fn).Tag == gcrt.TagNative {
		m.callNative(fn, MakeLink(m.PC+InstSize, gcrt.TagNative)|extra)
		return
	}
	p := slot(fn).Closure().Prototype()
	fn += m.ensure(m.Base + gcrt.Addr(p.FrameBytes))
	base := position{base: m.Base}.home()
	link := *LinkOf(base)
	if m.Rules.TailLevels {
		link = m.countTailCall(base)
	}
	to := base - slotSize
	for ; fn < m.Top; fn, to = fn+slotSize, to+slotSize {
		slot(to).Set(slot(fn).Get())
	}
	m.Top = to
	m.enter(base, link|LinkTail, p)
}

// callNative runs a Go function, and returns from it unless it switched.
func (m *Machine) callNative(fn gcrt.Addr, link Link) {
	native := m.Data(slot(fn).Native().Handle).(Native)
	*LinkOf(fn + slotSize) = link
	m.Base, m.PC = fn+slotSize, 0
	if m.hooks != 0 {
		m.hookCall()
	}
	m.inNative = true
	var n int
	if m.Sampler == nil {
		n = native(m)
	} else {
		n = m.callSampled(native)
	}
	m.inNative = false
	if m.failure.pending { // the function has recovered from its own error
		m.failure = failure{}
	}
	if n != Switched && m.Interrupts() == 0 && !m.interpretsOnly {
		// This is leave, without hooks or a vararg frame.
		call, size := InstAt(link.Target()-InstSize), gcrt.Addr(n)*slotSize
		from, to, wanted := m.Top-size, m.Base-slotSize, size
		if call.C != 0 {
			wanted = gcrt.Addr(call.C-1) * slotSize
		}
		m.Base, m.Top, m.PC = to-gcrt.Addr(call.A), to+wanted, link.Target()
		for at := gcrt.Addr(0); at < wanted; at += slotSize {
			if at < size {
				slot(to + at).Set(slot(from + at).Get())
			} else {
				slot(to + at).Tag = gcrt.TagNil
			}
		}
	} else if n != Switched {
		m.leave(m.Top-gcrt.Addr(n)*slotSize, m.Top)
		if m.Interrupts()&(gcrt.InterruptCollect|InterruptHost) != 0 {
			m.attendBelow(m.Top)
		}
	}
}

// stepReturn is OpReturn.
func (m *Machine) stepReturn(in *Inst) {
	first := m.Base + gcrt.Addr(in.A)
	end, at := first+gcrt.Addr(in.B), m.frameEnd()
	if in.Y&ReturnToTop != 0 {
		end, at = m.Top, m.Top
	}
	if in.Y&ReturnCloses == 0 || !m.closeNext(m.Base, at, gcrt.Nil) {
		m.leave(first, end)
	}
}

// leave returns the values from first to end from the running frame. It leaves
// Top after the results.
func (m *Machine) leave(first, end gcrt.Addr) {
	if m.hooks&HookReturn != 0 {
		moved := m.hookReturn(first, end)
		first, end = first+moved, end+moved
	}
	home := position{base: m.Base}.home()
	pc := LinkOf(home).Target()
	call := InstAt(pc - InstSize)
	to := home - slotSize
	m.Base, m.PC, m.lastPC = to-gcrt.Addr(call.A), pc, pc-InstSize
	stop := to + end - first
	if call.C != 0 {
		stop = to + gcrt.Addr(call.C-1)*slotSize
	}
	for ; to < stop && first < end; to, first = to+slotSize, first+slotSize {
		slot(to).Set(slot(first).Get())
	}
	for ; to < stop; to += slotSize {
		slot(to).Tag = gcrt.TagNil
	}
	m.Top = stop
}

// callMeta starts a metamethod in a continuation frame at the slot at.
func (m *Machine) callMeta(at gcrt.Addr, cont Continuation, handler gcrt.Value, args ...gcrt.Value) {
	at += m.ensure(at + gcrt.Addr(2+len(args))*slotSize)
	m.pushFrame(at, Stub(cont))
	top := m.Base
	slot(top).Set(handler)
	for i := range args {
		top += slotSize
		slot(top).Set(args[i].Get())
	}
	m.Top = top + slotSize
}

// resume finishes the instruction whose metamethod has returned.
func (m *Machine) resume(stub *Inst) {
	cont, result := Continuation(stub.Y), slot(m.Base).Get()
	at := m.popFrame()
	in := InstAt(m.PC)
	switch cont {
	case ContStore:
		m.register(in.A).Set(result)
	case ContArith:
		m.register(InstAt(m.PC - InstSize).A).Set(result)
	case ContTest, ContTestNot:
		m.branch(in, result.Truthy() == (cont == ContTest))
		return
	case ContConcat:
		slot(at - 2*slotSize).Set(result)
		m.concatEnd = at - slotSize - m.Base
		m.concat(m.Base+gcrt.Addr(in.A), at-slotSize)
		return
	case ContRetry:
		m.Top, m.lastPC = at, m.PC-InstSize
		return
	}
	m.PC += InstSize
}

// prepareVarargs moves the running function above its extra arguments.
func (m *Machine) prepareVarargs(in *Inst) {
	p := protoAt(m.Base)
	m.ensure(m.Top + slotSize + gcrt.Addr(p.FrameBytes))
	base, local := m.Top+slotSize, gcrt.Nil
	if VarargLocal(in.C) == VarargTable {
		local = m.Pack(slots(m.Base+gcrt.Addr(p.FixedBytes), m.Top))
	}
	if VarargLocal(in.C) != VarargNoLocal {
		slot(base + gcrt.Addr(in.A)).Set(local)
	}
	slot(m.Top).Bits = slot(m.Base - slotSize).Bits
	*LinkOf(base) = MakeLink(base-m.Base, gcrt.TagClosure) | LinkVararg
	for at := gcrt.Addr(0); at < gcrt.Addr(p.FixedBytes); at += slotSize {
		slot(base + at).Set(slot(m.Base + at).Get())
		slot(m.Base + at).Tag = gcrt.TagNil
	}
	m.Base = base
	m.PC += InstSize
	if m.hooks != 0 {
		m.hookCall()
	}
}

// varargs returns the extra arguments of the Lua frame at base.
func varargs(base gcrt.Addr) []gcrt.Value {
	link := *LinkOf(base)
	if link&LinkVararg == 0 {
		return nil
	}
	return slots(base-link.Target()+gcrt.Addr(protoAt(base).FixedBytes), base-slotSize)
}

func (m *Machine) copyVarargs(in *Inst) {
	want := int(in.C) - 1
	if want < 0 {
		want = len(varargs(m.Base))
		m.Spend(SlotWork.Times(want))
		m.ensure(m.Base + gcrt.Addr(in.A) + gcrt.Addr(want)*slotSize)
	}
	from, to := varargs(m.Base), m.Base+gcrt.Addr(in.A)
	for i := range want {
		if i < len(from) {
			slot(to).Set(from[i].Get())
		} else {
			slot(to).Tag = gcrt.TagNil
		}
		to += slotSize
	}
	m.Top, m.PC = to, m.PC+InstSize
}

// markToClose makes the register at offset a a to-be-closed variable.
func (m *Machine) markToClose(a uint16) {
	v := m.register(a).Get()
	if !v.Truthy() {
		return
	}
	if m.Meta(v, gcrt.EventClose).IsNil() {
		f := m.FunctionOf(protoAt(m.Base))
		name := f.Source.LocalName(int(a/slotSize)+1, f.Index(m.PC))
		if name == "" {
			name = "?"
		}
		m.RuntimeError("variable '%s' got a non-closable value", name)
	}
	m.engine().PushPending(m.Thread(), m.Base+gcrt.Addr(a))
}

// closeNext closes the upvalues from level up. If a variable there is yet to
// be closed, it starts that in a frame at the slot at, or just above the
// variable if at is zero, and reports true.
func (m *Machine) closeNext(level, at gcrt.Addr, cause gcrt.Value) bool {
	t := m.Thread()
	m.engine().CloseUpvalues(t, level)
	variable := t.LastPending()
	if variable < level {
		return false
	}
	t.NumPending--
	v := slot(variable).Get()
	m.callMeta(max(at, variable+slotSize), ContRetry, m.Meta(v, gcrt.EventClose), m.closeArguments(new([2]gcrt.Value), v, cause)...)
	return true
}
