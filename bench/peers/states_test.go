package peers

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/luajitgo/luajitgo"
	gopher "github.com/yuin/gopher-lua"
)

func BenchmarkOpenClose(b *testing.B) {
	b.Run("luajitgo", func(b *testing.B) {
		for b.Loop() {
			if err := open(b, luajitgo.Options{}).Close(context.Background()); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("gopher-lua", func(b *testing.B) {
		for b.Loop() {
			gopher.NewState().Close()
		}
	})
}

func residentKiB(b *testing.B) float64 {
	debug.FreeOSMemory()
	data, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		b.Skip("needs /proc to measure resident memory")
	}
	var size, pages int
	fmt.Sscan(string(data), &size, &pages)
	return float64(pages*os.Getpagesize()) / 1024
}

// BenchmarkIdleStates reports the resident memory of a state that has run one
// line. Only the first round counts, since later ones reuse its memory.
func BenchmarkIdleStates(b *testing.B) {
	const count = 10000
	measure := func(start func(*testing.B) (stop func())) func(*testing.B) {
		var each float64
		return func(b *testing.B) {
			if each == 0 {
				before := residentKiB(b)
				for range count {
					defer start(b)()
				}
				each = (residentKiB(b) - before) / count
			}
			b.ReportMetric(each, "KiB/state")
			b.ReportMetric(0, "ns/op")
		}
	}
	b.Run("luajitgo", measure(func(b *testing.B) func() {
		s := open(b, luajitgo.Options{})
		if _, err := s.Run(context.Background(), "idle", "x = 1"); err != nil {
			b.Fatal(err)
		}
		return func() { s.Close(context.Background()) }
	}))
	b.Run("gopher-lua", measure(func(b *testing.B) func() {
		l := gopher.NewState()
		if err := l.DoString("x = 1"); err != nil {
			b.Fatal(err)
		}
		return l.Close
	}))
}

func runProgram(ctx context.Context, b *testing.B, path string, maxSteps int64) {
	s, err := luajitgo.New(luajitgo.Options{Stdout: io.Discard, MaxSteps: maxSteps})
	if err != nil {
		b.Error(err)
		return
	}
	defer s.Close(ctx)
	f, err := s.LoadFile(ctx, path)
	if err == nil {
		_, err = f.Call(ctx)
	}
	if err != nil {
		b.Error(err)
	}
}

// BenchmarkParallel gives each goroutine the same work, so the gain in throughput
// is twice the first time over the second. Plain Go shows what the machine allows.
func BenchmarkParallel(b *testing.B) {
	for _, work := range []struct {
		name    string
		prepare func(*testing.B) func()
	}{
		{"go", func(*testing.B) func() { return sortNumbers }},
		{"warm", warmState},
		{"cold", func(b *testing.B) func() {
			return func() { runProgram(context.Background(), b, "../suite/entities.lua", 0) }
		}},
	} {
		for _, goroutines := range []int{1, 2} {
			b.Run(fmt.Sprint(work.name, "/goroutines=", goroutines), func(b *testing.B) {
				rounds := make([]func(), goroutines)
				for i := range rounds {
					rounds[i] = work.prepare(b)
				}
				b.ResetTimer()
				var group sync.WaitGroup
				for _, round := range rounds {
					group.Go(func() {
						for range b.N {
							round()
						}
					})
				}
				group.Wait()
			})
		}
	}
}

func sortNumbers() {
	var numbers [4096]int
	for i := range numbers {
		numbers[i] = i * i * 7919 % 10007
	}
	slices.Sort(numbers[:])
}

// particles moves and replaces objects, so it both computes and collects.
const particles = `
	local function new(i) return {x = 0.0, y = 0.0, vx = i % 7 - 3.0, vy = i % 5 - 2.0, life = i % 50} end
	local all = {}
	for i = 1, 1000 do all[i] = new(i) end
	return function()
		for i, p in ipairs(all) do
			p.x, p.y, p.life = p.x + p.vx, p.y + p.vy, p.life - 1
			if p.life < 0 then all[i] = new(i) end
		end
	end`

// warmState returns a frame of a state that has compiled what it needs.
func warmState(b *testing.B) func() {
	update := function(b, particles, nil)
	frame := func() {
		if _, err := update.Call(context.Background()); err != nil {
			b.Error(err)
		}
	}
	for range 1000 {
		frame()
	}
	return frame
}

// BenchmarkLimits shows what limits that are never reached cost on the suite.
// "benchstat -col /limit" gives the geometric means.
func BenchmarkLimits(b *testing.B) {
	paths, _ := filepath.Glob("../suite/*.lua")
	for _, path := range paths {
		for _, limit := range []struct {
			name     string
			ctx      context.Context
			maxSteps int64
		}{{"none", context.Background(), 0}, {"context", b.Context(), 0}, {"steps", context.Background(), 1 << 60}} {
			b.Run(strings.TrimSuffix(filepath.Base(path), ".lua")+"/limit="+limit.name, func(b *testing.B) {
				for b.Loop() {
					runProgram(limit.ctx, b, path, limit.maxSteps)
				}
			})
		}
	}
}
