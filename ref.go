package luajitgo

import (
	"runtime"
	"slices"
	"sync/atomic"
	"weak"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// A ref keeps a Lua object alive for as long as Go can reach the ref. An object
// has at most one, so pointers to refs compare as their objects do.
type ref struct {
	s     *State
	value gcrt.Value
	// self is the ref that the state knows. A host can copy a Table by value,
	// and the copy must keep the object alive too.
	self *ref
}

// refTable holds the refs weakly. It asks Go's collector which are still in
// use, so the host never releases a value.
type refTable struct {
	byAddr map[gcrt.Addr]weak.Pointer[ref]
	roots  []gcrt.Value // the objects in byAddr
	// goCollected is set some time after the next cycle of Go's collector.
	// Asking only then matters: to read a weak pointer during a cycle is to
	// keep its target for another.
	goCollected *atomic.Bool
	// relieveAt is the heap size at which dropped refs are suspected of filling
	// it. It is zero if no ref was made since that was last looked into.
	relieveAt int64
}

// pin returns the ref of an object. It does not collect.
func (t *refTable) pin(s *State, v gcrt.Value) *ref {
	pointer, known := t.byAddr[v.Addr()]
	if r := pointer.Value(); r != nil {
		return r
	}
	if t.byAddr == nil {
		t.byAddr = map[gcrt.Addr]weak.Pointer[ref]{}
	}
	if !known {
		t.roots = append(t.roots, v)
	}
	r := &ref{s: s, value: v}
	r.self = r
	t.byAddr[v.Addr()] = weak.Make(r)
	if size := s.suspiciousSize(); t.relieveAt == 0 || size < t.relieveAt {
		t.relieveAt = size
	}
	return r
}

func (t *refTable) mark(m *interp.Machine) {
	if len(t.roots) > 0 && (t.goCollected == nil || t.goCollected.Load()) {
		t.sweep()
		t.goCollected = new(atomic.Bool)
		runtime.AddCleanup(new(ref), func(b *atomic.Bool) { b.Store(true) }, t.goCollected)
	}
	for _, v := range t.roots {
		m.Mark(v)
	}
}

// sweep forgets the refs that Go has collected.
func (t *refTable) sweep() {
	t.roots = slices.DeleteFunc(t.roots, func(v gcrt.Value) bool {
		dropped := t.byAddr[v.Addr()].Value() == nil
		if dropped {
			delete(t.byAddr, v.Addr())
		}
		return dropped
	})
}

// collectGo makes Go's collector notice the dropped refs now.
func (t *refTable) collectGo() {
	runtime.GC()
	t.sweep()
}

// suspiciousSize is a heap size well beyond what ordinary garbage reaches, or
// halfway to the cap.
func (s *State) suspiciousSize() int64 {
	size := 4*s.m.Bytes() + 64<<20
	if limit := s.m.MemoryLimit(); limit > 0 {
		size = min(size, (s.m.Bytes()+limit)/2)
	}
	return size
}

// underPressure reports whether it is time to relieve. A ref weighs a few
// bytes on Go's heap however large its object, so Go alone may collect too late.
func (s *State) underPressure() bool {
	return s.refs.relieveAt != 0 && s.m.Bytes() >= s.refs.relieveAt
}

// relieve frees what dropped refs hold, if that may be much. It troubles Go's
// collector only when Lua's could not do the job alone.
func (s *State) relieve() {
	mark := s.refs.relieveAt
	s.refs.relieveAt = 0
	if s.m.MemoryLimit() == 0 {
		s.refs.collectGo()
	} else if s.m.Heap.Collect(); s.m.Bytes() >= mark-mark/4 {
		s.refs.collectGo()
		s.m.Heap.Collect()
	}
}

// reclaim frees all that can be freed, after memory was refused.
func (s *State) reclaim() {
	if len(s.refs.roots) > 0 {
		s.refs.collectGo()
	}
	s.m.Heap.Collect()
}
