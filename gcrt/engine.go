package gcrt

// Engine is a heap as the interpreter and the JIT see it. Its methods make and
// change the objects behind Lua functions, and drive the allocator and the
// collector, so libraries and hosts have no use for them.
type Engine struct{ heap *Heap }

// EngineOf returns that view of h.
func EngineOf(h *Heap) Engine { return Engine{h} }
