package luajitgo_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/luajitgo/luajitgo"
	"github.com/luajitgo/luajitgo/host"
	"github.com/luajitgo/luajitgo/test/faults"
)

// A scenario is a host's work. Its script has the Go functions tick, which does
// nothing, and through, which calls its argument from Go.
type scenario struct {
	name, want string
	opts       luajitgo.Options
	script     string
	// globals returns more for the script, and then goes on with the script's result.
	globals func(*faults.Probe, *luajitgo.State) map[string]any
	then    func(*faults.Probe, *luajitgo.State, luajitgo.Value) (string, error)
}

type crate struct {
	Label string
	Items []int
	Tags  map[string]bool
	Inner struct{ X, Y float64 }
	Next  *crate
	probe *faults.Probe
}

func (c *crate) Weigh(unit string) (string, error) {
	return fmt.Sprint(len(c.Items), unit), c.probe.Callback()
}

var scenarios = []scenario{
	{name: "nested calls", want: "6 abc", script: `
		local sum, text = 0, ""
		for i = 1, 3 do
			through(function()
				local ok, err = pcall(through, function() tick() error({i}) end)
				sum, text = sum + err[1], text .. string.char(96 + i)
			end)
		end
		return sum .. " " .. text`},
	{name: "libraries that call back", want: "1,2,3,4 A-B- 7", script: `
		local list, pieces = {4, 2, 3, 1}, {"return ", "3 + ", "4"}
		table.sort(list, function(a, b) tick() return a < b end)
		local text = ("ab"):gsub(".", function(c) tick() return c:upper() .. "-" end)
		local f = assert(load(function() tick() return table.remove(pieces, 1) end))
		return ("%s %s %s"):format(table.concat(list, ","), text, setmetatable({}, {__tostring = function() tick() return f() .. "" end}))`},
	{name: "handlers, closing and finalizers", want: "handled:boom closed 2", script: `
		local log, finalized = {}, 0
		local _, err = xpcall(function()
			local _ <close> = setmetatable({}, {__close = function() tick() log[#log + 1] = "closed" end})
			error("boom", 0)
		end, function(e) tick() return "handled:" .. tostring(e) end)
		for _ = 1, 2 do setmetatable({}, {__gc = function() finalized = finalized + 1 tick() end}) end
		collectgarbage()
		collectgarbage()
		return ("%s %s %d"):format(err, log[1], finalized)`},
	{name: "metamethods and hooks", want: "xy 3 true", script: `
		local meta = {__index = function(_, k) tick() return k end, __len = function() tick() return 3 end}
		meta.__concat = function(a, b) tick() return a.x .. b.y end
		meta.__lt = function() return through(tick) or true end
		local a, b = setmetatable({}, meta), setmetatable({}, meta)
		return coroutine.wrap(function()
			debug.sethook(function() tick() end, "l")
			return ("%s %d %s"):format(a .. b, #a, a < b)
		end)()`},
	{name: "coroutines from Go", want: "1 4 9 true", script: `
		return function(n)
			local _ <close> = setmetatable({}, {__close = function() tick() end})
			local squares = coroutine.wrap(function() for i = 1, n do tick() coroutine.yield(i * i) end end)
			while true do coroutine.yield(tostring(squares()), {}) end
		end`,
		then: func(p *faults.Probe, _ *luajitgo.State, v luajitgo.Value) (string, error) {
			co, err := v.Function().NewCoroutine()
			var text string
			for i := 0; i < 3 && err == nil; i++ {
				var values []luajitgo.Value
				if values, err = co.ResumeAll(p.Context, nil, luajitgo.Int(3), luajitgo.String("unused")); err == nil {
					text += values[0].String() + " "
				}
			}
			if err == nil {
				err = co.Close(p.Context)
			}
			return text + fmt.Sprint(co.Done()), err
		}},
	{name: "bound values", want: "b 5kg 9 2.0", script: `
		for i = 1, 3 do
			box.Items[#box.Items + 1], box.Inner.X = i, box.Inner.X + 0.5
			box.Next = {Label = "b", Items = {1, 2}}
			box.Tags[box:Weigh("g")] = true
		end
		local sum = 0
		for _, n in pairs(box.Items) do sum = sum + n end
		box.Inner = {X = box.Inner.X + copy({X = 0.5}).X}
		return ("%s %s %d %s"):format(box.Next.Label, box:Weigh("kg"), sum, box.Inner.X)`,
		globals: func(p *faults.Probe, _ *luajitgo.State) map[string]any {
			return map[string]any{
				"box":  &crate{Items: []int{1, 2}, probe: p},
				"copy": func(m map[string]float64) (map[string]float64, error) { return m, p.Callback() },
			}
		}},
	{name: "direct calls", want: "6.0 n3 true", script: `
		local sum, name, same = 0
		for i = 1, 3 do
			local e = all[i]
			name, sum = rename(e, "n" .. i), sum + twice(val(i, 0)).X / 2
			same = vec(i, 1) == vec(i, 1) and e == reenter(e)
			for _, p in pairs(frozen[i].Path) do sum = sum + 0 * p.X end
		end
		return ("%s %s %s"):format(sum, name, same)`,
		globals: func(p *faults.Probe, s *luajitgo.State) map[string]any {
			all := []*entity{spawn(1), spawn(2), spawn(3)}
			return map[string]any{
				"all": &all, "frozen": luajitgo.ReadOnly(&all),
				"val":    func(x, y float64) direction { return direction{x, y} },
				"twice":  func(d direction) (direction, error) { return d.Plus(d), p.Callback() },
				"vec":    func(x, y float64) (point, error) { return point{x, y}, p.Callback() },
				"rename": func(e *entity, name string) (string, error) { e.Name = name; return name, p.Callback() },
				"reenter": func(ctx context.Context, e *entity) (*entity, error) {
					if e.Health == 3 {
						return e, errors.Join(s.Collect(ctx), p.Callback())
					}
					return e, nil
				},
			}
		}},
	{name: "modules in a sandbox", want: "2 2", script: `return require("counter").next()`,
		opts: luajitgo.Options{Sandbox: true, Modules: fstest.MapFS{"counter.lua": {Data: []byte(`
			local M, two = {}, 2
			tick()
			function M.next() for _ = 1, 2 do tick() end return M.two or two end
			return M`)}}},
		then: func(p *faults.Probe, s *luajitgo.State, v luajitgo.Value) (string, error) {
			module, err := s.Reload(p.Context, "counter")
			if err != nil {
				return "", err
			}
			var next func(context.Context) (int, error)
			if err := module.Table().Get("next").Decode(&next); err != nil {
				return "", err
			}
			n, err := next(p.Context)
			_, envErr := s.NewEnv()
			return fmt.Sprint(v, " ", n), errors.Join(err, envErr, s.Collect(p.Context))
		}},
	{name: "Lua 5.1", want: "3 ok", opts: luajitgo.Options{Dialect: luajitgo.Lua51}, script: `
		local proxy = newproxy(true)
		getmetatable(proxy).__len = function() tick() return 3 end
		local f = setfenv(loadstring("return through(function() tick() end) or word"), setmetatable({word = "ok"}, {__index = _G}))
		print(#proxy)
		return #proxy .. " " .. select(2, coroutine.resume(coroutine.create(f)))`},
}

func (sc *scenario) run(s *luajitgo.State, p *faults.Probe) (string, error) {
	globals := map[string]any{
		"tick": p.Callback,
		"through": func(c luajitgo.Call) error {
			_, err := c.Function(1).Call(c.Context())
			return err
		},
	}
	if sc.globals != nil {
		maps.Copy(globals, sc.globals(p, s))
	}
	for _, name := range slices.Sorted(maps.Keys(globals)) {
		if err := s.Globals().Set(name, globals[name]); err != nil {
			return "", err
		}
	}
	v, err := s.Run(p.Context, "scenario", "for _ = 1, 6 do tick() end "+sc.script)
	if err != nil || sc.then == nil {
		return v.String(), err
	}
	return sc.then(p, s, v)
}

func TestEveryFaultInEveryScenario(t *testing.T) {
	for _, sc := range scenarios {
		for _, jit := range []luajitgo.JITOptions{{Off: true}, {HotLoop: 1, HotExit: 1}} {
			t.Run(fmt.Sprintf("%s/off=%v", strings.ReplaceAll(sc.name, ",", ""), jit.Off), func(t *testing.T) {
				opts, ran := sc.opts, false
				opts.JIT, opts.Stdout = jit, io.Discard
				faults.Search(t, sc.want, func() faults.Subject {
					s := must(luajitgo.New(opts))
					return faults.Subject{
						Host: host.Of(s),
						Run:  func(p *faults.Probe) (string, error) { return sc.run(s, p) },
						Close: func() error {
							stats := s.Stats().JIT
							ran = ran || stats.Entries > 0 || stats.Unavailable != nil
							if stats.InternalErrors > 0 {
								return errors.New("the compiler failed")
							}
							return s.Close(context.Background())
						},
					}
				})
				if !jit.Off && !ran {
					t.Error("no compiled code ran")
				}
			})
		}
	}
}
