package stdlib

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// levelArg is [interp.Machine.Level] for the level in argument i.
func levelArg(m *interp.Machine, t *gcrt.Thread, i int) (frame interp.Frame, lost, ok bool) {
	level := clampInt(m.CheckInt(i))
	if interp.ValueWork.Times(level) >= interp.StepWork {
		m.Spend(interp.ValueWork.Times(min(level, m.Levels(t))))
	}
	return m.Level(t, level)
}

// checkFrame returns the frame at the level in argument i, unless a tail call
// left that level.
func checkFrame(m *interp.Machine, t *gcrt.Thread, i int) (frame interp.Frame, lost bool) {
	frame, lost, ok := levelArg(m, t, i)
	if !ok {
		m.ArgError(i, "level out of range")
	}
	return frame, lost
}

// returnName returns name, or nil if it is empty.
func returnName(m *interp.Machine, name string) int {
	if name == "" {
		return m.Return(gcrt.Nil)
	}
	return m.Return(m.NewString(name).Value())
}

func debugGetLocal(m *interp.Machine) int {
	t, arg := threadArg(m)
	n := clampInt(m.CheckInt(arg + 1))
	switch fn := m.Arg(arg); fn.Tag {
	case gcrt.TagNative:
		return m.Return(gcrt.Nil)
	case gcrt.TagClosure:
		return returnName(m, m.FunctionOf(fn.Closure().Prototype()).Source.LocalName(n, 0))
	}
	frame, lost := checkFrame(m, t, arg)
	if lost {
		return m.Return(gcrt.Nil)
	}
	name, v := frame.Local(n)
	if returnName(m, name); name == "" {
		return 1
	}
	m.Push(v)
	return 2
}

func debugSetLocal(m *interp.Machine) int {
	t, arg := threadArg(m)
	m.CheckInt(arg)
	n := clampInt(m.CheckInt(arg + 1))
	frame, lost := checkFrame(m, t, arg)
	if lost {
		return m.Return(gcrt.Nil)
	}
	v := m.CheckAny(arg + 2)
	if t == m.Thread() && frame.Base() == m.Base {
		// Other Go functions rely on their frames, but this one is done with its own.
		name, _ := frame.Local(n)
		if n > arg+2 {
			name = ""
		} else if name != "" {
			m.SetArg(n, v)
		}
		return returnName(m, name)
	}
	return returnName(m, frame.SetLocal(n, v))
}

func countUpvalues(m *interp.Machine, fn gcrt.Value) int {
	if fn.Tag == gcrt.TagClosure {
		return len(m.FunctionOf(fn.Closure().Prototype()).Source.Upvalues)
	}
	return m.OwnUpvalues(fn.Native())
}

// upvalueArgs returns the function in argument i, and the 0-based index of the
// upvalue that the next argument names, if the function has it.
func upvalueArgs(m *interp.Machine, i int) (fn gcrt.Value, index int, ok bool) {
	n := m.CheckInt(i + 1)
	fn = m.CheckFunction(i)
	return fn, int(n - 1), uint64(n-1) < uint64(countUpvalues(m, fn)) && (fn.Tag == gcrt.TagClosure || !m.Rules.HidesGoUpvalues)
}

func pushUpvalueName(m *interp.Machine, c *gcrt.Closure, index int) {
	name := m.FunctionOf(c.Prototype()).Source.Upvalues[index].Name
	if name == "" {
		name = "(no name)"
	}
	m.PushString(name)
}

func debugGetUpvalue(m *interp.Machine) int {
	switch fn, index, ok := upvalueArgs(m, 1); {
	case !ok:
		return 0
	case fn.Tag == gcrt.TagNative:
		m.PushString("")
		m.Push(fn.Native().Upvalue(index))
	default:
		pushUpvalueName(m, fn.Closure(), index)
		m.Push(fn.Closure().Upvalue(index).Get())
	}
	return 2
}

// debugSetUpvalue leaves Go functions alone: they trust the types of their upvalues.
func debugSetUpvalue(m *interp.Machine) int {
	v := m.CheckAny(3)
	fn, index, ok := upvalueArgs(m, 1)
	switch {
	case ok && fn.Tag == gcrt.TagClosure:
		m.SetUpvalue(fn.Closure(), index, v)
		pushUpvalueName(m, fn.Closure(), index)
	case ok && fn.Native().Code != 0: // a C function
		m.SetNativeUpvalue(fn.Native(), index, v)
		m.PushString("")
	default:
		return 0
	}
	return 1
}

func debugUpvalueID(m *interp.Machine) int {
	var id gcrt.Addr
	switch fn, index, ok := upvalueArgs(m, 1); {
	case !ok:
		return m.Return(gcrt.Nil)
	case fn.Tag == gcrt.TagNative:
		id = fn.Native().UpvalueID(index)
	default:
		id = gcrt.AddrOf(fn.Closure().Upvalue(index))
	}
	return m.Return(gcrt.Value{Bits: uint64(id), Tag: gcrt.TagLight})
}

func debugUpvalueJoin(m *interp.Machine) int {
	target, targetIndex, ok := upvalueArgs(m, 1)
	if !ok {
		m.ArgError(2, "invalid upvalue index")
	}
	source, sourceIndex, ok := upvalueArgs(m, 3)
	switch {
	case !ok:
		m.ArgError(4, "invalid upvalue index")
	case target.Tag != gcrt.TagClosure:
		m.ArgError(1, "Lua function expected")
	case source.Tag != gcrt.TagClosure:
		m.ArgError(3, "Lua function expected")
	}
	m.JoinUpvalue(target.Closure(), targetIndex, source.Closure().Upvalue(sourceIndex))
	return 0
}
