package luajitgo_test

import (
	"testing"

	"github.com/luajitgo/luajitgo"
)

func TestSandbox(t *testing.T) {
	s := open(t, luajitgo.Options{Sandbox: true})
	s.expect(`return io or debug or package or dofile or loadfile or os.execute or os.getenv or os.remove or os.exit`, "nil")
	s.expect(`local n = 0 for _ in pairs(os) do n = n + 1 end return n .. ("a"):upper() .. require "math".abs(-1)`, "4A1")
	for _, module := range []string{"lfs", "jit", "io", "debug", "_G", "package"} {
		s.fails(`require "`+module+`"`, "module '"+module+"'")
	}
	s.fails(`assert(load(string.dump(function() end), "", "b"))`, "attempt to load a binary chunk")
	binary := must(luajitgo.Compile("", s.run(`return string.dump(function() end)`).String(), luajitgo.Lua54))
	if _, err := s.Load(binary, nil); err == nil {
		t.Error("a binary chunk was loaded")
	}
}

var dialects = []luajitgo.Dialect{luajitgo.Lua51, luajitgo.Lua54, luajitgo.Lua55}

func TestNothingLeavesAnEnvironment(t *testing.T) {
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		for _, opts.Dialect = range dialects {
			opts.Sandbox = true
			s := open(t, opts)
			for _, attempt := range []string{
				`marker = 1`, `_G.marker = 1`, `load("marker = 1")()`, `load("_G.marker = 1")()`, `rawset(_G, "marker", 1)`,
				`_G = nil _G.marker = 1`, `load = nil load("marker = 1")()`, `loadstring = nil loadstring("marker = 1")()`,
				`getmetatable(_G).__index.marker = 1`, `require "_G".marker = 1`, `require "package".loaded._G.marker = 1`,
				`string.marker = 1`, `rawset(string, "marker", 1)`, `require "string".marker = 1`, `getmetatable("").__index.marker = 1`,
				`setmetatable(string, {__index = {marker = 1}})`, `select(2, pairs(string)).marker = 1`,
				`table.insert(string, 1)`, `table.insert(string, 1, 1)`, `table.move({1}, 1, 1, 1, string)`,
				`for i = 1, 300 do table.insert(i < 300 and {} or string, 1) end`,
			} {
				must(s.Load(must(luajitgo.Compile("", attempt, opts.Dialect)), must(s.NewEnv()))).Call(t.Context())
				if !s.run(`return marker or string.marker or ("").marker or string[1]`).IsNil() {
					t.Fatalf("Lua %v: %s got out of its environment", opts.Dialect, attempt)
				}
			}
			s.expectCompiled(opts)
		}
	})
}

func TestEnvironmentsHaveTheHostsLoad(t *testing.T) {
	s := open(t, luajitgo.Options{Sandbox: true})
	chunk := must(luajitgo.Compile("", `return load and load() or "none"`, luajitgo.Lua54))
	for want, load := range map[string]any{"none": nil, "the host's": func() string { return "the host's" }} {
		s.set("load", load)
		if got := must(must(s.Load(chunk, must(s.NewEnv()))).Call(t.Context())).String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
