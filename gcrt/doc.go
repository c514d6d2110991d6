// Package gcrt is the Lua heap: values, strings, tables, shapes and the
// collector. It is machinery, with no stable API.
//
// Objects live outside Go's heap and never move, so machine code can allocate
// and store without Go's write barrier. These invariants hold throughout:
//
//   - Off-heap memory holds no Go pointers, and its structs declare none. Go
//     values hang off objects through a [Handle].
//   - Allocation never collects. It raises [InterruptCollect], and the owner
//     of the heap calls [Heap.CollectDue] at a point where every value is rooted.
//     When memory is refused, allocation panics with [ErrMemory] and leaves
//     every object as it was.
//   - A reference is stored into an object by a method of the heap, which
//     includes the write barrier. barrier.go names the two exceptions.
//   - Traversal order never depends on an address.
//
// A Heap belongs to one goroutine at a time. Only [Heap.Raise] may be called
// from another.
package gcrt
