package lua

import (
	"context"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/host"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib"
)

// A world is what a main state shares with its threads and values: the engine,
// and the bookkeeping between the two heaps.
type world struct {
	host.State
	m      *interp.Machine // M
	main   *LState
	closed bool

	caller caller
	// trace is the stack at the latest error, and raised the latest error to
	// have left a Go function.
	trace  string
	raised *ApiError

	// touched holds the wrappers whose exported fields Go may have assigned
	// since scripts last ran.
	touched []mirror
	boxes   boxes
	names   nameCache

	channels host.Cache[LChannel]
	// channelMeta is made on first use.
	channelMeta *LTable

	tracer gcrt.Value
}

// caller describes the innermost call from Go. Any LState can make a call, but
// it runs on the engine's current thread, so state stands for thread meanwhile.
type caller struct {
	state  *LState
	thread gcrt.Addr
	ctx    context.Context
}

func newWorld() *world {
	w := new(world)
	w.Library, w.Refs.Lazy = stdlib.Config{TextOnly: true, IgnoreEnvironment: true}, true
	opened := w.Open(host.Options{
		Dialect: frontend.Lua51,
		Client:  host.Client{MarkRoots: w.markRoots, ErrorOfPanic: w.errorOfPanic},
		Prepare: func() {
			w.m = w.M
			w.tracer = w.m.NewFunction(w.recordTrace, interp.BuiltinNone)
			w.m.OnInterrupt, w.m.FormatNumber = w.onInterrupt, appendNumber
			w.m.Rules.RawTableLength, w.m.Rules.FormatsOnlyText, w.m.Rules.NumberErrors = false, false, false
		},
	})
	if !opened {
		panic(gcrt.ErrMemory)
	}
	return w
}

func (w *world) markRoots() {
	w.m.Mark(w.tracer)
	w.names = nameCache{}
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
