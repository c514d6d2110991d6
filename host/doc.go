// Package host is what every way into the engine shares: the root package,
// gopherlua and the C API are thin over it. It is machinery, not an API for
// hosts, and may change in any release.
//
// A [State] assembles a machine, its compiler and its libraries. It also keeps
// the books between the Lua heap and Go's:
//
//   - [Refs] keeps a Lua object alive while Go can reach its wrapper.
//   - A [Cache] finds the Lua object that stands for a Go value, and keeps
//     neither alive.
//   - Each collector is made to run when the other's heap holds its garbage.
//
// The Lua heap is freed when Go collects the machine. Code that reads the heap
// must therefore use the state afterwards, or keep it alive.
package host
