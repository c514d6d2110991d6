package luajitgo

import (
	"reflect"

	"github.com/luajitgo/luajitgo/gcrt"
)

// directFunc adapts, without reflection, the signatures that scripts call in
// their inner loops.
func directFunc(x any) (fn Func, ok bool) {
	switch f := x.(type) {
	case Func:
		fn = f
	case func(Call) error:
		fn = f
	case func():
		fn = func(Call) error { f(); return nil }
	default:
		for _, adapt := range [...]func(any) Func{numericFunc[float64], numericFunc[int], numericFunc[int64]} {
			if fn = adapt(x); fn != nil {
				break
			}
		}
	}
	return fn, fn != nil && !reflect.ValueOf(x).IsNil()
}

// numeric is a type of which every Lua number of one kind is a value.
type numeric interface{ float64 | int | int64 }

// numericFunc adapts a function of up to three Ts and at most one result, a T.
func numericFunc[T numeric](x any) Func {
	switch f := x.(type) {
	case func(T):
		return func(c Call) error { f(numericArg[T](c, 1)); return nil }
	case func(T, T):
		return func(c Call) error { f(numericArg[T](c, 1), numericArg[T](c, 2)); return nil }
	case func(T, T, T):
		return func(c Call) error { f(numericArg[T](c, 1), numericArg[T](c, 2), numericArg[T](c, 3)); return nil }
	case func() T:
		return func(c Call) error { return c.Return(numericValue(f())) }
	case func(T) T:
		return func(c Call) error { return c.Return(numericValue(f(numericArg[T](c, 1)))) }
	case func(T, T) T:
		return func(c Call) error { return c.Return(numericValue(f(numericArg[T](c, 1), numericArg[T](c, 2)))) }
	case func(T, T, T) T:
		return func(c Call) error {
			return c.Return(numericValue(f(numericArg[T](c, 1), numericArg[T](c, 2), numericArg[T](c, 3))))
		}
	}
	return nil
}

// isFloat tells the types apart by a division that the compiler folds.
func isFloat[T numeric]() bool { return T(1)/2 != 0 }

func numericValue[T numeric](n T) Value {
	if isFloat[T]() {
		return Float(float64(n))
	}
	return Int(int64(n))
}

func numericArg[T numeric](c Call, i int) T {
	if c.has(i) {
		switch v := c.s.m.PresentArg(i); {
		case v.Tag == gcrt.TagInt:
			return T(v.Int())
		case v.Tag == gcrt.TagFloat && (isFloat[T]() || v.Float() == float64(int32(v.Float()))):
			return T(v.Float())
		}
	}
	// The rest gets the conversions and the errors of any other function.
	slow := new(T)
	c.Decode(i, slow)
	return *slow
}
