package luajitgo

import (
	"context"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/host"
	"github.com/luajitgo/luajitgo/interp"
)

// A Function is a Lua function, or a Go function that a state can call. Two
// pointers are equal if the functions are the same.
type Function ref

// Value returns f as a Value.
func (f *Function) Value() Value { return (*ref)(f).asValue() }

func (f *Function) object() gcrt.Value { return f.anchor.Object }

// Call calls f and returns its first result. It allocates only for a result
// that is a string or an object new to Go.
//
// The call ends early if ctx does. Whatever the script did to fail, the error
// is an [*Error] and the state stays usable.
func (f *Function) Call(ctx context.Context, args ...Value) (Value, error) {
	// This is enter, call and leave for an outermost call in which they would
	// have nothing to arrange, and nothing could panic.
	if f == nil || f.s == nil || f.s.host.Depth != 0 || f.s.closed || f.s.maxSteps != 0 || f.s.m.Interrupts() != 0 {
		return f.call(ctx, args)
	}
	s := f.s
	if done := ctx.Done(); done != nil && (done != s.watcher.done || ctx.Err() != nil) {
		return f.call(ctx, args)
	}
	slots, ok := s.m.OpenCall(f.object(), s.natives[nativeHandler], len(args))
	if !ok {
		return f.call(ctx, args)
	}
	for i := range slots {
		arg := &args[i]
		if arg.tag >= gcrt.TagString && (arg.tag == gcrt.TagString || (*ref)(arg.pointer).s != s) {
			s.m.DropCall()
			return f.call(ctx, args)
		}
		if slots[i].Bits, slots[i].Tag = arg.bits, arg.tag; s.m.DualNumbers {
			slots[i].Set(s.m.Admit(arg.raw()))
		}
	}
	s.outer, s.host.Depth, s.busy = ctx, 1, true
	result, status := s.m.RunCall()
	if status != interp.OK || result.Tag > gcrt.TagLight || s.halted != nil {
		return s.finishCall(result, status)
	}
	s.host.Depth, s.busy = 0, false
	s.endOutermost()
	return plain(s.normalizeNumber(result)), nil
}

// finishCall ends Call's short path, when there is more to do after all.
func (s *State) finishCall(v gcrt.Value, status interp.Status) (result Value, err error) {
	defer s.leave(entry{Entry: host.Entry{Size: s.m.Size()}}, &err)
	s.m.Push(v)
	if status != interp.OK || s.halted != nil {
		return Value{}, s.failure(status, v)
	}
	if s.host.UnderPressure() {
		s.host.RelievePressure()
	}
	return s.lift(v), nil
}

func (f *Function) call(ctx context.Context, args []Value) (result Value, err error) {
	s, err := (*ref)(f).callable(ctx, "Function")
	if err != nil {
		return Value{}, err
	}
	defer s.leave(s.enter(ctx), &err)
	s.m.Push(f.object())
	if err := s.call(args, 0, 1); err != nil {
		return Value{}, err
	}
	return s.lift(s.m.Pop()), nil
}

// CallAll is [Function.Call] for all the results, which it appends to dst.
func (f *Function) CallAll(ctx context.Context, dst []Value, args ...Value) (results []Value, err error) {
	s, err := (*ref)(f).callable(ctx, "Function")
	if err != nil {
		return dst, err
	}
	saved := s.enter(ctx)
	defer s.leave(saved, &err)
	s.m.Push(f.object())
	if err := s.call(args, 0, interp.AllResults); err != nil {
		return dst, err
	}
	return s.appendLifted(dst, s.m.Values()[saved.Size:]), nil
}

func (s *State) appendLifted(dst []Value, values []gcrt.Value) []Value {
	for _, v := range values {
		dst = append(dst, s.lift(v))
	}
	return dst
}

// callable is state for a method that is about to run Lua code.
func (r *ref) callable(ctx context.Context, typeName string) (*State, error) {
	s, err := r.state(typeName)
	if err != nil {
		return nil, err
	}
	return s, s.checkCanCall(ctx)
}

// call pushes args, and calls the function below them and the pushed values
// that are there already. It must come between enter and leave.
func (s *State) call(args []Value, pushed, results int) error {
	m := s.m
	if len(args) > 8 && !m.HasRoom(int64(len(args))+gcrt.StackSpare) {
		return tooManyArguments()
	}
	for i := range args {
		if args[i].tag < gcrt.TagString {
			m.Push(m.Admit(args[i].raw()))
		} else if err := s.pushObject(args[i]); err != nil {
			return err
		}
	}
	if status := m.PCall(pushed+len(args), results, s.natives[nativeHandler]); status != interp.OK {
		return s.failure(status, m.Arg(m.Size()))
	}
	return nil
}

func tooManyArguments() error { return &Error{Message: "stack overflow (too many arguments)"} }

// pushObject pushes a string or an object. It may collect.
func (s *State) pushObject(v Value) error {
	if v.tag == gcrt.TagString && !s.m.Fits(int64(v.bits)) {
		s.host.Reclaim()
	}
	raw, err := s.lower(v)
	s.m.Push(raw)
	return err
}
