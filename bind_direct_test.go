package luajitgo_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"
	"weak"

	"github.com/luajitgo/luajitgo"
	"github.com/luajitgo/luajitgo/gcrt"
)

// hot repeats an expression until it is compiled, and returns its last values as text.
func (s state) hot(expression string) string {
	s.t.Helper()
	return s.run(`local out for i = 1, 200 do out = {` + expression + `} end
		for i, v in ipairs(out) do out[i] = tostring(v) end return table.concat(out, " ")`).String()
}

func TestFieldsOfEveryWidth(t *testing.T) {
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		s, e := open(t, opts), spawn(1)
		s.set("e", e)
		s.run(`function put(name, x) for i = 1, 200 do e[name] = i < 200 and 1 or x end return e[name] end`)
		for field, limits := range map[string][2]int64{
			"I8": {math.MinInt8, math.MaxInt8}, "U8": {0, math.MaxUint8}, "I16": {math.MinInt16, math.MaxInt16}, "U16": {0, math.MaxUint16},
			"I32": {math.MinInt32, math.MaxInt32}, "U32": {0, math.MaxUint32}, "Level": {math.MinInt16, math.MaxInt16}, "Age": {0, math.MaxUint32},
		} {
			for i, limit := range limits {
				s.expect(fmt.Sprintf(`return put(%q, %d.0)`, field, limit), fmt.Sprint(limit))
				s.fails(fmt.Sprintf(`put(%q, %d)`, field, limit+int64(2*i-1)), "is out of range for")
			}
			s.fails(fmt.Sprintf(`put(%q, 0.5)`, field), "no integer representation")
		}
		s.fails(`put("U64", -1)`, "-1 is out of range for uint64")
		s.fails(`put("F32", "1")`, "number expected, got string")
		s.expect(`return put("F32", 0.1) == 0.1, put("I64", math.mininteger)`, "false")
		if e.F32 != 0.1 || e.I64 != math.MinInt64 || e.I8 != 1 || e.U8 != 1 {
			t.Errorf("Go sees %+v", e)
		}
		e.U64, e.Aged = math.MaxUint64, nil
		if got := s.hot(`e.U64, e.Age == nil, e.Path[3] == nil, e.Corners[0] == nil, #e.Corners`); got != "-1 true true true 2" {
			t.Errorf("got %s", got)
		}
		s.expectCompiled(opts)
	})
}

func TestCompiledAccessAllocatesNothing(t *testing.T) {
	s, w := open(t, luajitgo.Options{}), &world{Floats: make([]float64, 500), Crowd: make([]entity, 500)}
	if s.Stats().JIT.Unavailable != nil || gcrt.Stress {
		t.Skip("needs the compiler, and no collections")
	}
	for i := range 500 {
		w.All = append(w.All, spawn(i))
	}
	bindWorld(s, w)
	step := s.run(`return function()
		local v = val(0, 0)
		for i, e in ipairs(world.All) do
			e.Pos.X, world.Crowd[i].Box.Max.Y, world.Floats[i] = e.Pos.X + e.Vel.Y, i, length(vec(i, 1)) + e.Double
			e:Hurt(1, "fire")
			if e == world.Chief or e.Pos == e.Vel then error("equal") end
			v = v + val(1, 2)
		end
	end`).Function()
	run := func() { must(step.Call(context.Background())) }
	for range 300 {
		run()
	}
	if n := testing.AllocsPerRun(20, run); n > 5 { // for the views that exits make
		t.Errorf("a step over 500 entities allocated %v times on Go's heap", n)
	}
	if w.Floats[499] != 501 || w.Crowd[499].Box.Max.Y != 500 || w.All[2].Pos.X != 2+0.5*321 {
		t.Errorf("got %v, %+v, %+v", w.Floats[499], w.Crowd[499].Box, w.All[2].Pos)
	}
}

func TestTraceKeepsWhatGoDrops(t *testing.T) {
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		s, all := open(t, opts), []*entity{spawn(0)}
		s.set("all", &all)
		s.set("replace", func(n int) bool {
			old := weak.Make(all[0])
			if all[0] = spawn(n); n%50 == 0 {
				runtime.GC()
			}
			return old.Value() != nil
		})
		s.expect(`local sum = 0
			for i = 1, 300 do
				local box = {all[1].Pos}
				assert(replace(i), "Go has collected an entity that the script holds")
				sum = sum + box[1].X
			end
			return sum`, "44850.0")
		s.expectCompiled(opts)
	})
}

func TestDirectCalls(t *testing.T) {
	type item struct {
		Name   string
		Owner  *entity
		At     point
		hidden int
		Count  uint8
	}
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		s, owner := open(t, opts), spawn(3)
		s.set("owner", owner)
		s.set("narrow", func(a int8, x float32, b uint16, c bool, y float64) (float32, int8, bool, uint16, float64) {
			return x / 2, -a, !c, b + 1, y
		})
		s.set("join", func(ctx context.Context, a, b string) (string, int, error) { return a + b, len(a), ctx.Err() })
		s.set("bump", func(it item) item { it.Count++; it.hidden++; return it })
		s.set("many", func(a, b, c, d, e, f, g, h, i, j int) int { return a + j })
		for expression, want := range map[string]string{
			`narrow(-5, 3, 65535, true, i)`:              "1.5 5 false 0 200.0",
			`join("a" .. i, ("b"):rep(41) == "" or "b")`: "a200b 4",
			`join(i, 0.5)`: "2000.5 3",
			`bump{Name = "n", At = {Y = 2}, Count = 7, hidden = 1}.Count`:  "8",
			`bump(bump{Owner = owner}).Owner == owner, bump{}.Name == "" `: "true true",
			`many(i, 2, 3, 4, 5, 6, 7, 8, 9, 10)`:                          "210",
		} {
			if got := s.hot(expression); got != want {
				t.Errorf("%s\n got %s\nwant %s", expression, got, want)
			}
		}
		s.fails(`for i = 1, 200 do narrow(i, 0, 0, true, 0) end`, "#1 to 'narrow' (128 is out of range for int8)")
		s.expectCompiled(opts)
	})
}

func TestDirectCallGetsAFrameWhenItNeedsOne(t *testing.T) {
	errLate := errors.New("late")
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		s := open(t, opts)
		inspect := s.run(`return function() collectgarbage() return debug.traceback() .. select(2, debug.getlocal(3, 1)) end`).Function()
		for trouble, want := range map[*func() (string, error)]string{
			new(func() (string, error) { return "", errLate }): "test:2: late",
			new(func() (string, error) { panic("late") }):      "test:2: panic in Go function: late",
			new(func() (string, error) {
				v, err := inspect.Call(context.Background())
				return v.String(), err
			}): "in main chunk\n\t[C]: in ?44850",
		} {
			s.set("f", func(n int) (string, error) {
				if n < 300 {
					return "", nil
				}
				return (*trouble)()
			})
			got := s.run(`return select(2, pcall(function() local sum, text = 0, ""
				for i = 1, 310 do text = text .. f(i) sum = sum + i if i == 300 then return text end end end))`).String()
			if want, _, _ = strings.Cut(want, "\n"); !strings.Contains(got, want) || want[0] == 'i' && !strings.HasSuffix(got, "44850") {
				t.Errorf("got %s\nwant %s", got, want)
			}
		}
		s.expectCompiled(opts)
	})
}

func TestSmallValues(t *testing.T) {
	for _, dialect := range []luajitgo.Dialect{luajitgo.Lua54, luajitgo.Lua51} {
		s, w := open(t, luajitgo.Options{Dialect: dialect}), &world{Chief: spawn(1)}
		bindWorld(s, w)
		var kept *direction
		s.set("keep", func(d *direction) { kept = d })
		s.set("origin", direction{})
		for expression, want := range map[string]string{
			`vec(1, 2) == vec(1, 2), vec(1, 2) == vec(1, 3), vec(0/0, 0) == vec(0/0, 0), vec(1, 2) == {X = 1, Y = 2}`: "true false false false",
			`val(1, 2) == val(1, 2), val(1, 2) == val(2, 2), val(0, 0) == origin, rawequal(val(0, 0), origin)`:        "true false true false",
			`world.Chief.Dir == origin, world.Chief.Pos == world.Chief.Box.Min, segment(origin, val(1, 1)).To.X == 1`: "true false true",
			`type(vec(1, 2)), getmetatable(vec(1, 2)) == nil, setmetatable(vec(1, 2), {__index = {z = 3}}).z`:         "table true 3",
		} {
			if got := s.hot(expression); got != want {
				t.Errorf("Lua %v: %s\n got %s\nwant %s", dialect, expression, got, want)
			}
		}
		// Go's pointer and the script's value stay one and the same.
		s.run(`v = val(1, 2) v:Negate() keep(v) v.Y = 5 collectgarbage()`)
		if *kept != (direction{-1, 5}) {
			t.Errorf("Go sees %v", *kept)
		}
		s.set("again", kept)
		s.expect(`local s = segment(v, v) s.To.X = 7 return rawequal(again, v) and s.To.X == 7`, "true")
	}
}

func TestChangedMetatableOfAViewIsHonoured(t *testing.T) {
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		s := open(t, opts)
		s.set("e", spawn(2))
		s.expect(`local function sum() local n = 0 for i = 1, 200 do n = n + e.Pos.X + e.Vel.Y end return n end
			local before, pos = sum(), e.Pos
			debug.setmetatable(pos, {__index = {X = 10}})
			local rebound = sum()
			debug.getmetatable(e.Vel).__index = function() return 1 end
			return ("%s %s %s"):format(before, rebound, sum())`, "500.0 2100.0 2200")
		s.expectCompiled(opts)
	})
}

func TestViewsStayWithinTheMemoryCap(t *testing.T) {
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		opts.MaxMemory = 1 << 20
		s, crowd := open(t, opts), make([]entity, 30000)
		s.easeStress()
		s.set("crowd", &crowd)
		s.run(`for i = 1, #crowd do last = crowd[i].Pos last.X = i end`)
		s.fails(`local all = {} for i = 1, #crowd do all[i] = crowd[i] end`, "not enough memory")
		s.expect(`return crowd[#crowd].Pos.X`, "30000.0")
		s.expectCompiled(opts)
	})
}

func TestLoopsOverSlicesThatOverlap(t *testing.T) {
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		s, all := open(t, opts), make([]float64, 1004)
		from, to := all[:1001], all[1:1002]
		s.set("from", &from)
		s.set("to", &to)
		s.run(`local from, to = from, to
			for i = 1, #from do to[i] = from[i] + 1 end
			for i = 2, #to do to[i] = to[i - 1] + to[i] end
			for i = 1, #to do to[i] = to[i] * 0.5 + 1 end`)
		for i, got := range all {
			if want := float64(i*(i+1))/4 + 1; got != want && i >= 1 && i <= 1001 || got != 0 && (i < 1 || i > 1001) {
				t.Fatalf("element %d is %v", i, got)
			}
		}
		s.expectCompiled(opts)
	})
}
