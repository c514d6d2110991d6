//go:build luar

package peers

import (
	"testing"

	gopher "github.com/yuin/gopher-lua"
	luar "layeh.com/gopher-luar"
)

func init() {
	withLuar = func(b *testing.B, step, data string) {
		d, l := newGoData(), gopher.NewState()
		defer l.Close()
		if err := l.DoString(stepsScript); err != nil {
			b.Fatal(err)
		}
		call := gopher.P{Fn: l.GetField(l.Get(-1), step), Protect: true}
		all := luar.New(l, map[string]any{"entities": d.entities, "floats": d.floats}[data])
		perEntity(b, func() error { return l.CallByParam(call, all) })
		d.expectChanged(b)
	}
}
