package lua

import "github.com/luajitgo/luajitgo/gcrt"

// nameCache has the engine's strings for recent field names, which hosts spell
// out on every access. It keeps none alive, so it is emptied as the engine collects.
type nameCache [64]gcrt.Addr

// name returns key as a string of the engine. It does not collect.
func (w *world) name(key string) *gcrt.String {
	n := len(key)
	if n == 0 || n > gcrt.MaxShort {
		return w.m.NewString(key)
	}
	recent := &w.names[(uint(n)+uint(key[0])*5+uint(key[n-1])*11)%uint(len(w.names))]
	if *recent == 0 || gcrt.At[gcrt.String](*recent).View() != key {
		*recent = gcrt.AddrOf(w.m.NewString(key))
	}
	return gcrt.At[gcrt.String](*recent)
}
