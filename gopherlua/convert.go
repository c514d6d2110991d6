package lua

import (
	"fmt"
	"strings"
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/host"
	"github.com/luajitgo/luajitgo/interp"
)

// lift returns an engine value as the host sees it. It does not collect.
func (w *world) lift(v gcrt.Value) LValue {
	switch v.Tag {
	case gcrt.TagInt:
		return w.boxes.integer(v.Int())
	case gcrt.TagFloat:
		return w.boxes.number(v.Float())
	case gcrt.TagString:
		return w.boxes.string(v.Str())
	case gcrt.TagTable:
		return w.liftTable(v)
	case gcrt.TagFalse:
		return LBool(false)
	case gcrt.TagTrue:
		return LBool(true)
	case gcrt.TagClosure, gcrt.TagNative:
		return w.liftFunction(v)
	case gcrt.TagUserdata:
		return w.liftUserData(v)
	case gcrt.TagThread:
		return w.liftThread(v)
	case gcrt.TagLight: // what require puts in package.loaded while a module loads
		return &LUserData{Metatable: LNil, ref: ref{w: w, anchor: host.Anchor{Object: v}}, foreign: true}
	}
	return LNil
}

// lower returns a host's value as the engine holds it. It does not collect, and
// raises an error for a value that cannot enter this state.
func (w *world) lower(v LValue) gcrt.Value {
	switch v := v.(type) {
	case LNumber:
		return interp.Narrowed(float64(v))
	case LString:
		return w.m.NewString(string(v)).Value()
	case *LTable:
		return w.lowerTable(v)
	case LBool:
		return gcrt.Bool(bool(v))
	case *LNilType, nil:
		return gcrt.Nil
	case *LFunction:
		return w.lowerFunction(v)
	case *LUserData:
		return w.lowerUserData(v)
	case *LState:
		if v == nil {
			return gcrt.Nil
		}
		w.mustOwn(&v.ref, LTThread)
		return v.raw()
	case LChannel:
		return w.lowerChannel(v)
	}
	panic(w.refusal(fmt.Sprintf("a %T cannot enter a state: wrap it in an LUserData", v)))
}

func (w *world) mustOwn(r *ref, kind LValueType) {
	if r.w != w {
		panic(w.refusal("this " + kind.String() + " belongs to another LState: make a copy of it for each"))
	}
}

func (w *world) refusal(message string) *ApiError {
	return w.main.newError(LString(message))
}

// boxes puts numbers and strings in interfaces, with few allocations.
type boxes struct {
	// numbers[used:] are yet to be handed out. Each is written once.
	numbers *[numbersPerSlab]LNumber
	used    uint8
	// strings has recent short strings, by hash.
	strings *[cachedStrings]LValue
}

const (
	numbersPerSlab = 256 // at which used wraps
	cachedStrings  = 256
)

// interfaceWords is Go's layout of an interface that holds a non-pointer.
type interfaceWords struct{ methods, value unsafe.Pointer }

// boxed returns an interface that holds *n, which must never change.
func boxed(n *LNumber) LValue {
	var v LValue = LNumber(0)
	(*interfaceWords)(unsafe.Pointer(&v)).value = unsafe.Pointer(n)
	return v
}

// smallIntegers are the commonest numbers, which every state shares.
var smallIntegers = func() (all [1024]LNumber) {
	for i := range all {
		all[i] = LNumber(i)
	}
	return all
}()

func (b *boxes) integer(i int64) LValue {
	if uint64(i) < uint64(len(smallIntegers)) {
		return boxed(&smallIntegers[i])
	}
	return b.number(float64(i))
}

// number is small enough to be inlined.
func (b *boxes) number(f float64) LValue {
	if b.used == 0 {
		b.numbers = new([numbersPerSlab]LNumber)
	}
	n := &b.numbers[b.used]
	*n, b.used = LNumber(f), b.used+1
	return boxed(n)
}

func (b *boxes) string(s *gcrt.String) LValue {
	if !s.IsShort() {
		return LString(strings.Clone(s.View()))
	}
	if b.strings == nil {
		b.strings = new([cachedStrings]LValue)
	}
	recent := &b.strings[s.Hash()%cachedStrings]
	if text, ok := (*recent).(LString); !ok || string(text) != s.View() {
		*recent = LString(strings.Clone(s.View()))
	}
	return *recent
}
