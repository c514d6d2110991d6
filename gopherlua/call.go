package lua

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/host"
	"github.com/luajitgo/luajitgo/interp"
)

// P describes a call for [LState.CallByParam].
type P struct {
	Fn      LValue
	NRet    int
	Protect bool
	Handler *LFunction
}

// Call replaces a function and the nargs values above it with nret results. It
// raises the function's error.
func (ls *LState) Call(nargs, nret int) {
	if err := ls.callFromStack(nargs, nret, nil); err != nil {
		ls.raise(err)
	}
}

// PCall is [LState.Call], but returns the error, as an [*ApiError] whose value
// has been through errfunc if that is not nil. It then leaves no results.
func (ls *LState) PCall(nargs, nret int, errfunc *LFunction) (err error) {
	if err := ls.callFromStack(nargs, nret, errfunc); err != nil {
		return err
	}
	return nil
}

// CallByParam calls cp.Fn with args, and pushes its results.
func (ls *LState) CallByParam(cp P, args ...LValue) error {
	if !cp.Protect {
		cp.Handler = nil
	}
	err := ls.call(cp.Fn, args, len(ls.stack), cp.NRet, cp.Handler)
	if err == nil {
		return nil
	}
	if !cp.Protect {
		ls.raise(err)
	}
	return err
}

// GPCall calls fn with data in protected mode, and pushes all its results.
func (ls *LState) GPCall(fn LGFunction, data LValue) error {
	return ls.CallByParam(P{Fn: ls.NewFunction(fn), NRet: MultRet, Protect: true}, data)
}

// apply returns the first result of fn, and raises its error.
func (ls *LState) apply(fn LValue, args ...LValue) LValue {
	if err := ls.call(fn, args, len(ls.stack), 1, nil); err != nil {
		ls.raise(err)
	}
	return ls.popValue()
}

func (ls *LState) callFromStack(nargs, nret int, handler *LFunction) *ApiError {
	at := len(ls.stack) - nargs - 1
	if nargs < 0 || at < ls.base {
		return ls.newError(LString("the stack lacks the function to call, or its arguments"))
	}
	return ls.call(ls.stack[at], ls.stack[at+1:], at, nret, handler)
}

// call is the one way into the engine. It cuts the stack to size, and pushes
// the results if there is no error.
func (ls *LState) call(fn LValue, args []LValue, size, nret int, handler *LFunction) (err *ApiError) {
	w, m := ls.w, ls.w.m
	outer, entry, returned := w.caller, w.Enter(), false
	defer func() {
		w.leave(entry, outer)
		if !returned {
			ls.truncate(min(size, len(ls.stack)))
			err = refusalOf(recover())
		}
	}()
	w.caller.state, w.caller.thread = ls, m.Running
	if ls.ctx != nil {
		w.caller.ctx = ls.ctx
	}
	w.checkCanCall(len(args) + max(nret, 0))
	callee, onError := w.lowerCallee(fn), w.tracer
	if handler != nil {
		onError = w.lowerFunction(handler)
	}
	if nret == 0 || nret == 1 {
		err = ls.callForOne(callee, onError, args, size, nret)
	} else {
		err = ls.callForMany(callee, onError, args, size, nret)
	}
	returned = true
	return err
}

// callForOne is the commonest call, in which no value has to move.
func (ls *LState) callForOne(fn, onError gcrt.Value, args []LValue, size, nret int) *ApiError {
	w, m := ls.w, ls.w.m
	// The arguments go where OpenCall wants them, but before it has opened a
	// frame that a refused one would leave behind. checkCanCall has made the room.
	slots := m.CallSlots(len(args))
	for i, arg := range args {
		if n, ok := arg.(LNumber); ok {
			slots[i].Set(interp.Narrowed(float64(n)))
		} else {
			slots[i].Set(w.lower(arg))
		}
	}
	ls.truncate(size)
	w.flush()
	m.OpenCall(fn, onError, len(args))
	result, status := m.RunCall()
	if status != interp.OK {
		return w.failure(w.lift(result))
	}
	if nret == 1 {
		ls.Push(w.lift(result))
	}
	return nil
}

func (ls *LState) callForMany(fn, onError gcrt.Value, args []LValue, size, nret int) *ApiError {
	w, m := ls.w, ls.w.m
	first := m.Size()
	m.Push(fn)
	for _, arg := range args {
		m.Push(w.lower(arg))
	}
	ls.truncate(size)
	w.flush()
	if m.PCall(len(args), max(nret, MultRet), onError) != interp.OK {
		return w.failure(w.lift(m.Arg(m.Size())))
	}
	for _, v := range m.Values()[first:] {
		ls.Push(w.lift(v))
	}
	return nil
}

// checkCanCall panics with the reason why a call with so many values cannot start.
func (w *world) checkCanCall(values int) {
	w.collectIfDue()
	switch ctx := w.caller.ctx; {
	case w.closed:
		panic(w.refusal("the LState is closed"))
	case !w.CanCall(values):
		panic(w.refusal("stack overflow"))
	case ctx != nil && ctx.Err() != nil:
		panic(w.refusal(ctx.Err().Error()))
	}
}

// leave ends a call from Go.
func (w *world) leave(entry host.Entry, outer caller) {
	w.caller = outer
	if w.Leave(entry) {
		w.main.G.CurrentThread = w.main
		w.Library.FlushFiles()
	} else if w.contextError() != nil {
		// The inner call may have used up the context's one interrupt.
		w.m.Raise(interp.InterruptHost)
	}
}

// callHost runs a host function that the engine has called.
func (w *world) callHost(m *interp.Machine, fn *LFunction) int {
	if w.CollectionDue() {
		w.collect()
	}
	ls := w.running()
	base, size, callee := ls.base, len(ls.stack), ls.callee
	defer func() {
		ls.base, ls.callee = base, callee
		ls.truncate(size)
	}()
	ls.base, ls.callee, ls.G.CurrentThread = size, fn, ls
	args := m.Values()
	for i := range args {
		switch v := args[i].Get(); v.Tag { // The commonest skip lift.
		case gcrt.TagString:
			ls.Push(w.boxes.string(v.Str()))
		case gcrt.TagUserdata:
			ls.Push(w.liftUserData(v))
		default:
			ls.Push(w.lift(v))
		}
	}
	n := fn.GFunction(ls)
	yields := n < 0
	if yields {
		n = ls.GetTop()
	}
	for missing := n - ls.GetTop(); missing > 0; missing-- {
		m.Push(gcrt.Nil)
	}
	for _, v := range ls.stack[max(len(ls.stack)-n, size):] {
		if n, ok := v.(LNumber); ok {
			m.Push(interp.Narrowed(float64(n)))
		} else {
			m.Push(w.lower(v))
		}
	}
	if w.flush(); yields {
		return m.Yield(n)
	}
	return n
}
