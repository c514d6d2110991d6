package hosts

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/parse"
)

func open(t *testing.T, opts ...lua.Options) *lua.LState {
	L := lua.NewState(opts...)
	t.Cleanup(L.Close)
	return L
}

// eval returns the first result of a chunk.
func eval(t *testing.T, L *lua.LState, source string) lua.LValue {
	t.Helper()
	top := L.GetTop()
	if err := L.DoString(source); err != nil {
		t.Fatal(err)
	}
	defer L.SetTop(top)
	return L.Get(top + 1)
}

// expect compares the values as fmt prints them, separated by spaces.
func expect(t *testing.T, want string, got ...any) {
	t.Helper()
	if text := strings.TrimSuffix(fmt.Sprintln(got...), "\n"); text != want {
		t.Errorf("got %q, want %q", text, want)
	}
}

func apiError(t *testing.T, err error) *lua.ApiError {
	t.Helper()
	e, ok := errors.AsType[*lua.ApiError](err)
	if !ok {
		t.Fatalf("got %v, want an ApiError", err)
	}
	return e
}

func stackOf(L *lua.LState) (values []lua.LValue) {
	for i := 1; i <= L.GetTop(); i++ {
		values = append(values, L.Get(i))
	}
	return values
}

func TestStack(t *testing.T) {
	L := open(t)
	for i := range 3 {
		L.Push(lua.LNumber(i + 1))
	}
	expect(t, "3 1 nil nil nil", L.Get(-1), L.Get(-3), L.Get(-4), L.Get(0), L.Get(4))
	L.Insert(lua.LString("a"), 2)
	L.Insert(lua.LString("b"), -1)
	expect(t, "[1 a 2 b 3]", stackOf(L))
	L.Remove(1)
	L.Remove(-2)
	L.Replace(-1, lua.LTrue)
	L.SetTop(4)
	expect(t, "[a 2 true nil]", stackOf(L))
	L.SetTop(-2)
	co, _ := L.NewThread()
	L.XMoveTo(co, 2)
	expect(t, "[a] [2 true]", stackOf(L), stackOf(co))
}

func TestCalls(t *testing.T) {
	L := open(t)
	L.SetGlobal("count", L.NewClosure(func(L *lua.LState) int {
		L.Replace(lua.UpvalueIndex(1), L.Get(lua.UpvalueIndex(1)).(lua.LNumber)+L.OptNumber(1, 1))
		L.Push(L.Get(lua.UpvalueIndex(1)))
		return 1
	}, lua.LNumber(0)))
	expect(t, "1005", eval(t, L, `for i = 1, 1000 do count() end return count(5)`))

	three := eval(t, L, `return function(a) return a, 2, 3 end`)
	for _, n := range []int{0, 1, 4, lua.MultRet} {
		if err := L.CallByParam(lua.P{Fn: three, NRet: n, Protect: true}, lua.LNumber(n)); err != nil {
			t.Fatal(err)
		}
	}
	expect(t, "[1 4 2 3 nil -1 2 3]", stackOf(L))

	L.Register("upper", L.GetField(L.GetGlobal("string"), "upper").(*lua.LFunction).GFunction)
	expect(t, "AB", eval(t, L, `return upper("ab")`))
}

func TestErrorKeepsANumber(t *testing.T) {
	err, ok := open(t).DoString("error(12)").(*lua.ApiError)
	if !ok || err.Object != lua.LNumber(12) {
		t.Errorf("got %#v", err)
	}
}

func TestErrors(t *testing.T) {
	L := open(t)
	thrown := L.NewTable()
	L.SetFuncs(L.G.Global, map[string]lua.LGFunction{
		"raise":  func(L *lua.LState) int { L.RaiseError("no %d", 7); return 0 },
		"bare":   func(L *lua.LState) int { L.Error(lua.LString("bare"), 0); return 0 },
		"throw":  func(L *lua.LState) int { L.Error(thrown, 1); return 0 },
		"crash":  func(L *lua.LState) int { panic("boom") },
		"number": func(L *lua.LState) int { return L.CheckInt(1) },
		"option": func(L *lua.LState) int { return L.CheckOption(1, []string{"a", "b"}) },
		"either": func(L *lua.LState) int { L.CheckTypes(1, lua.LTTable, lua.LTBool); return 0 },
		"any":    func(L *lua.LState) int { L.CheckAny(1); return 0 },
		"index":  func(L *lua.LState) int { L.GetField(lua.LNil, "k"); return 0 },
		"nested": func(L *lua.LState) int { L.Call(0, 0); return 0 },
	})
	for source, want := range map[string]string{
		"\nraise()":                          "<string>:2: no 7",
		"bare()":                             "bare",
		"number({})":                         "<string>:1: bad argument #1 to number (number expected, got table)",
		"number('1')":                        "<string>:1: bad argument #1 to number (number expected, got string)",
		"option('c')":                        "<string>:1: bad argument #1 to option (invalid option: c (must be one of a,b))",
		"either(1)":                          "<string>:1: bad argument #1 to either (table or boolean expected, got number)",
		"any()":                              "<string>:1: bad argument #1 to any (value expected)",
		"index()":                            "<string>:1: attempt to index a non-table object(nil) with key 'k'",
		"nested(function() error('in') end)": "<string>:1: in",
	} {
		err := apiError(t, L.DoString(source))
		expect(t, want+" true true 0", err.Object, err.Type == lua.ApiErrorRun, strings.HasPrefix(err.StackTrace, "stack traceback:"), L.GetTop())
	}
	expect(t, "true", apiError(t, L.DoString("throw()")).Object == thrown)
	crash := apiError(t, L.DoString("crash()"))
	expect(t, "boom true", crash.Object, crash.Type == lua.ApiErrorPanic)
	expect(t, "boom", eval(t, L, "return select(2, pcall(crash))"))

	handler := eval(t, L, `return function(e) return "handled " .. e end`).(*lua.LFunction)
	expect(t, "handled bare", apiError(t, L.CallByParam(lua.P{Fn: L.GetGlobal("bare"), Protect: true, Handler: handler})).Object)

	defer func() { expect(t, "bare", recover().(*lua.ApiError).Object) }()
	L.Push(L.GetGlobal("bare"))
	L.Call(0, 0)
}

func TestLoadErrors(t *testing.T) {
	L := open(t)
	for source, want := range map[string]string{
		"42":             "<string> line:1(column:2) near '42':   syntax error\n",
		"x=1\n  y = = 2": "<string> line:2(column:7) near '=':   syntax error\n",
		"foo bar":        "<string> line:1(column:7) near 'bar':   parse error\n",
		"foo":            "<string> at EOF:   parse error\n",
		"if x then":      "<string> at EOF:   syntax error\n",
		"x = 'abc":       "<string> at EOF:   unterminated string\n",
		"break":          "compile error near line(1) <string>: no loop to break",
	} {
		_, err := L.LoadString(source)
		expect(t, want+" true", err, apiError(t, err).Type == lua.ApiErrorSyntax)
	}
	missing := apiError(t, L.DoFile(filepath.Join(t.TempDir(), "none.lua")))
	expect(t, "true true", missing.Type == lua.ApiErrorFile, errors.Is(missing.Cause, os.ErrNotExist))
}

func TestSharedChunk(t *testing.T) {
	stmts, err := parse.Parse(strings.NewReader(`local n = 0 for i = 1, limit do n = n + i end return n`), "sum")
	if err != nil {
		t.Fatal(err)
	}
	proto, err := lua.Compile(stmts, "sum.lua")
	if err != nil {
		t.Fatal(err)
	}
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			L := lua.NewState()
			defer L.Close()
			for limit := 100; limit < 120; limit++ {
				fn := L.NewFunctionFromProto(proto)
				fn.Env = L.NewTable()
				fn.Env.RawSetString("limit", lua.LNumber(limit))
				L.Push(fn)
				L.Call(0, 1)
				expect(t, fmt.Sprint(limit*(limit+1)/2, " sum.lua"), L.Get(-1), fn.Proto.SourceName)
			}
		})
	}
	group.Wait()
}

func TestModules(t *testing.T) {
	L := open(t, lua.Options{SkipOpenLibs: true})
	for _, opener := range []lua.LGFunction{lua.OpenPackage, lua.OpenBase, lua.OpenString} {
		L.Push(L.NewFunction(opener))
		L.Call(0, 0)
	}
	one := map[string]lua.LGFunction{"one": func(L *lua.LState) int { L.Push(lua.LNumber(1)); return 1 }}
	L.PreloadModule("late", func(L *lua.LState) int { L.Push(L.SetFuncs(L.NewTable(), one)); return 1 })
	L.RegisterModule("a.b", one)
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "file.lua"), []byte("#!lua\nreturn 40"), 0o666); err != nil {
		t.Fatal(err)
	}
	L.SetField(L.GetGlobal("package"), "path", lua.LString(filepath.Join(dir, "?.lua")))
	expect(t, "43", eval(t, L, `assert(not os and not io and not table)
		return require("late").one() + a.b.one() + require("a.b").one() + require("file")`))
}

func TestDialect(t *testing.T) {
	L := open(t)
	for source, want := range map[string]string{
		`2^53 .. " " .. 0.1 + 0.2 .. " " .. 1e100 .. " " .. 1/0`: "9007199254740992 0.30000000000000004 1e+100 +Inf",
		`table.concat({1e15, 123456789.5}, " ")`:                 "1000000000000000 1.234567895e+08",
		`("%s %5s"):format(nil, true)`:                           "nil  true",
		`#setmetatable({}, {__len = function() return 7 end})`:   "7",
		`math.huge`:     "1.7976931348623157e+308",
		`_VERSION, bit`: "Lua 5.1",
		`(function() goto out ::out:: return bit end)()`: "nil",
		`coroutine.status(coroutine.create(print))`:      "suspended",
	} {
		expect(t, want, eval(t, L, "return "+source))
	}
	expect(t, "3 3.50 ff 3.5 true", fmt.Sprintf("%d %.2f %x %s", lua.LNumber(3.5), lua.LNumber(3.5), lua.LNumber(255), lua.LNumber(3.5)),
		lua.LVAsNumber(lua.LString(" 0x10 ")) == 16)
}

func TestDebug(t *testing.T) {
	L := open(t)
	L.Register("inspect", func(L *lua.LState) int {
		dbg, ok := L.GetStack(1)
		fn, err := L.GetInfo("Slunf", dbg, lua.LNil)
		expect(t, "true <nil> Lua <string> 3 2 1 f <string>:3:", ok, err, dbg.What, dbg.Source, dbg.CurrentLine, dbg.LineDefined, dbg.NUpvalues, dbg.Name, L.Where(1))
		name, value := L.GetLocal(dbg, 1)
		expect(t, "a 1 a up", name, value, L.SetLocal(dbg, 1, lua.LNumber(10)), L.SetUpvalue(fn.(*lua.LFunction), 1, lua.LNumber(20)))
		return 0
	})
	expect(t, "30", eval(t, L, "local up = 2\nlocal function f(a)\ninspect()\nreturn a + up end\nreturn (f(1))"))
}
