package lua

import (
	"fmt"
	"runtime/debug"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/host"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib"
)

// ApiErrorType says what kind of failure an [ApiError] is.
type ApiErrorType int

// The kinds of failure.
const (
	ApiErrorSyntax ApiErrorType = iota
	ApiErrorFile
	ApiErrorRun
	ApiErrorError
	ApiErrorPanic
)

// ApiError is the error of a load or a call, and what a raised error panics with.
type ApiError struct {
	Type       ApiErrorType
	Object     LValue
	StackTrace string
	// Cause is set for ApiErrorFile and ApiErrorSyntax.
	Cause error
}

func (e *ApiError) Error() string {
	if e.StackTrace == "" {
		return e.Object.String()
	}
	return e.Object.String() + "\n" + e.StackTrace
}

func (ls *LState) newError(object LValue) *ApiError {
	return &ApiError{Type: ApiErrorRun, Object: object}
}

// Error raises lv. A string gets the position of the given level, unless that is 0.
func (ls *LState) Error(lv LValue, level int) {
	if text, ok := lv.(LString); ok && level > 0 {
		if where := ls.scriptPosition(level); where != "" {
			lv = LString(where) + " " + text
		}
	}
	ls.raise(ls.newError(lv))
}

// RaiseError raises a message, at the position of the running script. Without
// args, format is the message itself.
func (ls *LState) RaiseError(format string, args ...interface{}) {
	if len(args) > 0 {
		format = fmt.Sprintf(format, args...)
	}
	ls.Error(LString(format), 1)
}

// raise does not return.
func (ls *LState) raise(err *ApiError) {
	if ls.w.Depth == 0 && ls.Panic != nil {
		ls.w.raised = err
		ls.Push(err.Object)
		ls.Panic(ls)
	}
	panic(err)
}

// panicWithTop is the default of LState.Panic.
func panicWithTop(ls *LState) { panic(ls.w.failure(ls.popValue())) }

// recordTrace is the message handler of a call that has no other.
func (w *world) recordTrace(m *interp.Machine) int {
	w.trace = stdlib.Traceback(m, m.Thread(), 1)
	return m.Return(m.Arg(1))
}

// failure returns the error for a value that has reached a call from Go. One
// that came from Go keeps its type and its first trace.
func (w *world) failure(object LValue) *ApiError {
	err := &ApiError{Type: ApiErrorRun, Object: object, StackTrace: w.trace}
	if first := w.raised; first != nil && first.Object == object {
		err.Type, err.Cause = first.Type, first.Cause
		if first.StackTrace != "" {
			err.StackTrace = first.StackTrace
		}
	}
	w.trace, w.raised = "", nil
	return err
}

// refusalOf returns the error that stopped a call outside the engine.
func refusalOf(cause any) *ApiError {
	if err, ok := cause.(*ApiError); ok || !host.Refused(cause) { // nil is runtime.Goexit
		return err
	}
	return &ApiError{Type: ApiErrorRun, Object: LString(gcrt.ErrMemory.Error())}
}

// errorOfPanic turns the panic of a Go function into a Lua error.
func (w *world) errorOfPanic(cause any) (v gcrt.Value) {
	m := w.m
	err, isLua := cause.(*ApiError)
	if !isLua {
		err = &ApiError{Type: ApiErrorPanic, Object: LString(fmt.Sprint(cause))}
		if w.main.Options.IncludeGoStackTrace {
			err.StackTrace = string(debug.Stack()) + "\n" + stdlib.Traceback(m, m.Thread(), 0)
		}
	}
	defer func() {
		if recover() != nil { // The value belongs to another state.
			v = m.NewString(err.Object.String()).Value()
		}
	}()
	v, w.raised = w.lower(err.Object), err
	w.flush()
	return v
}

// recordStack is recordTrace for an error that passes no message handler.
func (w *world) recordStack(t *gcrt.Thread) { w.trace = stdlib.Traceback(w.m, t, 0) }
