package lua

import (
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/host"
)

// A ref is the part of a wrapper that names its object. The zero ref belongs to
// no state.
type ref struct {
	anchor host.Anchor // first, so that it leads back to the ref
	w      *world
	// self is the wrapper, if it keeps the object alive.
	self    LValue
	touched bool
}

func (r *ref) raw() gcrt.Value { return r.anchor.Object }

// find returns the wrapper that keeps an object alive, or nil.
func (w *world) find(v gcrt.Value) LValue {
	if anchor := w.Refs.Find(v); anchor != nil {
		return (*ref)(unsafe.Pointer(anchor)).self
	}
	return nil
}

// bind makes self, of which r is a part, the wrapper of an object that has none.
func (w *world) bind(r *ref, self LValue, v gcrt.Value) {
	r.w, r.self = w, self
	w.Bind(&r.anchor, v)
}

// unbind undoes a bind since which the engine has not collected.
func (w *world) unbind(r *ref) {
	w.Refs.Unbind(&r.anchor)
	r.w, r.self = nil, nil
}

// collectIfDue starts each method that allocates.
func (w *world) collectIfDue() {
	if w.CollectionDue() {
		w.collect()
	}
}

func (w *world) collect() {
	w.flush()
	w.CollectIfDue()
}
