package luajitgo_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/luajitgo/luajitgo"
	"github.com/luajitgo/luajitgo/host"
	"github.com/luajitgo/luajitgo/jit"
	"github.com/luajitgo/luajitgo/test/difftest"
	"github.com/luajitgo/luajitgo/test/luagen"
)

var (
	boundSeeds = flag.Int("bound.n", 60, "how many programs over bound values to generate")
	firstSeed  = flag.Uint64("bound.first", 1, "the first of their seeds")
)

// direction is a small value with methods.
type direction struct{ X, Y float64 }

func (d direction) Plus(e direction) direction { return direction{d.X + e.X, d.Y + e.Y} }
func (d direction) Dot(e direction) float64    { return d.X*e.X + d.Y*e.Y }
func (d *direction) Negate()                   { d.X = -d.X }

type segment struct{ From, To direction }

func (segment) Kind() string { return "segment" }

type Ranked struct{ Level int16 }

type Aged struct{ Age uint32 }

type entity struct {
	Pos, Vel point
	Box      struct{ Min, Max point }
	Corners  [2]point
	Path     []point
	Dir      direction
	Ranked
	*Aged
	I8     int8
	U8     uint8
	I16    int16
	U16    uint16
	I32    int32
	U32    uint32
	F32    float32
	Alive  bool
	I64    int64
	U64    uint64
	Health int
	Name   string
	Next   *entity
}

func spawn(n int) *entity {
	e := &entity{Health: n, I8: int8(n), I32: int32(-n), U64: uint64(n) << 57, I64: int64(n) << 50, Name: fmt.Sprint("n", n%5), Path: []point{{1, 2}, {3, 4}}}
	if e.Pos.X, e.Vel.Y = float64(n), 0.5; n%9 != 8 {
		e.Aged = &Aged{uint32(n)}
	}
	return e
}

func (e *entity) Self() *entity { return e }

func (e *entity) Hurt(amount int, cause string) bool {
	e.Health -= amount%16 + len(cause)
	return e.Health%2 == 0
}

type world struct {
	All     []*entity
	Crowd   []entity
	Chief   *entity
	Any     any
	ByName  map[string]*entity
	Floats  []float64
	Singles [5]float32
	Shorts  []int16
	churns  int
}

func (w *world) Regrow(n int) {
	w.All, w.Crowd, w.Floats = slices.Clone(w.All), slices.Clone(w.Crowd), append(slices.Clone(w.Floats[:min(8, len(w.Floats))]), float64(n))
	w.collect()
}

func (w *world) Shrink() {
	w.All, w.Floats = w.All[:max(4, len(w.All)-1)], w.Floats[:max(3, len(w.Floats)-1)]
}

// churn drops every entity that only Go holds.
func (w *world) churn(n int) {
	for i := range w.All {
		w.All[i] = spawn(n + i)
	}
	w.Chief, w.Any, w.ByName = spawn(n), spawn(-n), map[string]*entity{"n1": spawn(1)}
	w.collect()
}

// collect has Go reuse what was dropped, now and then.
func (w *world) collect() {
	if w.churns++; w.churns%97 == 80 {
		runtime.GC()
		for range 50 {
			runtime.KeepAlive(spawn(-12345))
		}
	}
}

func bindWorld(s state, w *world) {
	check(luajitgo.Define[direction](s.State, luajitgo.Class{Metamethods: map[string]any{"__add": direction.Plus}}))
	check(luajitgo.Define[entity](s.State, luajitgo.Class{
		Getters: map[string]any{"Double": func(e *entity) int { return 2 * int(e.I16) }},
		Setters: map[string]any{"Double": func(e *entity, n int16) { e.I16 = n / 2 }},
	}))
	s.set("world", w)
	s.set("frozen", luajitgo.ReadOnly(w))
	for name, f := range map[string]any{
		"spawn":   spawn,
		"churn":   w.churn,
		"vec":     func(x, y float64) point { return point{x, y} },
		"val":     func(x, y float64) direction { return direction{x, y} },
		"segment": func(from, to direction) segment { return segment{from, to} },
		"scale":   func(p point, by float32) point { return point{p.X * float64(by), p.Y} },
		"length":  func(_ context.Context, p point) (float64, error) { return math.Abs(p.X) + math.Abs(p.Y), nil },
		"label":   func(e *entity, s string) (string, *entity) { return e.Name[:min(3, len(e.Name))] + s, e.Next },
		"mix": func(a int8, b float32, c bool, d string) int16 {
			if c && b > 3 {
				return -int16(a)
			}
			return int16(a) + int16(len(d))
		},
		"refuse": func(now bool) error {
			if now {
				return errors.New("refused")
			}
			return nil
		},
		"explode": func(now bool) {
			if now {
				panic("exploded")
			}
		},
		"peek": func(now bool) {
			if now {
				w.churn(0)
				check(s.Collect(context.Background()))
			}
		},
		"callback": func(f func() error) error { return f() },
	} {
		s.set(name, f)
	}
	// Lua 5.1 iterates over tables alone.
	s.run(`local function counted(t) return function(_, k) if k < #t and t[k + 1] then return k + 1, t[k + 1] end end, t, 0 end
		ipairs2, pairs2 = setfenv and counted or ipairs, setfenv and counted or pairs`)
}

// runBound returns what a program printed and did to its world.
func runBound(t *testing.T, source string, dialect luajitgo.Dialect, options *jit.Options, steps bool) (string, jit.Stats) {
	var out strings.Builder
	opts := luajitgo.Options{Dialect: dialect, Stdout: &out, JIT: luajitgo.JITOptions{Off: true}}
	if steps {
		opts.MaxSteps = 1 << 40
	}
	s := open(t, opts)
	defer s.Close(t.Context())
	h := host.Of(s.State)
	if h.M.SetStress(97, 0); options != nil {
		h.JIT = jit.Attach(h.M, *options)
	}
	w := &world{All: make([]*entity, 6), Crowd: []entity{*spawn(1), *spawn(2), *spawn(3)}, Floats: make([]float64, 8), Shorts: make([]int16, 6)}
	w.churn(1)
	bindWorld(s, w)
	s.run(source)
	fmt.Fprintln(&out, w.Floats, w.Singles, w.Shorts, s.Stats().Steps)
	for _, e := range append(w.All, w.Chief, &w.Crowd[0]) {
		if e != nil {
			shown := *e
			shown.Aged, shown.Next = nil, nil
			fmt.Fprintln(&out, shown, e.Aged)
		}
	}
	return out.String(), h.JIT.Stats()
}

func TestGeneratedProgramsOverBoundValues(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(2)) // Go collects all the time.
	modes := map[string]*jit.Options{
		"default": {}, "eager": {HotLoop: 1, HotExit: 1},
		"forced": {HotLoop: 5, HotExit: 2, Test: &jit.TestMode{ForceExits: 200}},
	}
	dialects := []luajitgo.Dialect{luajitgo.Lua54, luajitgo.Lua54, luajitgo.Lua51, luajitgo.Lua55}
	count, entries := *boundSeeds, int64(0)
	if testing.Short() {
		count /= 4
	}
	for seed := *firstSeed; seed < *firstSeed+uint64(count); seed++ {
		source, dialect, steps := luagen.GenerateBound(seed), dialects[seed%4], seed%3 == 0
		want, _ := runBound(t, source, dialect, nil, steps)
		for name, options := range modes {
			got, stats := runBound(t, source, dialect, options, steps)
			if entries += stats.Entries; got != want || stats.InternalErrors != 0 {
				t.Fatalf("seed %d, Lua %v, %s, %d internal errors: %.600s\n%s", seed, dialect, name, stats.InternalErrors, difftest.FirstDifference(want, got), source)
			}
		}
	}
	if entries == 0 && difftest.HasJIT() {
		t.Error("no compiled code ran")
	}
}
