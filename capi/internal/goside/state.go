//go:build cgo && unix

// Package goside is the half of the C API that is written in Go. It is machinery,
// with no stable API.
//
// It calls C functions for the machine, and serves the requests that package cside
// makes meanwhile, or for a host. Two rules hold at every crossing:
//
//   - While C runs, the running thread's registers are in the thread, where C moves Top.
//   - No panic passes a C frame, and no longjmp a Go frame. A request that fails
//     returns an outcome; C jumps to its innermost call from Go, which returns; and
//     there the panic goes on.
//
// C holds addresses in Go's heap, which does not move its objects.
package goside

import (
	"sync"
	"sync/atomic"
	"unsafe"
	"weak"

	"github.com/luajitgo/luajitgo/capi/internal/cside"
	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/host"
	"github.com/luajitgo/luajitgo/internal/ffi"
	"github.com/luajitgo/luajitgo/internal/goruntime"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib"
)

// A version is what the C API of a dialect has of its own.
type version struct {
	dialect frontend.Dialect
	// number is LUA_VERSION_NUM.
	number, registryIndex int32
}

var versions = [...]version{
	{frontend.Lua51, 501, -10000},
	{frontend.Lua54, 504, -1001000},
	{frontend.Lua55, 505, -1073742823},
}

// shared is struct shared.
type shared struct {
	context, main            gcrt.Addr
	registry, globals        gcrt.Value
	environments, metatables gcrt.Addr
	heap                     gcrt.Internals
	caller                   gcrt.Addr
	version, registryIndex   int32

	catcher gcrt.Addr
	failure gcrt.Value
	sequel  interp.Sequel
	count   int32

	hookChanged                                            atomic.Uint32
	interruptHost                                          gcrt.Interrupt
	hasWarn                                                bool
	warn, warnData, panicHandler, allocator, allocatorData uintptr
	cachedFunctions                                        [cside.CachedFunctions]gcrt.Addr
}

// A state is the C API's part of a Lua state.
type state struct {
	// shared comes first: its address is all that C knows of a state.
	shared
	host *host.State
	m    *interp.Machine
	// madeByC says that lua_newstate made it, and lua_close may free it.
	madeByC  bool
	deposits deposits

	roots [numRoots]gcrt.Value
	// cause is the panic that waits for a C function to be left.
	cause any
	// guarded is the request that the function rootGuard is about to serve.
	guarded *request
	texts   texts
	// closedStream is what C sees of a file that it cannot use.
	closedStream luaStream
	// isPrepared says that prepareForC has run.
	isPrepared bool
}

// A root names a value that a state keeps alive.
type root uint8

const (
	// rootCaller is the model of every C function.
	rootCaller root = iota
	// rootFunctions is a table. It has the C functions without upvalues by address,
	// since pushing one twice must give the same value. It also keeps the FFI's callbacks.
	rootFunctions
	rootGuard
	rootResumer
	rootCollectGarbage
	rootStopped
	// rootSpare is nil, or a thread to run on while the main one is resumed or closed.
	rootSpare
	numRoots
)

// states has every state that has run C code. Those that C made are kept alive.
var states struct {
	sync.Mutex
	all     map[weak.Pointer[state]]*state
	pruneAt int
}

func init() { cside.Serve = serve }

// Attach gives a state the C API, unless it has it. It may panic with [gcrt.ErrMemory].
func Attach(h *host.State) error {
	if h.M.Foreign.Library != nil {
		return nil
	}
	if err := goruntime.CheckHeap(); err != nil {
		return err
	}
	attach(h)
	return nil
}

func attach(h *host.State) *state {
	m := h.M
	s := &state{host: h, m: m}
	hidden := func(fn interp.Native) gcrt.Value { return m.NewFunction(fn, interp.BuiltinHidden) }
	s.roots = [numRoots]gcrt.Value{
		rootCaller:         m.NewFunction(s.callFunction, interp.BuiltinNone),
		rootFunctions:      m.NewTable(0, 0).Value(),
		rootGuard:          hidden(s.serveInGuard),
		rootResumer:        hidden(resumeFirstArgument),
		rootCollectGarbage: hidden(stdlib.CollectGarbage),
		rootStopped:        m.NewString("the host has stopped the script").Value(),
	}
	m.Foreign = interp.Foreign{Hook: hidden(s.callHook), Yield: hidden(yieldArguments), Continue: s.callSequel}
	s.share()
	s.interpose()
	h.Library.AttachC(m, (*library)(s))
	if cside.HasFFI() {
		ffi.Attach(m, (*linker)(s))
	}
	return s
}

func (s *state) share() {
	m := s.m
	metatables, environments := interp.C(m).ForeignRoots()
	s.context, s.main = gcrt.AddrOf(&m.Context), gcrt.AddrOf(m.Main)
	s.registry, s.globals = m.Registry.Value(), m.Globals.Value()
	s.environments, s.metatables, s.heap = gcrt.AddrOf(environments), gcrt.AddrOf(metatables), m.Internals()
	s.caller, s.interruptHost = s.roots[rootCaller].Addr(), interp.InterruptHost
	for _, v := range versions {
		if v.dialect == m.Rules.Version {
			s.version, s.registryIndex = v.number, v.registryIndex
		}
	}
	m.Main.Foreign.State = gcrt.AddrOf(s)
}

// interpose puts the C API's share in front of the machine's callbacks.
func (s *state) interpose() {
	m := s.m
	markRoots, onInterrupt, warn := m.Roots, m.OnInterrupt, m.Warn
	m.Roots = func() {
		markRoots()
		for _, v := range s.roots {
			m.Mark(v)
		}
		m.Mark(m.Foreign.Hook)
		m.Mark(m.Foreign.Yield)
	}
	m.OnInterrupt = func(m *interp.Machine) {
		interp.C(m).AdoptHook(s.hookChanged.Swap(0) != 0)
		if onInterrupt != nil {
			onInterrupt(m)
		}
	}
	m.Warn = func(message string, more bool) {
		if s.hasWarn {
			s.callWarn(message, more)
		} else if warn != nil {
			warn(message, more)
		}
	}
}

func stateOf(t *gcrt.Thread) *state { return (*state)(t.Foreign.State.GoPointer()) }

// enrol adds s to states.
func (s *state) enrol() {
	states.Lock()
	defer states.Unlock()
	if states.all == nil {
		states.all = map[weak.Pointer[state]]*state{}
	}
	if len(states.all) >= states.pruneAt {
		dropDead(states.all)
		states.pruneAt = 2*len(states.all) + 16
	}
	var kept *state
	if s.madeByC {
		kept = s
	}
	states.all[weak.Make(s)] = kept
}

func dropDead[T, V any](all map[weak.Pointer[T]]V) {
	for key := range all {
		if key.Value() == nil {
			delete(all, key)
		}
	}
}

// flushAllFiles is OpFlushFiles, which comes as the process exits.
func flushAllFiles() {
	states.Lock()
	defer states.Unlock()
	for key := range states.all {
		if s := key.Value(); s != nil {
			s.host.Library.FlushFiles()
		}
	}
}

// newState is OpNewState, for a version's number, an allocator, its data and whether
// it is the host's own. It answers with the main thread, or none.
func newState(r *request) {
	if goruntime.CheckHeap() != nil {
		return
	}
	h := &host.State{Library: stdlib.Config{FFI: true, Exit: exit}}
	var s *state
	options := host.Options{Prepare: func() {
		h.M.Warn = h.Library.Warn
		s = attach(h)
	}}
	for _, v := range versions {
		if int64(v.number) == r.args[0] {
			options.Dialect = v.dialect
		}
	}
	if r.values[0].Truthy() { // the library stands in for LuaJIT
		options.Dialect = frontend.LuaJIT
	}
	if !h.Open(options) {
		return
	}
	s.madeByC, s.hasWarn, s.allocator, s.allocatorData = true, true, uintptr(r.args[1]), uintptr(r.args[2])
	if r.args[3] != 0 {
		s.useAllocator(nil)
	}
	if !h.M.Fits(0) {
		s.free()
		return
	}
	watchForks()
	s.enrol()
	h.Library.ShareInput(s.openStream)
	h.Library.ShareOutput(s.openStream)
	s.saveRegisters()
	r.result = int64(s.main)
}

// watchForks matters where a library for C hosts has a C side of its own: that of
// this program still makes the calls from Go.
var watchForks = sync.OnceFunc(cside.Start)

// exit is os.exit for a state that C made.
func exit(m *interp.Machine, status int, closeState bool) {
	s := stateOf(m.Main)
	if closeState {
		s.finalize()
	}
	s.saveRegisters() // the handlers of atexit may use the state
	cside.Exit(status)
}

func (s *state) finalize() {
	host.Attempt(s.m.Finalize)
	_ = s.host.Library.CloseFiles() // lua_close reports nothing
}

// close is OpCloseState. From inside a call it frees nothing, as the caller can only be about to exit.
func (s *state) close() {
	s.finalize()
	if s.m.Depth > 0 || !s.madeByC {
		s.saveRegisters()
		return
	}
	states.Lock()
	delete(states.all, weak.Make(s))
	states.Unlock()
	s.free()
}

func (s *state) free() {
	s.host.Close()
	s.withdrawAbove(0)
}

// openLibrary is OpOpenLibrary, for a name. It pushes the table. In Lua 5.1 it
// also registers that, and an empty name opens every library and pushes nothing.
func (s *state) openLibrary(r *request) {
	m, name, config := s.m, r.text(0), &s.host.Library
	config.IgnoreEnvironment = config.IgnoreEnvironment || m.Field(m.Registry, "LUA_NOENV").Truthy()
	for _, library := range stdlib.Libraries {
		switch {
		case library.Name == "lfs" || library.Name == "bit" && !m.Rules.LuaJITLibraries: // a host expects only the standard ones
		case name == "", library.Name == "jit" && name == "package" && !m.Rules.LuaJITLibraries:
			library.Open(m, config)
		case library.Name != name:
		case m.Rules.Version == frontend.Lua51 || name == "_G":
			library.Open(m, config)
			m.Push(m.Field(m.Loaded, name))
		default:
			m.Push(library.Build(m, config).Value())
		}
	}
}

// warning is OpWarn, for a message and whether it continues.
func (s *state) warning(r *request) { s.m.Warn(r.text(0), r.args[1] != 0) }

// cString returns s with a NUL, in Go's heap.
func cString(s string) *byte { return unsafe.SliceData(append([]byte(s), 0)) }
