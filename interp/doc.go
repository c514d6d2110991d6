// Package interp runs Lua bytecode. It is machinery, with no stable API.
//
// Instructions have two implementations. [Controls.Step] gives each its whole
// meaning, one at a time; hooks, the JIT's recorder and compiled code all use
// it. The fast loop, which gen writes from templates, handles the common cases
// and leaves the rest to Step.
//
// Frames are data in a thread's stack (see frame.go), so calls, pcall,
// metamethods and coroutine switches use no Go recursion. Only a Go function
// that calls back into Lua nests the interpreter, and a yield cannot cross it.
//
// The collector runs only at a tick (a backward jump or the entry of a Lua
// function), after a Go function returns, and where a Go function asks:
// [Machine.Call] and all that may call a metamethod, [Machine.Reserve] and
// [Machine.Collect]. A Go function keeps on the stack what it holds across those.
//
// The package knows the JIT only as a [Compiler].
package interp
