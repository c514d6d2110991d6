package stdlib

import (
	"strings"
	"testing"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

const testMemoryCap = 8 << 20

// checkCaught runs body under pcall, and expects an error with one of the
// given texts in it, and a usable state afterwards.
func checkCaught(t *testing.T, s *testState, body string, want ...string) {
	t.Helper()
	s.mustRun(t, "=runaway", `local ok, message = pcall(function() `+body+` end) print(ok, tostring(message):sub(-100))`)
	got := s.output.String()
	found := false
	for _, text := range want {
		found = found || strings.Contains(got, text)
	}
	if !strings.HasPrefix(got, "false") || !found {
		t.Errorf("got %q, want an error with one of %q", got, want)
	}
	s.mustRun(t, "=after", `local t = {} for i = 1, 1000 do t[i] = {tostring(i)} end assert(t[1000][1] == "1000")`)
}

func TestRunawayInputIsCaught(t *testing.T) {
	if gcrt.Stress {
		t.Skip("too slow with a collection for each allocation")
	}
	for name, c := range map[string]struct{ body, want string }{
		"function":    {`local function f() return 1 + f() end f()`, "stack overflow"},
		"varargs":     {`local function f(...) return 1 + f(1, ...) end f()`, "stack overflow"},
		"pcall":       {`local function f() assert(pcall(f)) end f()`, "stack overflow"},
		"handler":     {`local function f() return 1 + f() end error(select(2, xpcall(f, f)))`, "error in error handling"},
		"__index":     {`return setmetatable({}, {__index = function(t, k) return t[k] + 1 end}).x`, "stack overflow"},
		"__index 2":   {`local t = {} t.__index = t return setmetatable(t, t).x`, "chain too long"},
		"__call":      {`local t = {} t.__call = t setmetatable(t, t)()`, "chain too long"},
		"__concat":    {`return setmetatable({}, {__concat = function(a) return (a .. "") + 1 end}) .. ""`, "stack overflow"},
		"__tostring":  {`tostring(setmetatable({}, {__tostring = tostring}))`, "stack overflow"},
		"__close":     {`local function f() local _ <close> = setmetatable({}, {__close = f}) end f()`, "stack overflow"},
		"gsub":        {`local function f() ("a"):gsub(".", f) end f()`, "stack overflow"},
		"sort":        {`local function f() table.sort({1, 2}, f) end f()`, "stack overflow"},
		"reader":      {`local function f() assert(load(f)) end f()`, "stack overflow"},
		"coroutines":  {`local function f() coroutine.wrap(f)() end f()`, "stack overflow"},
		"parentheses": {`assert(load("return " .. ("("):rep(1e6), "=deep"))`, "overflow"},
		"blocks":      {`assert(load(("do "):rep(5e5), "=deep"))`, "overflow"},
		"pattern":     {`("a"):rep(3e5):match(("a?"):rep(3e5))`, "too complex"},
		"rep":         {`("x"):rep(1 << 50)`, "too large"},
		"unpack":      {`table.unpack({}, 1, 1 << 40)`, "too many results"},
	} {
		t.Run(name, func(t *testing.T) { checkCaught(t, newTestState(t), c.body, c.want) })
		t.Run(name+" under a cap", func(t *testing.T) {
			s := newTestState(t)
			s.SetLimit(testMemoryCap)
			checkCaught(t, s, c.body, c.want, gcrt.ErrMemory.Error())
		})
	}
}

func TestExhaustedMemoryIsCaught(t *testing.T) {
	if gcrt.Stress {
		t.Skip("too slow with a collection for each allocation")
	}
	for name, body := range map[string]string{
		"array":      `local t = {} for i = 1, math.huge do t[i] = i end`,
		"keys":       `local t = {} for i = 1, math.huge do t["k" .. i] = i end`,
		"list":       `local t while true do t = {next = t} end`,
		"closures":   `local f while true do local g = f f = function() return g end end`,
		"coroutines": `local t while true do t = {t, coroutine.create(print)} end`,
		"doubling":   `local s = "x" while true do s = s .. s end`,
		"rep":        `("x"):rep(1 << 30)`,
		"gsub":       `local s = ("x"):rep(1e5) s:gsub(".", s)`,
		"format":     `local s = ("x"):rep(3e6) string.format("%s%s%s", s, s, s)`,
		"pack":       `string.pack("c2000000000", "")`,
		"concat":     `table.concat(setmetatable({}, {__index = function() return "piece" end}), "", 1, math.maxinteger)`,
		"insert":     `local t = {} while true do table.insert(t, 1.5) end`,
		"reader":     `error(select(2, load(function() return ("x = 1 "):rep(100) end)), 0)`,
	} {
		for _, mode := range []string{"incremental", "generational"} {
			t.Run(name+"/"+mode, func(t *testing.T) {
				s := newTestState(t)
				s.SetGenerational(mode == "generational")
				s.SetLimit(testMemoryCap)
				checkCaught(t, s, body, gcrt.ErrMemory.Error())
			})
		}
	}
}

func TestStepBudgetReachesIntoLibraryCalls(t *testing.T) {
	for name, call := range map[string]string{
		"find":         `string.find, text, ".-.-.-.-ab"`,
		"gsub":         `string.gsub, text, ".", "b"`,
		"rep":          `string.rep, "x", 1e7`,
		"move":         `table.move, {}, 1, 1 << 60, 2`,
		"insert":       `table.insert, setmetatable({}, {__len = function() return 1 << 60 end}), 1, 0`,
		"concat":       `table.concat, numbers`,
		"sort numbers": `table.sort, numbers`,
		"sort strings": `table.sort, strings`,
		"sort by":      `table.sort, numbers, math.ult`,
		"print":        `print, table.unpack(texts)`,
		"write":        `io.write, table.unpack(texts)`,
		"warn":         `warn, table.unpack(texts)`,
		"load":         `load, text:gmatch(".")`,
	} {
		t.Run(name, func(t *testing.T) {
			s := newTestState(t)
			s.mustRun(t, "=setup", `
				text, texts, numbers, strings = ("a"):rep(1e5), {}, {}, {}
				for i = 1, 100 do texts[i] = text end
				for i = 1, 1e5 do numbers[i], strings[i] = math.random(1e9), string.char(math.random(255)) end`)
			s.Warn = s.config.Warn
			s.OnExhausted = func(m *interp.Machine) { m.Abort(m.NewString("spent").Value()) }
			s.SetStepBudget(15)
			if status, message := s.run("=call", "pcall("+call+")"); status != interp.Aborted || message != "spent" {
				t.Errorf("got status %d, %q", status, message)
			}
			s.SetStepBudget(-1)
			s.mustRun(t, "=after", `assert(#numbers == 1e5)`)
		})
	}
}
