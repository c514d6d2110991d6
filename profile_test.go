package luajitgo_test

import (
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/luajitgo/luajitgo"
)

// A summary is the text of a profile.
type summary string

// profile runs source until the profile covers enough samples to judge.
func (s state) profile(source string) summary {
	s.t.Helper()
	if err := s.StartProfile(); err != nil {
		s.t.Fatal(err)
	}
	for start := time.Now(); time.Since(start) < 600*time.Millisecond; {
		s.run(source)
	}
	return summarise(s.t, s.StopProfile())
}

func summarise(t testing.TB, p *luajitgo.Profile) summary {
	var b strings.Builder
	if err := p.WriteSummary(&b); err != nil {
		t.Fatal(err)
	}
	return summary(b.String())
}

// percent adds up the rows that start with what.
func (s summary) percent(what string) (sum float64) {
	for _, row := range regexp.MustCompile(`(?m)^ *([\d.]+)% +\d+ ms  `+regexp.QuoteMeta(what)).FindAllStringSubmatch(string(s), -1) {
		share, _ := strconv.ParseFloat(row[1], 64)
		sum += share
	}
	return sum
}

// heavy has no loop and no call, and traces inline it. A sampler that saw only
// loops and calls would never find its third line.
var hotLine = `local function heavy(x)
	local a = x + 1.5
	a = ` + strings.Repeat("a / (2 + ", 14) + "a" + strings.Repeat(")", 14) + `
	return a
end
local function light(x) return x + 1 end
local s = 0.5
for i = 1, 2e6 do
	s = heavy(s)
	s = light(s)
end
return s`

func TestProfileFindsTheHotLine(t *testing.T) {
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		s := open(t, opts)
		got, tier := s.profile(hotLine), "traces"
		if s.expectCompiled(opts); s.Stats().JIT.Entries == 0 {
			tier = "interpreter"
		}
		if got.percent("test:3 in heavy") < 35 || got.percent(tier) < 60 {
			t.Errorf("want most time at line 3, in %s:\n%s", tier, got)
		}
	})
}

func TestProfileTellsTiersApart(t *testing.T) {
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		s := open(t, opts)
		s.easeStress()
		s.set("wait", func() { time.Sleep(5 * time.Millisecond) })
		if got := s.profile("for i = 1, 20 do\nwait()\nend"); got.percent("Go functions") < 60 || got.percent("test:2 ") < 60 {
			t.Errorf("want most time in a Go function at line 2:\n%s", got)
		}
		s.run("live = {} for i = 1, 1e5 do live[i] = {} end")
		if got := s.profile("for i = 1, 10 do collectgarbage() end"); got.percent("collector") < 60 {
			t.Errorf("want most time in the collector:\n%s", got)
		}
	})
}

func TestProfileLeavesOutIdleTime(t *testing.T) {
	s := open(t, luajitgo.Options{})
	if err := s.StartProfile(); err != nil {
		t.Fatal(err)
	}
	time.Sleep(500 * time.Millisecond)
	s.run("for i = 1, 10 do end")
	got := summarise(t, s.StopProfile())
	if total := regexp.MustCompile(`profile of (\d{3,}) ms`).FindString(string(got)); total != "" {
		t.Errorf("the time between calls was counted:\n%s", got)
	}
}

// Samples interrupt traces at every line, and move the interpreter ahead.
func TestProfileChangesNoResult(t *testing.T) {
	const source = `
		local V = {} V.__index = V
		V.__add = function(a, b)
			return setmetatable({x = a.x + b.x}, V)
		end
		local function count(...) return select("#", ...), ... end
		local function deep(n) if n == 0 then error("bottom") end return 1 + deep(n - 1) end
		local co = coroutine.wrap(function(n)
			while true do
				n = n + coroutine.yield(count(n, n))
			end
		end)
		local v, sum = setmetatable({x = 0}, V), 0
		for i = 1, 20000 do
			v = v + setmetatable({x = i}, V)
			local n, a = co(i)
			sum = sum + n + a + #select(2, pcall(deep, i % 200 // 199 * 300))
		end
		result = v.x .. " " .. sum
		assert(result == (first or result))
		first = result`
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		opts.MaxSteps = 1 << 40
		s := open(t, opts)
		s.run(source)
		steps := s.Stats().Steps
		if got := s.profile(source); got.percent("test:") < 50 {
			t.Errorf("too few samples fell in the script:\n%s", got)
		}
		if s.expectCompiled(opts); s.Stats().Steps%steps != 0 {
			t.Errorf("%d steps are no whole number of runs of %d", s.Stats().Steps, steps)
		}
	})
}

func TestProfileStartsAndStops(t *testing.T) {
	s := open(t, luajitgo.Options{})
	if s.StopProfile() != nil {
		t.Error("a profile without a start")
	}
	s.set("start", s.StartProfile)
	s.set("stop", func() bool { return s.StopProfile() != nil })
	s.expect("local n = 0 for i = 1, 300 do start() for j = 1, 1000 do n = n + 1 end assert(stop()) end return n", "300000")
	s.fails("start() start()", "already being profiled")
	if err := s.Close(t.Context()); err != nil || s.StopProfile() == nil || s.StartProfile() != luajitgo.ErrClosed {
		t.Errorf("after Close (%v), want the profile and no new one", err)
	}
}

func TestSamplerEndsWithADroppedState(t *testing.T) {
	s, err := luajitgo.New(luajitgo.Options{})
	if err != nil || s.StartProfile() != nil {
		t.Fatal("cannot start a profile:", err)
	}
	sampling := func() bool {
		stacks := make([]byte, 1<<20)
		return strings.Contains(string(stacks[:runtime.Stack(stacks, true)]), "internal/profile.Start")
	}
	if !sampling() {
		t.Fatal("there is no sampler")
	}
	runtime.KeepAlive(s)
	for deadline := time.Now().Add(30 * time.Second); sampling(); time.Sleep(10 * time.Millisecond) {
		if runtime.GC(); time.Now().After(deadline) {
			t.Fatal("the sampler outlived its state")
		}
	}
}
