package luajitgo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync/atomic"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/profile"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/jit"
	"github.com/luajitgo/luajitgo/stdlib"
)

// A State is one Lua universe: a heap, globals and compiled code. States share
// nothing, so they can run in parallel. One state and its values must be used
// by one goroutine at a time, except for [State.Interrupt].
type State struct {
	m      *interp.Machine
	jit    *jit.JIT
	config stdlib.Config
	// cleanup frees the heap if the state is dropped. Code that reads the heap
	// must therefore use the state afterwards, or keep it alive.
	cleanup runtime.Cleanup
	closed  bool
	// self tells a copy, which would not learn that the heap has been freed.
	self *State

	// depth counts the calls from Go in progress. busy is set while the engine
	// has control, and is clear in the host's own code.
	depth int
	busy  bool
	// activeCall is the serial number of the Call that may use the stack.
	activeCall, lastCall callSerial

	limits
	failures
	refs    refTable
	binder  binder
	loaded  objectCache[*frontend.Proto]
	natives [numNatives]gcrt.Value
	task    func() // what nativeTask is about to run
	globals *Table
	// envMeta is the metatable of environments, once there is one.
	envMeta     *Table
	interrupted atomic.Bool
	// sampler has the profile that was started, until it is stopped.
	sampler *profile.Sampler
}

// A nativeID names a Go function that the state itself calls.
type nativeID uint8

const (
	nativeHandler nativeID = iota
	nativeResume
	nativeTask
	nativeRequire
	nativeLoad       // only in a sandbox
	nativeLoadString // only in a sandbox of Lua 5.1
	numNatives
)

// New returns a state with its libraries open.
func New(opts Options) (*State, error) {
	switch {
	case !opts.Dialect.valid():
		return nil, fmt.Errorf("luajitgo: unknown dialect %d", opts.Dialect)
	case opts.MaxMemory < 0 || opts.MaxSteps < 0 || opts.JIT.HotLoop < 0 || opts.JIT.HotExit < 0:
		return nil, errors.New("luajitgo: a limit or threshold in Options is negative")
	}
	s := &State{config: stdlib.Config{
		Stdin: opts.Stdin, Stdout: opts.Stdout, Stderr: opts.Stderr,
		Modules: opts.Modules, IgnoreEnvironment: opts.IgnoreEnvironment, Sandbox: opts.Sandbox,
	}}
	s.self = s
	if !attempt(func() { s.open(&opts) }) || !s.m.Fits(0) {
		if s.m != nil {
			s.m.Close()
		}
		return nil, s.memoryError()
	}
	s.cleanup = runtime.AddCleanup(s.m, (*gcrt.Holdings).Release, s.m.Holdings)
	return s, nil
}

func (s *State) open(opts *Options) {
	m := interp.New(frontend.Dialect(opts.Dialect))
	s.m, s.maxSteps = m, opts.MaxSteps
	m.Roots, m.OnInterrupt, m.OnExhausted, m.OnPanic = s.markRoots, s.onInterrupt, s.onExhausted, s.onPanic
	s.natives = [numNatives]gcrt.Value{
		nativeHandler: m.NewFunction(s.handleError, interp.BuiltinNone),
		nativeResume:  m.NewFunction(resume, interp.BuiltinNone),
		nativeTask:    m.NewFunction(s.runTask, interp.BuiltinNone),
	}
	m.Warn = s.config.Warn
	onExit := opts.OnExit
	s.config.Exit = func(_ *interp.Machine, code int, closeState bool) { s.exit(onExit, code, closeState) }
	s.openLibraries(cmp.Or(opts.Libraries, AllLibraries))
	m.SetGenerational(true)
	s.jit = jit.Attach(m, jit.Options{
		HotLoop: opts.JIT.HotLoop, HotExit: opts.JIT.HotExit,
		Log: opts.JIT.Log, Dump: opts.JIT.Dump, Disassemble: opts.JIT.Disassemble,
	})
	if m.JIT != nil && opts.JIT.Off {
		m.JIT.SetEnabled(false)
	}
	m.SetLimit(opts.MaxMemory)
}

// Close runs the pending finalizers, within the same limits as a call, then
// closes the script's files and frees the state's memory. The state is closed
// even if Close reports that a limit cut the finalizers short, or that output was refused.
// Closing again does nothing; closing from inside a call is an error.
func (s *State) Close(ctx context.Context) error {
	if s.closed {
		return nil
	}
	if s.depth > 0 {
		return errors.New("luajitgo: Close during a call on the same state")
	}
	s.mustBeOpen()
	err := s.finalize(ctx)
	s.closed = true
	s.watcher.release()
	if s.sampler != nil {
		s.sampler.Stop()
	}
	s.cleanup.Stop()
	s.m.Close()
	s.refs, s.binder, s.loaded.entries = refTable{}, binder{}, nil
	return errors.Join(err, s.config.CloseFiles())
}

func (s *State) finalize(ctx context.Context) (err error) {
	defer s.leave(s.enter(ctx), &err)
	s.m.Finalize()
	return nil
}

// exit is os.exit.
func (s *State) exit(onExit func(int), code int, closeState bool) {
	if onExit == nil {
		s.halt(&Error{Message: fmt.Sprintf("script exited with status %d", code), cause: &ExitError{code}}, 1)
	}
	if closeState {
		s.m.Finalize()
	}
	_ = s.config.CloseFiles() // the script chose the status
	s.busy = false
	onExit(code)
	os.Exit(code)
}

// Globals returns the table of global variables.
func (s *State) Globals() *Table {
	if s.globals == nil {
		s.mustBeOpen()
		s.globals = s.refs.pin(s, s.m.Globals.Value()).asTable()
	}
	return s.globals
}

func (s *State) markRoots() {
	for _, v := range s.natives {
		s.m.Mark(v)
	}
	s.refs.mark(s.m)
}

// usable says why the host cannot touch the heap now, if it cannot.
func (s *State) usable() error {
	if s.closed {
		return ErrClosed
	}
	if s.self != s {
		panic("luajitgo: State was copied, or did not come from New")
	}
	if s.busy {
		panic("luajitgo: State used from two goroutines at once, or from one of its own streams")
	}
	return nil
}

// mustBeOpen is usable for methods that have no error result.
func (s *State) mustBeOpen() {
	if err := s.usable(); err != nil {
		panic(err)
	}
}

// liftCap removes the memory cap and returns it, for a deferred SetLimit.
func (s *State) liftCap() int64 {
	limit := s.m.MemoryLimit()
	s.m.SetLimit(0)
	return limit
}

// attempt reports whether f got the memory it needed.
func attempt(f func()) (ok bool) {
	defer func() {
		if ok {
			return
		}
		if cause := recover(); cause != gcrt.ErrMemory && cause != nil {
			panic(cause)
		}
	}()
	f()
	return true
}

// allocate runs f, which may allocate but neither runs Lua code nor collects,
// and can be repeated. Garbage is collected before it, and again if it runs out
// of memory; finalizers wait for the next call.
func (s *State) allocate(f func() error) (err error) {
	if err := s.usable(); err != nil {
		return err
	}
	defer runtime.KeepAlive(s)
	if attempt(func() {
		if s.m.Interrupts()&gcrt.InterruptCollect != 0 {
			s.m.Heap.CollectDue()
		}
		err = f()
	}) {
		return err
	}
	s.reclaim()
	if attempt(func() { err = f() }) {
		return err
	}
	return s.memoryError()
}
