package luajitgo

import (
	"context"
	"fmt"
	"reflect"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/host"
	"github.com/luajitgo/luajitgo/internal/regcall"
	"github.com/luajitgo/luajitgo/interp"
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

// decodeParameter is decode for the parameter of a typed function. As with Lua's
// own functions, a string takes a number.
func (c Call) decodeParameter(i int, to reflect.Value) {
	if to.Kind() == reflect.String && c.arg(i).IsNumber() {
		to.SetString(string(c.s.m.AppendNumber(nil, c.arg(i))))
	} else {
		c.decode(i, to)
	}
}

// A signature is a function type, without its context and error.
type signature struct {
	reflect.Type
	// context is the index of that parameter, or -1.
	context int
	// numOut counts the results without the error, and numAll with it.
	numOut, numAll int
}

// signatureOf finds the context first, or for a class's member after the receiver.
func signatureOf(t reflect.Type, isMember bool) signature {
	sig := signature{Type: t, context: -1, numOut: t.NumOut(), numAll: t.NumOut()}
	isContext := func(i int) bool { return i < t.NumIn() && t.In(i) == reflect.TypeFor[context.Context]() }
	if isContext(0) {
		sig.context = 0
	} else if isMember && isContext(1) {
		sig.context = 1
	}
	if sig.numOut > 0 && t.Out(sig.numOut-1) == reflect.TypeFor[error]() {
		sig.numOut--
	}
	return sig
}

// numArgs counts the parameters that scripts pass, a variadic one as one.
func (sig signature) numArgs() int {
	if sig.context >= 0 {
		return sig.NumIn() - 1
	}
	return sig.NumIn()
}

// argType returns the type of one of those, from zero.
func (sig signature) argType(i int) reflect.Type {
	if sig.context >= 0 && i >= sig.context {
		i++
	}
	return sig.In(i)
}

// asFunc returns x if it is a Func, by its name or by its form.
func asFunc(x any) (fn Func, ok bool) {
	switch f := x.(type) {
	case Func:
		fn = f
	case func(Call) error:
		fn = f
	}
	return fn, fn != nil
}

// A boundFunc is a typed Go function that scripts can call.
type boundFunc struct {
	interp.DirectFunc
	s     *State
	value reflect.Value
	code  regcall.Func
	plan  *callPlan
	use   funcUse
	// owner is the class of a member.
	owner *class
}

// funcUse is how a function is bound.
type funcUse struct{ isMember, isMethod, readOnlyResults bool }

func (s *State) newBoundFunction(x reflect.Value, use funcUse, owner *class) gcrt.Value {
	f := &boundFunc{s: s, value: x, code: regcall.FuncOf(x.Interface()), plan: s.planOf(x.Type(), use), use: use, owner: owner}
	f.Host = f
	return s.m.NewFunction(f.call, interp.BuiltinBound, s.m.NewUserdata(&f.DirectFunc, 0).Value())
}

// callSlowly is for the first call, and for those that the plan does not cover.
func (f *boundFunc) callSlowly(m *interp.Machine) int {
	if !f.plan.drawn {
		host.Attempt(func() { f.s.draw(f.plan) })
	}
	if f.Plan == nil && f.plan.direct && !f.use.readOnlyResults {
		f.Plan = &f.plan.Plan
		if f.plan.short {
			f.Short = f.code.Short()
		}
		return f.call(m)
	}
	return f.callByReflection(m)
}

func (f *boundFunc) callByReflection(m *interp.Machine) int {
	if f.use.isMethod && m.Arg(1).Tag != gcrt.TagUserdata {
		m.ArgError(1, f.owner.name()+" expected; call methods with ':'")
	}
	return f.s.runFunc(f.invoke)
}

// invoke drops extra arguments, as Lua does.
func (f *boundFunc) invoke(c Call) error {
	sig := f.plan.signature
	in := make([]reflect.Value, 0, 8)
	for arg := 1; ; arg++ {
		if len(in) == sig.context {
			in = append(in, reflect.ValueOf(c.Context()))
		}
		var t reflect.Type
		if last := sig.NumIn() - 1; len(in) < last || len(in) == last && !sig.IsVariadic() {
			t = sig.In(len(in))
		} else if sig.IsVariadic() && arg <= c.args {
			t = sig.In(last).Elem()
		} else {
			break
		}
		in = append(in, reflect.New(t).Elem())
		c.decodeParameter(arg, in[len(in)-1])
	}
	out := f.value.Call(in)
	if len(out) > sig.numOut && !out[sig.numOut].IsNil() {
		return out[sig.numOut].Interface().(error)
	}
	for _, result := range out[:sig.numOut] {
		if err := c.s.pushEncoded(result, f.use.readOnlyResults); err != nil {
			return err
		}
	}
	return nil
}

// decode makes a Go function that calls f.
func (f *Function) decode(to reflect.Value) error {
	sig := signatureOf(to.Type(), false)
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
	if sig.context == 0 && !in[0].IsNil() {
		ctx = in[0].Interface().(context.Context)
	}
	if in = in[sig.context+1:]; sig.IsVariadic() {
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
		if err := s.pushEncoded(arg, false); err != nil {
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
