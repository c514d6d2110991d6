//go:build cgo && unix

package goside

import (
	"errors"
	"strings"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// This file serves calls, coroutines and chunks.

// A statusCode is LUA_OK or one of its kin.
type statusCode int64

const (
	statusOK statusCode = iota
	statusYield
	statusRuntimeError
	statusSyntaxError
	statusMemoryError
	statusHandlerError
)

func codeOf(status interp.Status) statusCode {
	switch status {
	case interp.OK:
		return statusOK
	case interp.OutOfMemory:
		return statusMemoryError
	case interp.ErrorInHandler:
		return statusHandlerError
	}
	return statusRuntimeError
}

func (s *state) codeOfError(v gcrt.Value) int64 { return int64(codeOf(interp.C(s.m).StatusOfError(v))) }

// status is OpStatus: that of a call which failed with a value.
func (s *state) status(r *request) { r.result = s.codeOfError(r.values[0]) }

// call is OpCall. It takes a function and its arguments, and has a message handler,
// the count of results, whether it is protected, and a sequel or zeros.
func (s *state) call(r *request) {
	const overhead = 8 // slots, for the frame of any kind of call
	m, protected := s.m, r.args[1] != 0
	call := interp.ForeignCall{Arguments: int(r.takes) - 1, Results: int(r.args[0]), Protected: protected || r.guarded, Handler: r.values[0]}
	var status interp.Status
	switch {
	case protected && (m.Depth+int(m.Thread().Depth) >= interp.MaxDepth || m.Top+gcrt.Addr(max(call.Results, 0)+overhead)*gcrt.ValueSize > m.Limit):
		status = s.callAtLimits(call, r, overhead)
	case r.args[2] != 0:
		status = interp.C(m).CallWithSequel(call, interp.Sequel{Function: uint64(r.args[2]), Context: uint64(r.args[3])})
	default:
		status = interp.C(m).CallFromC(call)
	}
	if status == interp.Aborted {
		// lua_pcall must return. The host's interrupt stays raised, and ends the
		// script once the C function does.
		m.SetArg(m.Size(), s.roots[rootStopped])
	}
	if status != interp.OK && !protected {
		m.Throw(m.Pop())
	}
	r.result = int64(codeOf(status))
}

// callAtLimits is a protected call that may fail even to start.
func (s *state) callAtLimits(call interp.ForeignCall, r *request, overhead int) (status interp.Status) {
	m := s.m
	kept, tooDeep := m.Size()-int(r.takes), m.Depth+int(m.Thread().Depth) >= interp.MaxDepth
	v, failed := s.catch(func() {
		s.makeRoom(max(call.Results, 0) + overhead)
		if tooDeep { // only a message handler may go on, and that cannot yield
			status = interp.C(m).CallFromC(call)
		}
	})
	switch {
	case failed:
		m.SetSize(kept)
		m.Push(v)
		return interp.C(m).StatusOfError(v)
	case tooDeep:
		return status
	case r.args[2] != 0:
		return interp.C(m).CallWithSequel(call, interp.Sequel{Function: uint64(r.args[2]), Context: uint64(r.args[3])})
	}
	return interp.C(m).CallFromC(call)
}

func resumeFirstArgument(m *interp.Machine) int { return m.Resume(m.Arg(1).Thread(), m.Size()-1) }

// resume is OpResume, for a thread and the count of its arguments. It answers with a
// status, and puts the count of yielded values in place of that argument.
func (s *state) resume(r *request) {
	m, t, arguments := s.m, r.values[0].Thread(), int(r.args[0])
	if t == m.Thread() && m.Depth > 0 {
		m.SetSize(m.Size() - arguments)
		m.PushString("cannot resume non-suspended coroutine")
		r.result = int64(statusRuntimeError)
		return
	}
	s.asCoroutine(t, func() {
		size := m.Size()
		t.Top -= gcrt.Addr(arguments) * gcrt.ValueSize
		failure, failed := s.catch(func() {
			s.makeRoom(arguments + 2)
			m.Push(s.roots[rootResumer])
			m.Push(t.Value())
			for i := range arguments {
				m.Push(gcrt.At[gcrt.Value](t.Top + gcrt.Addr(i)*gcrt.ValueSize).Get())
			}
			status := m.PCall(arguments+1, interp.AllResults, gcrt.Nil)
			if status == interp.Aborted {
				m.Throw(s.roots[rootStopped])
			}
			if status != interp.OK || !m.Arg(size+1).Truthy() {
				r.result = s.codeOfError(m.Arg(m.Size()))
				interp.C(m).GiveBack(t, 1)
				return
			}
			r.args[0] = int64(m.Size() - size - 1)
			interp.C(m).GiveBack(t, int(r.args[0]))
			r.answer(t.Status == gcrt.ThreadSuspended)
		})
		m.SetSize(size)
		if failed {
			r.result = s.giveError(t, failure)
		}
	})
}

// giveError pushes an error on a thread that is not running, and returns its status.
func (s *state) giveError(t *gcrt.Thread, v gcrt.Value) int64 {
	if t.Top > t.Limit { // one of the spare slots has the previous error
		t.Top -= gcrt.ValueSize
	}
	s.m.SetStackSlot(t, gcrt.At[gcrt.Value](t.Top), v)
	t.Top += gcrt.ValueSize
	return s.codeOfError(v)
}

// asCoroutine runs f while t is not running. A host may treat even the main thread
// as a coroutine, while no call is in progress.
func (s *state) asCoroutine(t *gcrt.Thread, f func()) {
	m := s.m
	if t != m.Thread() {
		f()
		return
	}
	if s.roots[rootSpare].IsNil() {
		s.roots[rootSpare] = interp.C(m).NewEmptyThread().Value()
	}
	status := t.Status
	if status == gcrt.ThreadRunning {
		status = gcrt.ThreadDead
	}
	visit := interp.C(m).Visit(s.roots[rootSpare].Thread())
	t.Status, t.Pinned = status, 0
	f()
	status, t.Pinned, t.Depth = t.Status, 1, 0
	interp.C(m).EndVisit(visit)
	if t.Status = status; status == gcrt.ThreadDead {
		t.Status = gcrt.ThreadRunning
	}
}

// closeThread is OpCloseThread, for a thread. It answers with a status.
func (s *state) closeThread(r *request) {
	m, t := s.m, r.values[0].Thread()
	if active := t == m.Thread() && m.Depth > 0; active && m.Rules.Version == frontend.Lua55 && t != m.Main && !r.guarded {
		panic(closesItself{})
	} else if active || t.Status == gcrt.ThreadNormal {
		m.Errorf("cannot close a running coroutine")
	}
	s.asCoroutine(t, func() {
		var v gcrt.Value
		var failed bool
		if refusal, refused := s.catch(func() { v, failed = m.CloseThread(t) }); refused {
			v, failed = refusal, true
		}
		if failed {
			r.result = s.giveError(t, v)
		}
	})
}

// load is OpLoad, for the address and length of a chunk, its name and the mode. Its
// value says whether the chunk is a script's file. It pushes the function or a
// message, and answers with a status.
func (s *state) load(r *request) {
	m := s.m
	text, name, mode := strings.Clone(r.bytes(0)), strings.Clone(r.text(2)), strings.ReplaceAll(r.text(3), "B", "b")
	var fn gcrt.Value
	var err error
	if r.values[0].Truthy() {
		text, err = frontend.ScriptText(text)
	}
	if err == nil {
		fn, err = s.host.Library.LoadChunk(m, text, name, mode, m.ThreadGlobals())
	}
	if errors.Is(err, gcrt.ErrMemory) {
		panic(gcrt.ErrMemory)
	} else if err != nil {
		fn, r.result = m.NewString(err.Error()).Value(), int64(statusSyntaxError)
	}
	m.Push(fn)
}

// dump is OpDump, for a Lua function and whether to strip it. It pushes the chunk.
func (s *state) dump(r *request) {
	m := s.m
	chunk := frontend.Dump(m.FunctionOf(r.values[0].Closure().Prototype()).Source, r.args[0] != 0)
	m.Reserve(int64(len(chunk)))
	m.Push(m.NewStringBytes(chunk).Value())
}
