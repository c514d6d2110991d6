package luajitgo

import (
	"context"
	"fmt"
	"reflect"

	"github.com/luajitgo/luajitgo/gcrt"
)

// Decode stores argument i in what target points to, as [Value.Decode] does.
func (c Call) Decode(i int, target any) {
	pointer := reflect.ValueOf(target)
	if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
		panic(fmt.Sprintf("luajitgo: Decode needs a pointer that is not nil, not %T", target))
	}
	c.decode(i, pointer.Elem())
}

func (c Call) decode(i int, to reflect.Value) {
	d := decoder{s: c.s}
	if err := d.decode(c.argForHost(i), to); err != nil {
		if i > c.args {
			err = mismatch("no value", to.Type())
		}
		c.s.m.ArgError(i, err.Error())
	}
}

// A signature is a function type, without its context and error.
type signature struct {
	reflect.Type
	firstIn, numOut int
}

func signatureOf(t reflect.Type) signature {
	sig := signature{Type: t, numOut: t.NumOut()}
	if t.NumIn() > 0 && t.In(0) == reflect.TypeFor[context.Context]() {
		sig.firstIn = 1
	}
	if sig.numOut > 0 && t.Out(sig.numOut-1) == reflect.TypeFor[error]() {
		sig.numOut--
	}
	return sig
}

// funcOf adapts a Go function of any type.
func funcOf(f reflect.Value) Func {
	if fn, ok := directFunc(f.Interface()); ok {
		return fn
	}
	sig := signatureOf(f.Type())
	return func(c Call) error { return c.invoke(f, sig, 1) }
}

// invoke calls f with the arguments from first on. As in Lua, extra ones are dropped.
func (c Call) invoke(f reflect.Value, sig signature, first int) error {
	in := make([]reflect.Value, 0, 8)
	if sig.firstIn == 1 {
		in = append(in, reflect.ValueOf(c.Context()))
	}
	for arg := first; ; arg++ {
		var t reflect.Type
		if last := sig.NumIn() - 1; len(in) < last || len(in) == last && !sig.IsVariadic() {
			t = sig.In(len(in))
		} else if sig.IsVariadic() && arg <= c.args {
			t = sig.In(last).Elem()
		} else {
			break
		}
		in = append(in, reflect.New(t).Elem())
		c.decode(arg, in[len(in)-1])
	}
	out := f.Call(in)
	if len(out) > sig.numOut && !out[sig.numOut].IsNil() {
		return out[sig.numOut].Interface().(error)
	}
	for _, result := range out[:sig.numOut] {
		if err := c.s.pushEncoded(result); err != nil {
			return err
		}
	}
	return nil
}

// decode makes a Go function that calls f.
func (f *Function) decode(to reflect.Value) error {
	sig := signatureOf(to.Type())
	if sig.numOut == sig.NumOut() {
		return fmt.Errorf("%v has no last result of type error, for the script's failures", sig.Type)
	}
	to.Set(reflect.MakeFunc(sig.Type, func(in []reflect.Value) []reflect.Value {
		out := make([]reflect.Value, sig.NumOut())
		for i := range out {
			out[i] = reflect.New(sig.Out(i)).Elem()
		}
		if err := f.callTyped(sig, in, out[:sig.numOut]); err != nil {
			out[sig.numOut].Set(reflect.ValueOf(err))
		}
		return out
	}))
	return nil
}

func (f *Function) callTyped(sig signature, in, out []reflect.Value) (err error) {
	ctx := context.Background()
	if sig.firstIn == 1 && !in[0].IsNil() {
		ctx = in[0].Interface().(context.Context)
	}
	if in = in[sig.firstIn:]; sig.IsVariadic() {
		rest := in[len(in)-1]
		in = in[: len(in)-1 : len(in)-1]
		for i := range rest.Len() {
			in = append(in, rest.Index(i))
		}
	}
	s, err := (*ref)(f).callable(ctx, "Function")
	if err != nil {
		return err
	}
	saved := s.enter(ctx)
	defer s.leave(saved, &err)
	if !s.m.HasRoom(int64(len(in)) + gcrt.StackSpare) {
		return tooManyArguments()
	}
	s.m.Push(f.object())
	for i, arg := range in {
		if err := s.pushEncoded(arg); err != nil {
			return fmt.Errorf("luajitgo: argument %d: %w", i+1, err)
		}
	}
	if err := s.call(nil, len(in), len(out)); err != nil {
		return err
	}
	d := decoder{s: s}
	for i, place := range out {
		if err := d.decode(s.m.Arg(saved.Size+i+1), place); err != nil {
			return fmt.Errorf("luajitgo: result %d: %w", i+1, err)
		}
	}
	return nil
}
