package lua

import "github.com/luajitgo/luajitgo/gcrt"

// nameCache has the engine's strings for recent field names, which hosts spell
// out on every access. It keeps none alive, so it is emptied as the engine collects.
type nameCache [64]gcrt.Addr

func (c *nameCache) place(key string) *gcrt.Addr {
	n := uint(len(key))
	return &c[(n+uint(key[0])*5+uint(key[n-1])*11)%uint(len(c))]
}

// recentName returns key as a short string of the engine, or nil if that is not at hand.
func (w *world) recentName(key string) *gcrt.String {
	if key != "" {
		if a := *w.names.place(key); a != 0 && gcrt.At[gcrt.String](a).View() == key {
			return gcrt.At[gcrt.String](a)
		}
	}
	return nil
}

// name returns key as a string of the engine. It does not collect.
func (w *world) name(key string) *gcrt.String {
	s := w.recentName(key)
	if s == nil {
		if s = w.m.NewString(key); key != "" && s.IsShort() {
			*w.names.place(key) = gcrt.AddrOf(s)
		}
	}
	return s
}
