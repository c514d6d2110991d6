package luajitgo

import (
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/host"
)

// A ref keeps a Lua object alive for as long as Go can reach the ref. An object
// has at most one, so pointers to refs compare as their objects do.
type ref struct {
	anchor host.Anchor // first, so that it leads back to the ref
	s      *State
	// self is the ref that the state knows. A host can copy a Table by value,
	// and the copy must keep the object alive too.
	self *ref
}

func (r *ref) object() gcrt.Value { return r.anchor.Object }

// refTo returns the ref of an object. It does not collect.
func (s *State) refTo(v gcrt.Value) *ref {
	if known := s.host.Refs.Find(v); known != nil {
		return (*ref)(unsafe.Pointer(known))
	}
	r := &ref{s: s}
	r.self = r
	s.host.Bind(&r.anchor, v)
	return r
}
