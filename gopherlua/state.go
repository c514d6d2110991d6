package lua

import (
	"cmp"
	"context"
	"fmt"
)

// LState is a thread of a Lua state. It, the other threads and all their values
// must be used by one goroutine at a time.
type LState struct {
	G *Global
	// Parent is the state whose Resume is running this one.
	Parent *LState
	// Env holds the globals of the chunks and functions that the host makes.
	Env *LTable
	// Panic is called for an error outside any protected call, with the error's
	// value on top of the stack. If it returns, the error is a Go panic.
	Panic func(*LState)
	// Dead is set once Resume has seen the thread end.
	Dead    bool
	Options Options

	ref
	// stack[base:] is the frame of callee, or the host's if that is nil.
	stack  []LValue
	base   int
	callee *LFunction

	ctx       context.Context
	stopWatch func() bool
	// scripted says that a script made the thread, which then has its caller's context.
	scripted bool
}

// Global is what the threads of a state share.
type Global struct {
	MainThread *LState
	// CurrentThread is the thread that most lately entered Go.
	CurrentThread *LState
	Registry      *LTable
	Global        *LTable
}

// NewState returns the main thread of a new state.
func NewState(opts ...Options) *LState {
	ls := &LState{Panic: panicWithTop, stack: make([]LValue, 0, 16)}
	if len(opts) > 0 {
		ls.Options = opts[0]
	}
	o := &ls.Options
	o.CallStackSize, o.RegistrySize = cmp.Or(o.CallStackSize, CallStackSize), cmp.Or(o.RegistrySize, RegistrySize)
	if o.RegistryMaxSize > 0 {
		o.RegistryGrowStep = cmp.Or(o.RegistryGrowStep, RegistryGrowStep)
	}
	w := newWorld()
	w.main, w.caller = ls, caller{state: ls, thread: w.m.Running}
	w.bind(&ls.ref, ls, w.m.Main.Value())
	ls.Env = w.wrapTable(w.m.Globals.Value())
	ls.G = &Global{MainThread: ls, CurrentThread: ls, Registry: w.wrapTable(w.m.Registry.Value()), Global: ls.Env}
	if !o.SkipOpenLibs {
		ls.OpenLibs()
	}
	return ls
}

func (ls *LState) String() string   { return fmt.Sprintf("thread: %p", ls) }
func (ls *LState) Type() LValueType { return LTThread }

// Close closes the script's files and frees the compiled code. The state's
// values stay readable, and its heap is freed once Go holds none of them. On a
// thread other than the main one it only sets Dead.
func (ls *LState) Close() {
	w := ls.w
	ls.unwatch()
	if ls != w.main {
		ls.Dead = true
		return
	}
	if w.closed {
		return
	}
	w.flush()
	w.closed = true
	_ = w.Library.CloseFiles() // The API has no way to report it.
	if w.Depth == 0 && w.m.JIT != nil {
		w.m.JIT.SetEnabled(false)
	}
	w.Abandon()
}

// IsClosed reports whether the state has been closed.
func (ls *LState) IsClosed() bool { return ls.w.closed }

// SetMx limits the state's heap to mx MiB. A script that needs more gets the
// error "not enough memory".
func (ls *LState) SetMx(mx int) {
	if ls != ls.w.main {
		ls.RaiseError("sub threads are not allowed to set a memory limit")
	}
	ls.w.SetMemoryLimit(int64(max(mx, 0)) << 20)
}

// currentEnv returns the environment that a new function or userdata gets.
func (ls *LState) currentEnv() *LTable {
	if ls.callee != nil && ls.callee.Env != nil {
		return ls.callee.Env
	}
	return ls.Env
}
