package host

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// A Cache finds the Lua object that stands for a Go value, without keeping the
// object alive. An entry holds while the object's handle has the same data, and
// the collector has not given the object up.
type Cache[K comparable] struct {
	entries map[K]cachedObject
	pruneAt int
}

type cachedObject struct {
	value  gcrt.Value
	handle gcrt.Handle
	data   any // a pointer that no other object's handle has
}

// Get returns the object for key, if there is one.
func (c *Cache[K]) Get(m *interp.Machine, key K) (gcrt.Value, bool) {
	e, ok := c.entries[key]
	return e.value, ok && m.Data(e.handle) == e.data && m.Revive(e.value)
}

// Put makes value, whose handle is given, the object for key.
func (c *Cache[K]) Put(m *interp.Machine, key K, value gcrt.Value, handle gcrt.Handle) {
	if len(c.entries) >= c.pruneAt {
		c.Prune(m)
	}
	c.entries[key] = cachedObject{value, handle, m.Data(handle)}
}

// Prune lets go of the Go values whose objects have been collected.
func (c *Cache[K]) Prune(m *interp.Machine) {
	live := map[K]cachedObject{} // a map never shrinks
	for key, e := range c.entries {
		if m.Data(e.handle) == e.data {
			live[key] = e
		}
	}
	c.entries, c.pruneAt = live, 2*len(live)+8
}
