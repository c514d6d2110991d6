//go:build cgo && unix

package goside

import (
	"runtime"

	"github.com/luajitgo/luajitgo/capi/internal/cside"
	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// This file has the calls from Go to C.

// minStack is LUA_MINSTACK.
const minStack = 20

// callC runs a C function in the running frame.
func (s *state) callC(callee cside.Callee, function uintptr, a, b, c int) cside.Outcome {
	m := s.m
	if m.Top+minStack*gcrt.ValueSize > m.Limit {
		s.makeRoom(minStack)
	}
	s.saveRegisters()
	outcome := cside.Call(uintptr(m.Running), callee, function, a, b, c)
	s.loadRegisters()
	return outcome
}

// callFunction is the Go function of every C function.
func (s *state) callFunction(m *interp.Machine) int {
	return s.finish(s.callC(cside.CallFunction, uintptr(m.Callee().Code), 0, 0, 0))
}

// returnAbove is a sequel that calls no C function, and returns all but so many values.
func returnAbove(values int) interp.Sequel { return interp.Sequel{Context: uint64(values)} }

// callSequel is [interp.Foreign.Continue].
func (s *state) callSequel(sequel interp.Sequel, status interp.Status) int {
	if sequel.Function == 0 {
		return s.finish(cside.Outcome(max(s.m.Size()-int(sequel.Context), 0)))
	}
	code := statusYield
	if status != interp.OK {
		code = codeOf(status)
	}
	return s.finish(s.callC(cside.CallSequel, uintptr(sequel.Function), int(code), int(sequel.Context), 0))
}

// finish returns what a Go function must, for a C function that ended in a certain way.
func (s *state) finish(outcome cside.Outcome) int {
	m := s.m
	switch outcome {
	case cside.Raised:
		return m.Fail(s.failure)
	case cside.Unwinding:
		return s.unwind()
	case cside.Yielded:
		return s.yield(min(max(int(s.count), 0), m.Size()), s.sequel)
	}
	results := int(outcome)
	if results > m.Size() { // the reference returns whatever lies below the frame
		m.SetSize(results)
	}
	if m.Thread().LastPending() >= m.Base {
		then := returnAbove(m.Size() - results)
		return interp.C(m).TailCallWithSequel(interp.ForeignCall{Arguments: interp.C(m).PushCloseCall()}, then)
	}
	return results
}

// closesItself is what lua_closethread panics with on the running coroutine.
type closesItself struct{}

func (s *state) unwind() int {
	cause := s.cause
	s.cause = nil
	if cause == (closesItself{}) {
		return s.m.CloseRunning()
	}
	panic(cause)
}

func (s *state) yield(n int, sequel interp.Sequel) int {
	m := s.m
	switch {
	case sequel.Function != 0:
		return interp.C(m).YieldWithSequel(n, sequel)
	case m.Size() > n && (m.Rules.Version == frontend.Lua51 || m.Thread().LastPending() >= m.Base):
		// A host of Lua 5.1 sees only the yielded values. Slots are closed on the return.
		return interp.C(m).YieldWithSequel(n, returnAbove(m.Size()-n))
	}
	return m.Yield(n)
}

func yieldArguments(m *interp.Machine) int { return m.Yield(m.Size()) }

// The events of a lua_Hook.
const (
	hookCall = iota
	hookReturn
	hookLine
	hookCount
	hookTail // a call, or in Lua 5.1 a return
)

// callHook is the hook of every thread that has one from lua_sethook.
func (s *state) callHook(m *interp.Machine) int {
	t, event, line := m.Thread(), hookTail, -1
	switch m.Arg(1).Str().View() {
	case "call":
		event = hookCall
	case "return":
		event = hookReturn
	case "line":
		event = hookLine
	case "count":
		event = hookCount
	}
	if v := m.Arg(2); !v.IsNil() {
		line = int(v.Int())
	}
	id := lostFrame
	if f, ok := m.Frame(t, 0); ok && (event != hookTail || !m.Rules.TailLevels) {
		id = idOf(t, f)
	}
	m.SetSize(0)
	switch outcome := s.callC(cside.CallHook, uintptr(t.Hook.Bits), event, line, int(id)); {
	case outcome != cside.Yielded:
		return s.finish(outcome)
	case event != hookLine && event != hookCount:
		m.RuntimeError("attempt to yield from a call or return hook")
	}
	interp.C(m).YieldAfterHook()
	return 0
}

// callWarn calls the function from lua_setwarnf.
func (s *state) callWarn(message string, more bool) {
	if s.warn == 0 {
		return
	}
	text, continues := s.texts.hold(message), 0
	if more {
		continues = 1
	}
	outcome := s.callC(cside.CallWarn, s.warn, int(gcrt.AddrOf(text)), continues, 0)
	runtime.KeepAlive(text)
	if outcome == cside.Raised {
		s.m.Throw(s.failure)
	}
}
