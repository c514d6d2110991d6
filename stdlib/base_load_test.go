package stdlib

import (
	"testing"

	"github.com/luajitgo/luajitgo/interp"
)

func TestLoadStopsAnEndlessReader(t *testing.T) {
	s := newTestState(t)
	s.Protect(func() {
		s.SetField(s.Globals, "read", s.NewFunction(func(m *interp.Machine) int { return readChunk(m, 10_000) }, interp.BuiltinNone))
	})
	s.mustRun(t, "=test", `
		print(load(function() return "1 " end))
		print(pcall(read, function() return "x = 1 " end))
		print(pcall(read, function() return 1 end))
		print(#read(("x = 1 "):rep(1000):gmatch(".")))`)
	const want = `nil	(load):1: unexpected symbol near '1'
false	test:3: reader function returned more than 2 GiB
false	test:4: reader function returned more than 2 GiB
6000
`
	if got := s.output.String(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
