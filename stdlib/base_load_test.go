package stdlib

import (
	"testing"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/interp"
)

func TestLoadReadsOnlyWhatItNeeds(t *testing.T) {
	s := newTestState(t)
	s.mustRun(t, "=test", `
		local function calls(piece)
			local n = 0
			local f, message = load(function() n = n + 1 return piece(n) end)
			return n, message or f()
		end
		print(calls(function() return "1 " end))
		print(calls(function(n) return n == 5000 and "= " or "x = 1\n" end))
		print(calls(function() return string.dump(function() return "dumped" end) end))
		print(calls(function(n) return ({"return ", 4, 2, "", "never"})[n] end))
		print(calls(function(n) return n < 3 and "x = 1 " or {} end))
		print(calls(function(n) return n < 3 and "x = {" or error("no more", 0) end))
		print(calls(function(n) return n < 3 and "x = " .. load("return 'y'")() .. ";" or nil end))`)
	const want = `1	(load):1: unexpected symbol near '1'
5000	(load):5000: unexpected symbol near '='
1	dumped
4	42
3	test:4: reader function must return a string
3	no more
3	nil
`
	if got := s.output.String(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLoadKeepsNoBlanks(t *testing.T) {
	s := newTestState(t)
	s.SetLimit(testMemoryCap)
	s.mustRun(t, "=test", `
		for opening, filler in pairs{[" "] = "\n", ["--"] = "x", ["--[["] = "x", [";"] = "--[[x]] "} do
			local n, piece = 0, filler:rep(32768 // #filler)
			local f = assert(load(function()
				n = n + 1
				return n == 1 and opening or n < 300 and piece or n == 300 and "--]]\nreturn 7" or nil
			end))
			assert(f() == 7)
		end`)
}

func TestLoadStopsAnEndlessReader(t *testing.T) {
	s := newTestState(t)
	s.Protect(func() {
		s.SetField(s.Globals, "read", s.NewFunction(func(m *interp.Machine) int {
			r := pieceReader{config: &s.config, meter: meter{m: m}, limit: 10_000}
			_, _ = frontend.Compile("", "=pieces", frontend.Options{More: r.next})
			return 0
		}, interp.BuiltinNone))
	})
	for _, piece := range []string{`"x = 1 "`, `1`, `"[["`} {
		s.output.Reset()
		checkCaught(t, s, "read(function() return "+piece+" end)", "reader function returned more than 2 GiB")
	}
}
