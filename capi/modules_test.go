//go:build cgo && unix

package capi_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/luajitgo/luajitgo"
	"github.com/luajitgo/luajitgo/capi"
	"github.com/luajitgo/luajitgo/host"
	"github.com/luajitgo/luajitgo/test/faults"
)

func TestSystemModules(t *testing.T) {
	for _, name := range []string{"cjson", "lpeg", "socket", "luv"} {
		for _, d := range []luajitgo.Dialect{luajitgo.Lua51, luajitgo.Lua54} {
			t.Run(name+"/"+d.String(), func(t *testing.T) {
				script, err := os.ReadFile("testdata/modules/" + name + ".lua")
				if err != nil {
					t.Fatal(err)
				}
				found, _ := run(t, luajitgo.Options{Dialect: d}, "", "find", fmt.Sprintf("print(select(2, pcall(require, %q)))", name))
				if strings.Contains(found, "module '"+name+"' not found") {
					t.Skip("it is not installed")
				}
				got, _ := run(t, luajitgo.Options{Dialect: d, JIT: eager}, "", name, string(script))
				// A reference that was built by hand would not look where the system's does.
				paths, _ := run(t, luajitgo.Options{Dialect: d}, "", "paths", `io.write(("package.path, package.cpath = %q, %q "):format(package.path, package.cpath))`)
				compare(t, got, reference(t, d, "", name, paths+string(script)))
			})
		}
	}
}

func TestModuleForAnotherVersionIsRefused(t *testing.T) {
	for _, builtFor := range dialects {
		for _, d := range dialects {
			got, _ := run(t, luajitgo.Options{Dialect: d}, module(t, builtFor, "probe"), "main", `print(pcall(require, "probe"))`)
			want := fmt.Sprintf("for Lua %v, and this is Lua %v", builtFor, d)
			if d == builtFor {
				want = "true\ttable"
			}
			if !strings.Contains(got, want) {
				t.Errorf("got %q, want %q", got, want)
			}
		}
	}
}

func TestLoadlib(t *testing.T) {
	got, _ := run(t, luajitgo.Options{}, module(t, luajitgo.Lua54, "probe"), "main", `
		local file = package.searchpath("probe", package.cpath)
		print(package.loadlib(file, "luaopen_probe")().tgamma(4), package.loadlib(file, "*"))
		print(select(3, package.loadlib(file, "absent")), select(3, package.loadlib(file .. ".absent", "f")))
		print(select(2, require "probe") == file, select(2, require "lfs"))`)
	compare(t, got, "6.0\ttrue\ninit\topen\ntrue\t:preload:\n")
}

func TestOnlyStatesThatAskLoadModules(t *testing.T) {
	sandbox, _ := luajitgo.New(luajitgo.Options{Sandbox: true})
	if err := capi.Enable(sandbox); err == nil || !strings.Contains(err.Error(), "sandbox") {
		t.Errorf("a sandbox gave %v", err)
	}
	sandbox.Close(context.Background())
	if err := capi.Enable(sandbox); err != luajitgo.ErrClosed {
		t.Errorf("a closed state gave %v", err)
	}
	plain, _ := luajitgo.New(luajitgo.Options{})
	defer plain.Close(context.Background())
	_, err := plain.Run(context.Background(), "main", fmt.Sprintf(`package.cpath = %q require "probe"`, module(t, luajitgo.Lua54, "probe")))
	if err == nil || !strings.Contains(err.Error(), "capi.Enable") {
		t.Errorf("a state that did not ask gave %v", err)
	}
}

func TestLoopThatCallsCStaysCompiled(t *testing.T) {
	for _, d := range dialects {
		got, stats := run(t, luajitgo.Options{Dialect: d}, module(t, d, "probe"), "main", `
			local probe, sum = require "probe", 0
			local function one() return 1 end
			for i = 1, 5000 do sum = probe.add(sum, i) + probe.call(one) end
			print(("%d"):format(sum))`)
		compare(t, got, "12507500\n")
		if jit := stats.JIT; jit.Unavailable == nil && (jit.Entries == 0 || jit.Exits > 50) {
			t.Errorf("%v: %d entries and %d exits", d, jit.Entries, jit.Exits)
		}
	}
}

// A C function that catches errors cannot keep a script running past its deadline.
func TestDeadlinePassesC(t *testing.T) {
	s := open(t, luajitgo.Options{}, module(t, luajitgo.Lua54, "probe"))
	defer s.Close(context.Background())
	for _, call := range []string{"call(spin)", "pcall(spin)", "resume(coroutine.create(spin))", "resume(coroutine.create(probe.pcallk), nil, spin)"} {
		ctx, cancel := context.WithTimeout(context.Background(), 10*time.Millisecond)
		_, err := s.Run(ctx, "main", `local probe, spin = require "probe", function() while true do end end while true do probe.`+call+" end")
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: %v", call, err)
		}
	}
}

func TestMemoryCapHoldsForWhatCMakes(t *testing.T) {
	got, _ := run(t, luajitgo.Options{MaxMemory: 512 << 10}, module(t, luajitgo.Lua54, "probe"), "main", `
		local probe = require "probe"
		for _ = 1, 2000 do probe.object(1000) end
		print(probe.pcall(probe.repeated, ("piece"):rep(200), 1e6))
		print(probe.pcall(probe.object, 5e6))
		print(#probe.repeated("piece", 1000))`)
	compare(t, got, "4\tnot enough memory\n4\tnot enough memory\n1000\n")
}

// A scenario's script must fail, or give want, whatever goes wrong in it.
var scenarios = []struct {
	name         string
	dialect      luajitgo.Dialect
	script, want string
}{
	{"calls", luajitgo.Lua54, `
		local count = probe.counter(0)
		local status, v = probe.pcall(probe.call, function() tick() return count() + count() end)
		assert(status == 0)
		local _, failed = probe.xpcall(function(e) tick() return e end, function() probe.raise{} end)
		assert(failed == 2)
		return v`, "3"},
	{"values", luajitgo.Lua51, `
		local pieces, text = probe.repeated(("x"):rep(3000), 4)
		probe.object(3000, {__gc = function() end})
		local long = select(2, probe.format(text))
		tick()
		return #pieces + #long`, "24015"},
	{"chunks", luajitgo.Lua54, `
		local i, pieces = 0, {"return function() ", "return 'loaded' end"}
		local f, status = probe.load(function() tick() i = i + 1 return pieces[i] end)
		assert(status == 0)
		return probe.reload(f())()`, "loaded"},
	{"continuations", luajitgo.Lua54, `
		local co = coroutine.wrap(function()
			return probe.callk(probe.pcallk, nil, function() tick() probe.yieldk(0) tick() return "end" end)
		end)
		co()
		local _, v = co()
		return assert(v == "end" and v)`, "end"},
	{"threads", luajitgo.Lua51, `
		local main = probe.self()
		local co = probe.newthread(function(a)
			assert(probe.callon(main, function() tick() end) == 0)
			return probe.yield(0, a) .. "b"
		end)
		local status, v = probe.resume(co, "a")
		assert(status == 1)
		status, v = probe.resume(co, v)
		return assert(status == 0 and v)`, "ab"},
	{"slots and strings", luajitgo.Lua55, `
		local closed = ""
		local function closable(name) return setmetatable({}, {__close = function() tick() closed = closed .. name end}) end
		for _, how in ipairs{"return", "settop"} do probe.closing(how, closable "a", closable "b", tick) end
		return probe.external(closed:rep(20)):sub(1, 4)`, "baba"},
	{"hooks", luajitgo.Lua54, `
		local co, v = coroutine.create(function() local sum = 0 for i = 1, 5 do tick() sum = sum + i end return sum end)
		probe.sethook(co, "yield", 8, 4)
		repeat v = select(2, assert(coroutine.resume(co))) until v
		return probe.describe(1) and v`, "15"},
}

func TestEveryFaultInEveryScenario(t *testing.T) {
	for _, sc := range scenarios {
		for _, jit := range []luajitgo.JITOptions{{Off: true}, eager} {
			t.Run(fmt.Sprintf("%s/off=%v", sc.name, jit.Off), func(t *testing.T) {
				cpath, compiled := module(t, sc.dialect, "probe"), false
				faults.Search(t, sc.want, func() faults.Subject {
					s := open(t, luajitgo.Options{Dialect: sc.dialect, JIT: jit}, cpath)
					return faults.Subject{
						Host: host.Of(s),
						Run: func(p *faults.Probe) (string, error) {
							if err := s.Globals().Set("tick", func(luajitgo.Call) error { return p.Callback() }); err != nil {
								return "", err
							}
							// Goexit drops C's frames unknown to the address sanitiser, so it must end their thread too.
							runtime.LockOSThread()
							v, err := s.Run(p.Context, "scenario", `package.loaded.probe = nil
								local probe = require "probe"
								for _ = 1, 6 do probe.call(tick) end `+sc.script)
							runtime.UnlockOSThread()
							return v.String(), err
						},
						Close: func() error {
							stats := s.Stats().JIT
							compiled = compiled || stats.Entries > 0 || stats.Unavailable != nil
							return s.Close(context.Background())
						},
					}
				})
				if !jit.Off && !compiled {
					t.Error("no compiled code ran")
				}
			})
		}
	}
}
