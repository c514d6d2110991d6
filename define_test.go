package luajitgo_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/luajitgo/luajitgo"
)

type account struct {
	ID      int
	Owner   *unit
	Balance float64
	Limits  map[string][]int
	Notify  func()
	closed  bool
}

func (a *account) Deposit(x float64) { a.Balance += x }
func (a *account) Wipe()             { a.Balance = 0 }
func (a *account) Holder() *unit     { return a.Owner }

func defineAccount(s state) {
	check(luajitgo.Define[account](s.State, luajitgo.Class{
		Name:    "Account",
		Methods: map[string]any{"deposit": (*account).Deposit, "holder": (*account).Holder},
		Getters: map[string]any{
			"cents":  func(a *account) int { return int(100 * a.Balance) },
			"closed": func(a *account) bool { return a.closed },
		},
		Setters:         map[string]any{"cents": func(a *account, n int) { a.Balance = float64(n) / 100 }},
		ReadOnlyFields:  []string{"ID", "Limits", "Notify"},
		ReadOnlyMethods: []string{"holder", "__tostring"},
		Metamethods: map[string]any{
			"__tostring": func(a *account) string { return fmt.Sprint("account ", a.ID) },
			"__call":     func(a *account, x float64) float64 { return a.Balance * x },
			"__close":    func(a *account) { a.closed = true },
			"__lt":       func(a, b *account) bool { return a.Balance < b.Balance },
			"__index":    func(_ *account, key string) string { return "no " + key },
			"__newindex": func(_ *account, key string) error { return errors.New("unknown " + key) },
		},
	}))
	check(luajitgo.Define[point](s.State, luajitgo.Class{Name: "Point", Metamethods: map[string]any{
		"__add": func(a, b point) point { return point{a.X + b.X, a.Y + b.Y} },
		"__unm": func(a point) point { return point{-a.X, -a.Y} },
		"__mul": s.run(`return function(a, b) return type(a) .. "*" .. type(b) end`).Function(),
	}}))
}

func TestDefinedTypes(t *testing.T) {
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		s, a := open(t, opts), &account{ID: 7, Limits: map[string][]int{"day": {1}}, Notify: func() {}}
		defineAccount(s)
		s.set("a", a)
		s.set("p", point{1, 2})
		if got, want := s.hot(`a:deposit(0.5) or a.cents, a(2), a, a.Wipe, (-(p + p)).Y, 2 * p, a < a`), "10000 200.0 account 7 no Wipe -4.0 number*userdata false"; got != want {
			t.Errorf("got %s\nwant %s", got, want)
		}
		s.expect(`do local _ <close> = a a.cents = 250 a.Notify() end return a.closed and a.Balance`, "2.5")
		for source, message := range map[string]string{
			`for i = 1, 200 do a[i < 200 and "Balance" or "ID"] = 1 end`: "cannot assign to Account: ID is read-only",
			`a.closed = false`:  "closed is read-only",
			`a.Limits.day = {}`: "it is read-only",
			`a.colour = 1`:      "unknown colour",
			`a.deposit(p, 1)`:   "got Point",
			`a.deposit(1)`:      "Account expected; call methods with ':'",
			`return p + 1`:      "expected, got number",
		} {
			s.fails(source, message)
		}
		s.expectCompiled(opts)
	})
}

func TestBadDefinitions(t *testing.T) {
	s, other := open(t, luajitgo.Options{}), open(t, luajitgo.Options{})
	s.set("u", &unit{})
	check(luajitgo.Define[point](s.State, luajitgo.Class{}))
	define := func(c luajitgo.Class) error { return luajitgo.Define[account](s.State, c) }
	for want, err := range map[string]error{
		"has met it already":          luajitgo.Define[unit](s.State, luajitgo.Class{}),
		"defined already":             luajitgo.Define[point](s.State, luajitgo.Class{}),
		"that the pointer points to":  luajitgo.Define[*account](s.State, luajitgo.Class{}),
		"x is not a function":         define(luajitgo.Class{Getters: map[string]any{"x": 1}}),
		"y is not a function":         define(luajitgo.Class{Methods: map[string]any{"y": (*luajitgo.Function)(nil)}}),
		"belongs to another State":    define(luajitgo.Class{Methods: map[string]any{"x": other.run(`return print`).Function()}}),
		"__gc is not a metamethod":    define(luajitgo.Class{Metamethods: map[string]any{"__gc": func() {}}}),
		"scripts see no field closed": define(luajitgo.Class{ReadOnlyFields: []string{"closed"}}),
		"scripts see no method Wipe":  define(luajitgo.Class{Methods: map[string]any{}, ReadOnlyMethods: []string{"Wipe"}}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestReadOnlyViews(t *testing.T) {
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		opts.Sandbox = true
		s := open(t, opts)
		defineAccount(s)
		u := &unit{Meta: &Meta{1}, Name: "u", Path: []point{{1, 2}}, Stock: map[string]int{"a": 1}}
		u.Friend = u
		a := &account{ID: 7, Owner: u, Balance: 1, Limits: map[string][]int{"day": {5}}, Notify: func() {}}
		before := fmt.Sprint(*a, *u, *u.Meta)
		s.set("a", luajitgo.ReadOnly(a))
		s.set("list", luajitgo.ReadOnly([]any{u, map[string]*unit{"u": u}, []*unit{u}}))
		s.set("epoch", luajitgo.ReadOnly(time.Unix(0, 0).UTC()))
		s.set("mine", &account{})
		s.set("rename", func(u *unit) { u.Name = "renamed" })
		s.set("copy", func(u unit) { u.Stock["a"] = 9 })
		s.set("length", func(p point) float64 { return p.X + p.Y })
		if got, want := s.hot(`a, a.cents, a.Owner.Friend.Path[1].Y, a:holder() == a.Owner, length(a.Owner.Path[1]), epoch:Year(), a.Notify == nil, a.Owner.Move == nil`),
			"account 7 100 2.0 true 3.0 1970 true true"; got != want {
			t.Errorf("got %s\nwant %s", got, want)
		}
		for _, source := range []string{
			`a.Balance = 2`, `a.cents = 2`, `a.other = 2`, `a.Owner.ID = 2`, `a.Owner.At.X = 2`, `a.Owner.Path[1].X = 2`, `a.Owner.Path[2] = {}`,
			`table.remove(a.Owner.Path)`, `a.Owner.Stock.a = 2`, `a:holder().name = ""`, `list[1].name = ""`, `list[2].u.name = ""`, `list[3][1].name = ""`,
			`list[1] = nil`, `for _, p in pairs(a.Owner.Path) do p.X = 2 end`, `for k, v in pairs(a.Owner) do if k == "At" then v.X = 2 end end`,
			`mine.deposit(a, 1)`, `mine.holder(a).name = ""`, `rename(a.Owner)`, `copy(a.Owner)`, `mine.Owner = a.Owner`, `local _ <close> = a`,
			`for i = 1, 200 do local x = i < 200 and mine or a x.Balance = i end`,
			`for i = 1, 200 do mine.deposit(i < 200 and mine or a, 1) end`,
		} {
			s.fails(source, "read-only")
		}
		s.run(`a.Limits.day[1] = 2`) // which is a copy
		if after := fmt.Sprint(*a, *u, *u.Meta); after != before {
			t.Errorf("%s\nbecame\n%s", before, after)
		}
		a.Balance = 3
		s.expect(`return a.Balance`, "3.0")
		s.expectCompiled(opts)
	})
}

func TestDefinitionFile(t *testing.T) {
	s := open(t, luajitgo.Options{})
	defineAccount(s)
	s.set("bank", &[]*account{})
	s.set("open", func(_ context.Context, owner string, limits ...int) (*account, bool, error) { return nil, false, nil })
	s.set("raw", add)
	s.set("util", map[string]any{"version": 2, "each": func(func(point) error) {}, "not a name": "x", "sizes": []float64{1}})
	check(s.Preload("my.module", map[string]any{"upper": strings.ToUpper}))
	var got strings.Builder
	check(s.WriteDefinitions(&got))
	const golden = "testdata/definitions.lua"
	if *update {
		check(os.WriteFile(golden, []byte(got.String()), 0o666))
	}
	if want := string(must(os.ReadFile(golden))); got.String() != want {
		t.Errorf("got\n%s", &got)
	}
}

var update = flag.Bool("update", false, "rewrite the golden files")
