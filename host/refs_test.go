package host

import (
	"runtime"
	"testing"

	"github.com/luajitgo/luajitgo/gcrt"
)

func TestRefsKeepExactlyWhatGoReaches(t *testing.T) {
	for _, lazy := range []bool{false, true} {
		s := &State{Refs: Refs{Lazy: lazy}}
		if !s.Open(Options{}) {
			t.Fatal("no memory")
		}
		kept := map[int64]*Anchor{}
		for i := range int64(1000) {
			table, a := s.M.NewTable(1, 0), new(Anchor)
			s.M.SetInt(table, 1, gcrt.Int(i))
			s.Bind(a, table.Value())
			if i%100 == 37 {
				kept[i] = a
			}
			if i%250 == 0 {
				s.M.Heap.Collect()
			}
		}
		// A ring survives two of Go's cycles with its kept member, and no more.
		for range 4 {
			s.M.Heap.Collect()
			runtime.GC()
			s.Refs.sweep()
		}
		if n := s.Refs.Len(); n != len(kept) {
			t.Errorf("lazy %v: %d objects are kept, want %d", lazy, n, len(kept))
		}
		s.M.Heap.Collect()
		for i, a := range kept {
			if got := s.M.GetInt(a.Object.Table(), 1); got.Int() != i || s.Refs.Find(a.Object) != a {
				t.Errorf("lazy %v: table %d holds %v, or has another anchor", lazy, i, got)
			}
		}
		s.Close()
	}
}
