// Package luajitgo runs Lua inside Go programs, with a tracing JIT and no cgo.
//
// A [State] is one Lua universe. [Compile] turns source into a [Chunk] once,
// and [State.Load] makes it a [Function] in any number of states:
//
//	lua, err := luajitgo.New(luajitgo.Options{})
//	if err != nil {
//		return err
//	}
//	defer lua.Close(ctx)
//	lua.Globals().Set("greet", func(name string) string { return "hello, " + name })
//	v, err := lua.Run(ctx, "hello.lua", `return greet("world")`)
//
// # Values
//
// A [Value] holds any Lua value, and [Table], [Function] and [Coroutine] are its
// object types. They stay valid for as long as Go can reach them, and are never
// released by hand. [State.ValueOf] and [Table.Set] convert Go values, binding
// functions and pointers; [Value.Decode] converts back. Compiled code reads and
// writes a bound struct or slice in place, and calls a typed function directly.
// [Define] and [ReadOnly] change what scripts see of a type.
//
// # Errors and limits
//
// Every method that can run a script takes a context, and ends when that does,
// even in compiled code. [Options] adds a memory cap, a step budget and a
// sandbox. A script's failure is an [*Error], after which the state is usable.
//
// # Goroutines
//
// A state and its objects belong to one goroutine at a time. Different states
// run in parallel, and share only chunks.
//
// docs/embedding.md and docs/binding.md are the guides. The first says what a
// sandbox does and does not promise.
package luajitgo
