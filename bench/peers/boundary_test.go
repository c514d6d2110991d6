package peers

import (
	"context"
	"testing"

	"github.com/luajitgo/luajitgo"
	gopher "github.com/yuin/gopher-lua"
)

const (
	luaAdd   = `return function(a, b) return a + b end`
	callsAdd = `local add = ... return function(n) local sum = 0.0 for _ = 1, n do sum = add(sum, 1) end return sum end`
)

func open(b *testing.B, opts luajitgo.Options) *luajitgo.State {
	s, err := luajitgo.New(opts)
	if err != nil {
		b.Fatal(err)
	}
	return s
}

// function runs a chunk that returns a function.
func function(b *testing.B, source string, arg any) *luajitgo.Function {
	s := open(b, luajitgo.Options{})
	b.Cleanup(func() { s.Close(context.Background()) })
	chunk, err := luajitgo.Compile("bench", source, luajitgo.Lua54)
	if err != nil {
		b.Fatal(err)
	}
	main, _ := s.Load(chunk, nil)
	v, _ := s.ValueOf(arg)
	if v, err = main.Call(context.Background(), v); err != nil {
		b.Fatal(err)
	}
	return v.Function()
}

func gopherFunction(b *testing.B, source string, arg gopher.LGFunction) (*gopher.LState, gopher.LValue) {
	l := gopher.NewState()
	b.Cleanup(l.Close)
	main, err := l.LoadString(source)
	if err != nil {
		b.Fatal(err)
	}
	l.Push(main)
	l.Push(l.NewFunction(arg))
	l.Call(1, 1)
	return l, l.Get(-1)
}

func expectSum(b *testing.B, sum float64) {
	if sum != float64(b.N) {
		b.Fatalf("%d calls added up to %v", b.N, sum)
	}
}

// Both sides make a protected call, as a host must.
func BenchmarkGoToLua(b *testing.B) {
	under := func(ctx context.Context) func(*testing.B) {
		return func(b *testing.B) {
			add, sum := function(b, luaAdd, nil), 0.0
			b.ResetTimer()
			for range b.N {
				v, err := add.Call(ctx, luajitgo.Float(sum), luajitgo.Float(1))
				if err != nil {
					b.Fatal(err)
				}
				sum, _ = v.Float()
			}
			expectSum(b, sum)
		}
	}
	b.Run("luajitgo", under(context.Background()))
	b.Run("luajitgo-cancellable", under(b.Context()))
	b.Run("gopher-lua", func(b *testing.B) {
		l, add := gopherFunction(b, luaAdd, nil)
		var sum gopher.LNumber
		b.ResetTimer()
		for range b.N {
			if err := l.CallByParam(gopher.P{Fn: add, NRet: 1, Protect: true}, sum, gopher.LNumber(1)); err != nil {
				b.Fatal(err)
			}
			sum = l.Get(-1).(gopher.LNumber)
			l.Pop(1)
		}
		expectSum(b, float64(sum))
	})
}

func BenchmarkLuaToGo(b *testing.B) {
	calling := func(add any) func(*testing.B) {
		return func(b *testing.B) {
			loop := function(b, callsAdd, add)
			b.ResetTimer()
			v, err := loop.Call(context.Background(), luajitgo.Int(int64(b.N)))
			if err != nil {
				b.Fatal(err)
			}
			sum, _ := v.Float()
			expectSum(b, sum)
		}
	}
	b.Run("luajitgo", calling(func(c luajitgo.Call) error { return c.Return(luajitgo.Float(c.Float(1) + c.Float(2))) }))
	b.Run("luajitgo-typed", calling(func(sum float64, n int) float64 { return sum + float64(n) }))
	b.Run("gopher-lua", func(b *testing.B) {
		l, loop := gopherFunction(b, callsAdd, func(l *gopher.LState) int {
			l.Push(l.CheckNumber(1) + l.CheckNumber(2))
			return 1
		})
		b.ResetTimer()
		if err := l.CallByParam(gopher.P{Fn: loop, NRet: 1, Protect: true}, gopher.LNumber(b.N)); err != nil {
			b.Fatal(err)
		}
		expectSum(b, float64(l.Get(-1).(gopher.LNumber)))
	})
}
