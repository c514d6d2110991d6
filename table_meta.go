package luajitgo

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
)

// These three do what a script would, so they may run metamethods. Keys and
// values are converted as by [State.ValueOf].

// Index returns object[key], honouring __index. The object can be of any type
// that a script could index.
func (s *State) Index(ctx context.Context, object Value, key any) (v Value, err error) {
	err = s.operate(ctx, func() { v = s.lift(s.m.Index(s.m.Arg(1), s.m.Arg(2))) }, object, key)
	return v, err
}

// SetIndex does object[key] = value, honouring __newindex.
func (s *State) SetIndex(ctx context.Context, object Value, key, value any) error {
	return s.operate(ctx, func() { s.m.SetIndex(s.m.Arg(1), s.m.Arg(2), s.m.Arg(3)) }, object, key, value)
}

// Len returns #object, honouring __len, which must give an integer.
func (s *State) Len(ctx context.Context, object Value) (n int, err error) {
	err = s.operate(ctx, func() {
		length, ok := plain(s.m.Length(s.m.Arg(1))).Int()
		if n = int(length); !ok || int64(n) != length {
			s.m.Errorf("object length is not an integer")
		}
	}, object)
	return n, err
}

// operate performs an operation that finds its operands on the stack.
func (s *State) operate(ctx context.Context, operation func(), operands ...any) error {
	var refusal error
	err := s.perform(ctx, func() {
		for _, x := range operands {
			if refusal = s.pushEncoded(reflect.ValueOf(x), false); refusal != nil {
				return
			}
		}
		operation()
	})
	if err == nil && refusal != nil && refusal != errForeign {
		return fmt.Errorf("luajitgo: cannot convert an operand: %w", refusal)
	}
	return cmp.Or(err, refusal)
}
