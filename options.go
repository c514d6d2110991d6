package luajitgo

import (
	"io"
	"io/fs"
	"strconv"

	"github.com/luajitgo/luajitgo/frontend"
)

// Options configures a [State]. The zero value is Lua 5.4 with every library,
// the process's streams, the JIT on and no limits.
type Options struct {
	Dialect Dialect

	// Libraries selects the standard libraries. Zero selects all, so add
	// [NoLibraries] to a computed set that may be empty.
	Libraries Libraries
	// Sandbox is for scripts that the host does not trust. It leaves out
	// whatever reaches files, processes or the state's internals, refuses
	// binary chunks, and makes the remaining libraries read-only. It sets no
	// limits: add MaxMemory, and MaxSteps or a deadline.
	Sandbox bool
	// FFI gives the LuaJIT dialect the module ffi, with which a script can read,
	// write and damage any memory of the process. It needs LibPackage, and a
	// sandbox never has it. To call C, it also needs package capi.
	FFI bool

	// Stdin, Stdout and Stderr are the script's standard streams; nil is the
	// process's own. Their methods must not use the state.
	Stdin          io.Reader
	Stdout, Stderr io.Writer

	// Modules, if set, is where require finds "a.b", as a/b.lua or
	// a/b/init.lua. The file system is then not searched.
	Modules fs.FS
	// IgnoreEnvironment disregards LUA_PATH, LUA_CPATH and their versioned forms.
	IgnoreEnvironment bool
	// OnExit, if set, makes os.exit end the process, and is called just before.
	// Otherwise os.exit ends only the call from Go, with an [*ExitError].
	OnExit func(code int)

	// MaxMemory caps the bytes of Lua objects, stacks and compiled code. Past
	// it a script gets the error [ErrMemory]. Zero means no cap.
	MaxMemory int64
	// MaxSteps bounds each call from Go, with all that it calls in turn. A step
	// is a loop iteration, a call of a Lua function, or about a microsecond of a
	// long operation. Past it the call ends with [ErrStepLimit]. Zero means no bound.
	MaxSteps int64

	JIT JITOptions
}

// JITOptions configures the JIT compiler. None of it changes what a script computes.
type JITOptions struct {
	// Off starts the state with the compiler off.
	Off bool
	// HotLoop is how often a loop or function runs before it is compiled, and
	// HotExit how often a side exit is taken. Zero selects the default.
	HotLoop, HotExit int
	// Log receives a line for each trace or abort, and Dump each trace in
	// full. Both are for people: their formats may change.
	Log, Dump io.Writer
	// Disassemble, if set, formats machine code for Dump.
	Disassemble func(code []byte, address uintptr) string
}

// Dialect is a version of the Lua language.
type Dialect uint8

// The dialects. Their numbers are not in the order of the versions.
const (
	Lua54 = Dialect(frontend.Lua54)
	Lua51 = Dialect(frontend.Lua51)
	Lua55 = Dialect(frontend.Lua55)
	// LuaJIT is Lua 5.1 with the extensions of LuaJIT 2.1.
	LuaJIT = Dialect(frontend.LuaJIT)
)

// String returns the version number, such as "5.4", or "luajit".
func (d Dialect) String() string {
	if !d.valid() {
		return "Dialect(" + strconv.Itoa(int(d)) + ")"
	}
	return frontend.Dialect(d).String()
}

func (d Dialect) valid() bool { return d < frontend.NumDialects }

// Libraries is a set of standard libraries.
type Libraries uint32

// The standard libraries. LibLFS and LibJIT are reached through require, so
// they need LibPackage. Only Lua 5.1 has LibBit, and only it lacks LibUTF8.
const (
	LibBase Libraries = 1 << iota
	LibPackage
	LibCoroutine
	LibTable
	LibIO
	LibOS
	LibString
	LibMath
	LibUTF8
	LibDebug
	LibLFS
	LibJIT
	LibBit

	// NoLibraries selects none, and adds none to a set.
	NoLibraries Libraries = 1 << 31
	// AllLibraries includes those of later releases, so AllLibraries &^ LibIO
	// stays all but one.
	AllLibraries = ^Libraries(0)
)
