package lua

import (
	"context"
	"runtime"
	"weak"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/jit"
	"github.com/luajitgo/luajitgo/stdlib"
)

// A world is what a main state shares with its threads and values: the engine,
// and the bookkeeping between the two heaps.
type world struct {
	m      *interp.Machine
	jit    *jit.JIT
	config stdlib.Config
	main   *LState
	closed bool

	caller caller
	// depth counts the calls from Go in progress.
	depth int
	// trace is the stack at the latest error, and raised the latest error to
	// have left a Go function.
	trace  string
	raised *ApiError

	refs refTable
	// touched holds the wrappers whose exported fields Go may have assigned
	// since scripts last ran.
	touched []mirror
	boxes   boxes
	names   nameCache
	pressure

	protos   objectCache[*frontend.Proto]
	channels objectCache[LChannel]
	// channelMeta is made on first use.
	channelMeta *LTable

	tracer, resumer gcrt.Value
	// weakMachine lets a context interrupt the engine without keeping it alive.
	weakMachine weak.Pointer[interp.Machine]
}

// caller describes the innermost call from Go. Any LState can make a call, but
// it runs on the engine's current thread, so state stands for thread meanwhile.
type caller struct {
	state  *LState
	thread gcrt.Addr
	ctx    context.Context
}

func newWorld() *world {
	m := interp.New(frontend.Lua51)
	w := &world{m: m, config: stdlib.Config{TextOnly: true, IgnoreEnvironment: true}}
	w.tracer = m.NewFunction(w.recordTrace, interp.BuiltinNone)
	w.resumer = m.NewFunction(resumeFirstArgument, interp.BuiltinNone)
	w.relieveAt, w.goLiveAtCollect = pressureSlack, goHeap.live.Load()
	m.Roots, m.OnInterrupt, m.OnPanic = w.markRoots, w.onInterrupt, w.onPanic
	m.FormatNumber, m.Extended51 = appendNumber, true
	m.SetGenerational(true)
	w.jit = jit.Attach(m, jit.Options{})
	// Code that reads the heap must therefore keep the world alive until it has.
	runtime.AddCleanup(m, (*gcrt.Holdings).Release, m.Holdings)
	watchGoHeap()
	return w
}

func (w *world) markRoots() {
	w.m.Mark(w.tracer)
	w.m.Mark(w.resumer)
	w.refs.mark(w.m)
	w.names = nameCache{}
	w.pressed = w.m.Bytes() >= w.relieveAt
}

// running returns the state of the engine's current thread.
func (w *world) running() *LState {
	if w.m.Running == w.caller.thread {
		return w.caller.state
	}
	return w.liftThread(w.m.Thread().Value())
}

// A mirror is a wrapper with an exported field that copies a fact of its object.
type mirror interface {
	// reconcile stores the field if Go has assigned it, and else refreshes it.
	reconcile()
	// settle stores the field if Go has assigned it, and clears the touched mark.
	settle()
}

// touch reconciles v now, and notes it for the next flush.
func (w *world) touch(v mirror, touched *bool) {
	w.note(v, touched)
	v.reconcile()
}

func (w *world) note(v mirror, touched *bool) {
	if !*touched {
		*touched = true
		w.touched = append(w.touched, v)
	}
}

// flush hands what Go has assigned to the engine, before scripts run.
func (w *world) flush() {
	if len(w.touched) > 0 {
		w.settleTouched()
	}
}

func (w *world) settleTouched() {
	for n := len(w.touched); n > 0; n = len(w.touched) {
		v := w.touched[n-1]
		w.touched[n-1], w.touched = nil, w.touched[:n-1]
		v.settle()
	}
}
