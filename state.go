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
	"github.com/luajitgo/luajitgo/host"
	"github.com/luajitgo/luajitgo/internal/profile"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/jit"
	"github.com/luajitgo/luajitgo/stdlib"
)

// link lets the C API reach the host layer.
type link = host.Link

// A State is one Lua universe: a heap, globals and compiled code. States share
// nothing, so they can run in parallel. One state and its values must be used
// by one goroutine at a time, except for [State.Interrupt].
type State struct {
	link
	host   host.State
	m      *interp.Machine // host.M
	closed bool
	// self tells a copy, which would not learn that the heap has been freed.
	self *State

	// busy is set while the engine has control, and is clear in the host's own code.
	busy bool
	// activeCall is the serial number of the Call that may use the stack.
	activeCall, lastCall callSerial

	limits
	failures
	binder  binder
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
	s := new(State)
	s.self, s.link, s.maxSteps = s, host.LinkTo(&s.host), opts.MaxSteps
	s.host.Library = stdlib.Config{
		Stdin: opts.Stdin, Stdout: opts.Stdout, Stderr: opts.Stderr,
		Modules: opts.Modules, IgnoreEnvironment: opts.IgnoreEnvironment, Sandbox: opts.Sandbox, FFI: opts.FFI,
	}
	opened := s.host.Open(host.Options{
		Dialect: frontend.Dialect(opts.Dialect),
		JIT: jit.Options{
			HotLoop: opts.JIT.HotLoop, HotExit: opts.JIT.HotExit,
			Log: opts.JIT.Log, Dump: opts.JIT.Dump, Disassemble: opts.JIT.Disassemble,
		},
		Client:  host.Client{MarkRoots: s.markRoots, ErrorOfPanic: s.errorOfPanic},
		Prepare: func() { s.prepare(&opts) },
	})
	if !opened {
		return nil, s.memoryError()
	}
	if s.m.JIT != nil && opts.JIT.Off {
		s.m.JIT.SetEnabled(false)
	}
	s.host.SetMemoryLimit(opts.MaxMemory)
	if !s.m.Fits(0) {
		s.host.Close()
		return nil, s.memoryError()
	}
	return s, nil
}

func (s *State) prepare(opts *Options) {
	m := s.host.M
	s.m = m
	m.OnInterrupt, m.OnExhausted, m.OnAbandon = s.onInterrupt, s.onExhausted, s.onAbandon
	s.natives = [numNatives]gcrt.Value{
		nativeHandler: m.NewFunction(s.handleError, interp.BuiltinNone),
		nativeTask:    m.NewFunction(s.runTask, interp.BuiltinNone),
	}
	m.Warn = s.host.Library.Warn
	onExit := opts.OnExit
	s.host.Library.Exit = func(_ *interp.Machine, code int, closeState bool) { s.exit(onExit, code, closeState) }
	s.openLibraries(cmp.Or(opts.Libraries, AllLibraries))
}

// Close runs the pending finalizers, within the same limits as a call, then
// closes the script's files and frees the state's memory. The state is closed
// even if Close reports that a limit cut the finalizers short, or that output was refused.
// Closing again does nothing; closing from inside a call is an error.
func (s *State) Close(ctx context.Context) (err error) {
	if s.closed {
		return nil
	}
	if s.host.Depth > 0 {
		return errors.New("luajitgo: Close during a call on the same state")
	}
	s.mustBeOpen()
	defer func() { err = errors.Join(err, s.release()) }() // even if a finalizer ends the goroutine
	return s.finalize(ctx)
}

// release frees all that the state holds.
func (s *State) release() error {
	s.closed = true
	s.watcher.release()
	if s.sampler != nil {
		s.sampler.Stop()
	}
	s.host.Close()
	s.binder = binder{}
	return s.host.Library.CloseFiles()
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
	_ = s.host.Library.CloseFiles() // the script chose the status
	s.busy = false
	onExit(code)
	os.Exit(code)
}

// Globals returns the table of global variables.
func (s *State) Globals() *Table {
	if s.globals == nil {
		s.mustBeOpen()
		s.globals = s.refTo(s.m.Globals.Value()).asTable()
	}
	return s.globals
}

func (s *State) markRoots() {
	for _, v := range s.natives {
		s.m.Mark(v)
	}
}

// usable says why the host cannot touch the heap now, if it cannot.
func (s *State) usable() error {
	if s.closed {
		return ErrClosed
	}
	if s.self != s {
		panic("luajitgo: State was copied, or did not come from New")
	}
	if s.m.Direct != nil { // The state has stayed busy, in order to notice this.
		s.m.OpenDirect()
		s.busy = false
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

// allocate is [host.State.Allocate] for a method of the API.
func (s *State) allocate(f func() error) (err error) {
	if err := s.usable(); err != nil {
		return err
	}
	defer runtime.KeepAlive(s)
	if !s.host.Allocate(func() { err = f() }) {
		return s.memoryError()
	}
	return err
}
