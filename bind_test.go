package luajitgo_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"
	"weak"

	"github.com/luajitgo/luajitgo"
)

type point struct{ X, Y float64 }

type Meta struct{ ID int }

type unit struct {
	*Meta
	Name    string `lua:"name"`
	Secret  string `lua:"-"`
	At      point
	Path    []point
	Stock   map[string]int
	Friend  *unit
	Timeout time.Duration
	Data    []byte
	hidden  int
}

func (u *unit) Move(dx, dy float64) *unit { u.At.X += dx; u.At.Y += dy; return u }
func (u unit) String() string             { return "unit " + u.Name }

func TestValues(t *testing.T) {
	s := open(t, luajitgo.Options{})
	values := s.run(`return {false, 3, 3.0, 2.5, "3", {}, print, io.stdout, coroutine.create(print)}`).Table()
	var got []string
	for _, v := range values.All() {
		n, isInt := v.Int()
		got = append(got, fmt.Sprint(v.Type(), v.Bool(), n, isInt, v.Equal(luajitgo.Int(3))))
	}
	want := "boolean false 0 false false|number true 3 true true|number true 3 true true|number true 0 false false|" +
		"string true 0 false false|table true 0 false false|function true 0 false false|userdata true 0 false false|thread true 0 false false"
	if strings.Join(got, "|") != want {
		t.Errorf("got %q", got)
	}
	if values.Set(nil, 1) == nil || values.Set(math.NaN(), 1) == nil || !values.Get("a").Table().Get("b").IsNil() {
		t.Error("bad keys, or a nil table, were mishandled")
	}
	meta := s.run(`return {__call = function() return "called" end}`).Table()
	check(values.SetMetatable(meta))
	if s.set("t", values); values.Metatable() != meta {
		t.Error("the metatable differs")
	}
	s.expect(`return t()`, "called")
	check(values.SetMetatable(nil))
	s.expect(`return getmetatable(t)`, "nil")
}

func TestTypedFunctions(t *testing.T) {
	s := open(t, luajitgo.Options{})
	s.set("join", func(_ context.Context, sep string, parts ...uint8) (string, int, error) {
		return fmt.Sprint(sep, parts), len(parts), nil
	})
	s.set("length", func(p point) float64 { return math.Hypot(p.X, p.Y) })
	s.set("hypot", math.Hypot)
	s.set("apply", func(f func(...int) (int, error)) (int, error) { return f(1, 2, 3) })
	s.set("optional", func(n *int) bool { return n == nil })
	s.expect(`return table.concat({join("-", 1, 2.0)}) .. join("+")`, "-[1 2]2+[]")
	s.expect(`return length{X = 3, Y = 4} + hypot(3, 4, "extra") + apply(math.max)`, "13.0")
	s.expect(`return optional() and not optional(1)`, "true")
	for source, message := range map[string]string{
		`join()`:                          "#1 to 'join' (string expected, got no value)",
		`join("", 1, 256)`:                "#3 to 'join' (256 is out of range for uint8)",
		`length{X = "3"}`:                 "#1 to 'length' (X: number expected, got string)",
		`hypot(1, "2")`:                   "#2 to 'hypot' (number expected, got string)",
		`apply(function() return {} end)`: "result 1: number expected, got table",
	} {
		s.fails(source, message)
	}
	if err := s.run(`return print`).Decode(new(func())); err == nil {
		t.Error("a function was decoded with nowhere to report its errors")
	}
}

func TestBoundPointers(t *testing.T) {
	s, u := open(t, luajitgo.Options{}), &unit{Name: "a", Secret: "s", hidden: 1}
	s.set("u", u)
	s.expect(`return u.ID or u.Secret or u.hidden or u.Friend or u.nothing`, "nil")
	s.run(`u.ID, u.name, u.At.X, u.Friend, u.Timeout, u.Data = 7, "b", 1, u, 5, "xy"
		assert(u:Move(1, 2):Move(0, 1) == u and u.Friend.Friend == u and ({[u] = true})[u.Friend])
		for i = 1, 3 do table.insert(u.Path, {X = i}) end
		u.Path[1].Y = 9
		u.Path[#u.Path] = nil
		u.Stock.b, u.Stock.a, u.Stock.c = 2, 1, 3
		u.Stock.c = nil`)
	want := &unit{&Meta{7}, "b", "s", point{2, 3}, []point{{1, 9}, {2, 0}}, map[string]int{"a": 1, "b": 2}, u, 5, []byte("xy"), 1}
	if !reflect.DeepEqual(u, want) {
		t.Errorf("got %#v", u)
	}
	s.expect(`local out = {tostring(u), #u.Stock, u.Data}
		for k, v in pairs(u.Stock) do out[#out + 1] = k .. v end
		for i, p in ipairs(u.Path) do out[#out + 1] = i .. ":" .. p.X end
		for k, v in pairs(u.At) do out[#out + 1] = k .. v end
		return table.concat(out, " ")`, "unit b 2 xy a1 b2 1:1.0 2:2.0 X2.0 Y3.0")
	for source, message := range map[string]string{
		`u.Secret = ""`:    "no field or element 'Secret'",
		`u.Path[5] = {}`:   "no field or element '5'",
		`u.At = {Y = {}}`:  "At.Y: number expected, got table",
		`u.Stock[1] = 1`:   "as a key, string expected",
		`u.Move(1, 2)`:     "call methods with ':'",
		`u.Move(u.At)`:     "got *luajitgo_test.point",
		`u.Move(io.stdin)`: "got FILE*",
	} {
		s.fails(source, message)
	}
	var back *unit
	if check(s.run(`return u`).Decode(&back)); back != u || !reflect.DeepEqual(u, want) {
		t.Errorf("got %#v", back)
	}

	s.set("epoch", time.Unix(0, 0).UTC())
	s.expect(`return epoch:AddDate(1, 0, 0):Sub(epoch) // 3600e9`, "8760.0")
}

func TestEmbeddedFieldsKeepTheirPlace(t *testing.T) {
	type Login struct{ Password string }
	type Account struct {
		Login `lua:"-"`
		Title string `lua:"name"`
	}
	type user struct {
		Name string `lua:"name"`
		*Account
		Login int
	}
	s, u := open(t, luajitgo.Options{}), user{"outer", &Account{Login{"secret"}, "inner"}, 3}
	for _, value := range []any{u, &u} {
		s.set("u", value)
		s.expect(`local out = tostring(u.Password) .. " " .. u.name
			for k, v in pairs(u) do out = out .. " " .. k .. "=" .. v end
			return out`, "nil outer name=outer Login=3")
	}
}

func TestBoundMapHasOnlyKeysThatLuaHas(t *testing.T) {
	s, m := open(t, luajitgo.Options{}), map[any]int{"a": 1, nil: 2, (*unit)(nil): 4}
	s.set("m", &m)
	s.fails(`m[nil] = 8`, "the key is nil or NaN")
	s.fails(`m[0/0] = 8`, "the key is nil or NaN")
	s.expect(`local sum = 0 for _, v in pairs(m) do sum = sum + v end return sum`, "1")
}

func TestWholeNumberIsOneKeyOfABoundMap(t *testing.T) {
	for _, dialect := range []luajitgo.Dialect{luajitgo.Lua54, luajitgo.Lua51} {
		s, m := open(t, luajitgo.Options{Dialect: dialect}), map[any]string{1: "a", 2.0: "b", 2.5: "c"}
		s.set("m", &m)
		s.expect(`m[3.0], m[1] = "d", m[1] .. "!" return m[1.0] .. m[2] .. m[2.5] .. m[3]`, "a!bcd")
		if want := (map[any]string{1: "a!", 2.0: "b", 2.5: "c", int64(3): "d"}); !reflect.DeepEqual(m, want) {
			t.Errorf("got %#v", m)
		}
	}
}

func TestBoundValueIsLetGo(t *testing.T) {
	s, u := open(t, luajitgo.Options{}), new(unit)
	pointer := weak.Make(u)
	s.set("u", u)
	s.run(`u:Move(1, 1) u = nil`)
	check(s.Collect(t.Context()))
	if runtime.GC(); pointer.Value() != nil {
		t.Error("the state still holds the Go value")
	}
}

func TestCopies(t *testing.T) {
	s := open(t, luajitgo.Options{})
	in := map[string]any{"list": []any{int64(1), 2.5, "three", true}, "empty": map[string]any{}, "mixed": map[any]any{int64(5): "a", "k": false}}
	var out any
	if check(must(s.ValueOf(in)).Decode(&out)); !reflect.DeepEqual(out, in) {
		t.Errorf("got %#v", out)
	}
	s.set("m", map[string]point{"c": {}, "a": {X: 1}, "b": {}})
	s.expect(`local keys = "" for k in pairs(m) do keys = keys .. k end return keys .. m.a.X .. type(m.a)`, "abc1.0table")

	in["self"] = in
	if _, err := s.ValueOf(in); err == nil || !strings.Contains(err.Error(), "cyclic") {
		t.Errorf("got %v", err)
	}
	for source, target := range map[string]any{
		`local t = {} t[1] = t return t`:     new(any),
		`local t = {} t.Friend = t return t`: new(unit),
		`return {[{}] = 1}`:                  new(any),
		`return {1, nil, 3}`:                 new([]any),
		`return {a = 1}`:                     new([]int),
		`return {1, 2}`:                      new([3]int),
		`return -1`:                          new(uint),
		`return 1`:                           new(string),
		`return "1"`:                         new(int),
		`return nil`:                         new(bool),
		`return {}`:                          new(*luajitgo.Function),
		`return {X = 1}`:                     point{},
		`return setmetatable({}, {__index = {1}}), false`: new(error),
	} {
		if err := s.run(source).Decode(target); err == nil || errors.Is(err, luajitgo.ErrClosed) {
			t.Errorf("%s went into %T: %v", source, target, err)
		}
	}
}

// These tables are small in Lua, and astronomical if every path is followed.
func TestDecodeSharesWhatLuaShares(t *testing.T) {
	s := open(t, luajitgo.Options{})
	var tree any
	check(s.run(`local t = {"leaf"} for i = 1, 80 do t = {t, t} end return t`).Decode(&tree))
	for range 80 {
		tree = tree.([]any)[1]
	}
	var texts []string
	check(s.run(`local s, t = ("x"):rep(1 << 20), {} for i = 1, 100000 do t[i] = s end return t`).Decode(&texts))
	if tree.([]any)[0] != "leaf" || len(texts) != 100000 || len(texts[99999]) != 1<<20 {
		t.Error("wrong contents")
	}
}

func TestDecodeKeepsEachTargetsDefaults(t *testing.T) {
	s := open(t, luajitgo.Options{})
	line := struct{ From, To, Via *point }{From: &point{1, 2}, To: &point{3, 4}}
	check(s.run(`local p = {X = 9} return {From = p, To = p, Via = p}`).Decode(&line))
	if got := [...]point{*line.From, *line.To, *line.Via}; got != [...]point{{9, 2}, {9, 4}, {9, 0}} {
		t.Errorf("got %v", got)
	}
}

func TestSharedPartsConvertInBoundedTime(t *testing.T) {
	type pair struct{ A, B any }
	doubles := map[string]func(any) any{
		"slice":  func(x any) any { return []any{x, x} },
		"array":  func(x any) any { return [2]any{x, x} },
		"map":    func(x any) any { return map[string]any{"A": x, "B": x} },
		"struct": func(x any) any { return pair{x, x} },
	}
	for name, double := range doubles {
		s := open(t, luajitgo.Options{MaxMemory: 32 << 20})
		var x any = "leaf"
		for range 100 {
			x = double(x)
		}
		s.set("x", x)
		if got := s.run(`for i = 1, 100 do x = i % 3 == 0 and (x[1] or x.A) or x[2] or x.B end return x`); got.String() != "leaf" {
			t.Errorf("%s: found %v", name, got)
		}
	}
}

func TestSharedPartsOfASmallValueAreCopied(t *testing.T) {
	s := open(t, luajitgo.Options{})
	row := []int{0}
	plane := [][]int{row, row}
	s.set("grid", [][][]int{plane, plane})
	if got := s.run(`grid[1][1][1] = 1 return grid[1][2][1] + grid[2][1][1]`); got.String() != "0" {
		t.Errorf("a change shows in the other copies: %v", got)
	}
}
