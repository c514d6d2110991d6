package luajitgo_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"strings"
	"sync"
	"testing/fstest"
	"time"

	"github.com/luajitgo/luajitgo"
)

// must keeps the examples short.
func must[T any](v T, err error) T {
	check(err)
	return v
}

func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}

func Example() {
	ctx := context.Background()
	lua := must(luajitgo.New(luajitgo.Options{}))
	defer lua.Close(ctx)

	check(lua.Globals().Set("shout", strings.ToUpper))
	must(lua.Run(ctx, "hello.lua", `
		function greet(name) return shout("hello, " .. name) end`))

	greet := lua.Globals().Get("greet").Function()
	fmt.Println(must(greet.Call(ctx, luajitgo.String("world"))))
	// Output: HELLO, WORLD
}

// A rule is compiled once. Each worker loads it into a state of its own, and
// calls it for each request as a typed Go function.
func Example_ruleEngine() {
	type Order struct {
		Country string  `lua:"country"`
		Total   float64 `lua:"total"`
	}
	rule := must(luajitgo.Compile("shipping.lua", `
		return function(order)
			if order.total >= 100 then return 0 end
			return order.country == "NZ" and 5 or 20
		end`, luajitgo.Lua54))

	ctx := context.Background()
	orders := []Order{{"NZ", 30}, {"BR", 30}, {"BR", 120}}
	prices := make([]int, len(orders))
	var workers sync.WaitGroup
	for i, order := range orders {
		workers.Go(func() {
			lua := must(luajitgo.New(luajitgo.Options{Sandbox: true, MaxSteps: 10_000}))
			defer lua.Close(ctx)
			var shipping func(context.Context, Order) (int, error)
			check(must(must(lua.Load(rule, nil)).Call(ctx)).Decode(&shipping))
			prices[i] = must(shipping(ctx, order))
		})
	}
	workers.Wait()
	fmt.Println(prices)
	// Output: [5 20 0]
}

// A host for plug-ins that it does not trust combines the sandbox with limits.
func Example_sandbox() {
	lua := must(luajitgo.New(luajitgo.Options{Sandbox: true, MaxMemory: 8 << 20}))
	defer lua.Close(context.Background())

	for _, plugin := range []string{
		`return io.open("secrets")`,
		`string.upper = print`,
		`return ("x"):rep(1e9)`,
		`while true do pcall(function() while true do end end) end`,
		`return "still working"`,
	} {
		ctx, cancel := context.WithTimeout(context.Background(), 250*time.Millisecond)
		if v, err := lua.Run(ctx, "plugin", plugin); err != nil {
			fmt.Println(err)
		} else {
			fmt.Println(v)
		}
		cancel()
	}
	// Output:
	// plugin:1: attempt to index a nil value (global 'io')
	// plugin:1: attempt to modify a read-only library
	// not enough memory
	// time limit exceeded
	// still working
}

func ExampleState_NewEnv() {
	ctx := context.Background()
	lua := must(luajitgo.New(luajitgo.Options{}))
	defer lua.Close(ctx)

	script := must(luajitgo.Compile("monster.lua", `
		health = 10
		function hit(damage) health = math.max(0, health - damage) end`, luajitgo.Lua54))
	orc, troll := must(lua.NewEnv()), must(lua.NewEnv())
	must(must(lua.Load(script, orc)).Call(ctx))
	must(must(lua.Load(script, troll)).Call(ctx))

	must(orc.Get("hit").Function().Call(ctx, luajitgo.Int(3)))
	fmt.Println(orc.Get("health"), troll.Get("health"), lua.Globals().Get("health"))
	// Output: 7 10 nil
}

type Account struct {
	Owner   string
	Balance int
	Log     []string
}

var ErrOverdrawn = errors.New("not enough money")

func (a *Account) Withdraw(amount int) error {
	if amount > a.Balance {
		return ErrOverdrawn
	}
	a.Balance -= amount
	return nil
}

// A pointer is bound, so the script works on the Go value itself.
func ExampleState_ValueOf() {
	ctx := context.Background()
	lua := must(luajitgo.New(luajitgo.Options{}))
	defer lua.Close(ctx)

	account := &Account{Owner: "shop", Balance: 50}
	check(lua.Globals().Set("account", must(lua.ValueOf(account))))
	_, err := lua.Run(ctx, "spend.lua", `
		while true do
			account:Withdraw(20)
			table.insert(account.Log, account.Balance .. " left")
		end`)
	fmt.Println(account.Balance, account.Log)
	fmt.Println(err, errors.Is(err, ErrOverdrawn))
	// Output:
	// 10 [30 left 10 left]
	// spend.lua:3: not enough money true
}

func ExampleValue_Decode() {
	ctx := context.Background()
	lua := must(luajitgo.New(luajitgo.Options{}))
	defer lua.Close(ctx)

	config := struct {
		Name    string   `lua:"name"`
		Ports   []uint16 `lua:"ports"`
		Retries int      `lua:"retries"`
	}{Retries: 3}
	check(must(lua.Run(ctx, "good.lua", `return {name = "api", ports = {80, 443}}`)).Decode(&config))
	fmt.Println(config)
	fmt.Println(must(lua.Run(ctx, "bad.lua", `return {ports = {80, 1e5}}`)).Decode(&config))
	// Output:
	// {api [80 443] 3}
	// luajitgo: cannot decode: ports[2]: 100000 is out of range for uint16
}

func ExampleCoroutine() {
	ctx := context.Background()
	lua := must(luajitgo.New(luajitgo.Options{}))
	defer lua.Close(ctx)

	check(lua.Globals().Set("ask", func(c luajitgo.Call) error { return c.Yield(c.Arg(1)) }))
	dialogue := must(lua.Run(ctx, "guard.lua", `
		return function()
			local name = ask("Who goes there?")
			return "Pass, " .. name .. "."
		end`))

	co := must(dialogue.Function().NewCoroutine())
	fmt.Println(must(co.Resume(ctx)), co.Done())
	fmt.Println(must(co.Resume(ctx, luajitgo.String("friend"))), co.Done())
	// Output:
	// Who goes there? false
	// Pass, friend. true
}

func ExampleState_Reload() {
	ctx := context.Background()
	files := fstest.MapFS{"prices.lua": {Data: []byte(`return {apple = 3}`)}}
	lua := must(luajitgo.New(luajitgo.Options{Modules: files}))
	defer lua.Close(ctx)

	quote := must(lua.Run(ctx, "shop.lua", `
		local prices = require "prices"
		return function() return prices.apple end`)).Function()
	fmt.Println(must(quote.Call(ctx)))

	files["prices.lua"].Data = []byte(`return {apple = 4}`)
	must(lua.Reload(ctx, "prices"))
	fmt.Println(must(quote.Call(ctx)))
	// Output:
	// 3
	// 4
}

func ExampleError() {
	ctx := context.Background()
	lua := must(luajitgo.New(luajitgo.Options{}))
	defer lua.Close(ctx)

	_, err := lua.Run(ctx, "api.lua", "local function deny()\n error{status = 403}\n end\n deny()")
	if e, ok := errors.AsType[*luajitgo.Error](err); ok {
		fmt.Println(e.Source, e.Line, e.Value.Table().Get("status"))
		fmt.Println(e.Traceback)
	}
	// Output:
	// api.lua 2 403
	// stack traceback:
	// 	[C]: in function 'error'
	// 	api.lua:2: in local 'deny'
	// 	api.lua:4: in main chunk
}

func ExampleDefine() {
	type vec struct{ X, Y float64 }
	lua := must(luajitgo.New(luajitgo.Options{Sandbox: true}))
	defer lua.Close(context.Background())
	check(luajitgo.Define[vec](lua, luajitgo.Class{
		Name:    "Vec",
		Getters: map[string]any{"length": func(v vec) float64 { return math.Hypot(v.X, v.Y) }},
		Metamethods: map[string]any{
			"__add":      func(a, b vec) vec { return vec{a.X + b.X, a.Y + b.Y} },
			"__tostring": func(v vec) string { return fmt.Sprintf("(%g, %g)", v.X, v.Y) },
		},
	}))
	check(lua.Globals().Set("vec", func(x, y float64) vec { return vec{x, y} }))
	check(lua.Globals().Set("gravity", luajitgo.ReadOnly(&vec{0, -10})))
	must(lua.Run(context.Background(), "=demo", `
		local v = vec(3, 14) + gravity
		print(v, v.length, v == vec(3, 4))
		print(pcall(function() gravity.Y = 0 end))`))
	// Output:
	// (3, 4)	5.0	true
	// false	demo:4: cannot assign to Vec: it is read-only
}
