//go:build cgo && unix

package goside

import (
	"math"
	"reflect"
	"sync"
	"unsafe"

	"github.com/luajitgo/luajitgo/capi/internal/cside"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/host"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/interp"
)

// This file serves the stack, and the making and converting of values.

func (s *state) makeRoom(slots int) {
	m := s.m
	if !m.HasRoom(int64(slots)) {
		size := m.Size()
		m.SetSize(size + slots) // raises the overflow, unless that is being handled
		m.SetSize(size)
	}
}

// checkStack is OpCheckStack, for a count of slots. It answers whether they are there.
func (s *state) checkStack(r *request) { host.Attempt(func() { r.answer(s.m.HasRoom(r.args[0])) }) }

// growStack is OpGrowStack, for a count of slots.
func (s *state) growStack(r *request) { s.makeRoom(int(r.args[0])) }

func (s *state) slot(number int64) gcrt.Addr {
	return s.m.Thread().Stack + gcrt.Addr(number)*gcrt.ValueSize
}

// markToClose is OpMarkToClose, for the number of a slot.
func (s *state) markToClose(r *request) { interp.C(s.m).MarkToClose(s.slot(r.args[0])) }

// closeSlots is OpCloseSlots, for the number of the lowest.
func (s *state) closeSlots(r *request) {
	for m := s.m; m.Thread().LastPending() >= s.slot(r.args[0]); {
		m.Call(interp.C(m).PushCloseCall(), 0)
	}
}

// reserve makes sure of memory for a large object, which may take a collection.
func (s *state) reserve(size int64) {
	const small = 4 << 10
	if size < 0 {
		panic(gcrt.ErrMemory)
	} else if size > small {
		s.m.Reserve(size)
	}
}

// newString is OpNewString, for an address and a length.
func (s *state) newString(r *request) {
	s.reserve(r.args[1])
	s.m.PushString(r.bytes(0))
}

// newExternalString is OpNewExternalString, for an address, a length, and the
// allocator that frees the bytes, or zero, with its data.
func (s *state) newExternalString(r *request) {
	m, args, made := s.m, r.args, false
	var release gcrt.Release
	if args[2] != 0 {
		release = func() { cside.Reallocate(uintptr(args[2]), uintptr(args[3]), uintptr(args[0]), args[1]+1, 0) }
		defer func() {
			if !made {
				release()
			}
		}()
		m.Hasten(args[1])
	}
	text := m.NewExternalString(gcrt.Addr(args[0]), int(args[1]), release)
	made = true
	m.Push(text.Value())
}

// newTable is OpNewTable, for the counts of elements and of fields.
func (s *state) newTable(r *request) {
	const bytesPerElement, bytesPerField = 9, 32
	elements, fields := max(r.args[0], 0), max(r.args[1], 0)
	s.reserve(bytesPerElement*elements + bytesPerField*fields)
	s.m.Push(s.m.NewTable(int(elements), int(fields)).Value())
}

// newBlock is OpNewBlock, for a size and a count of user values.
func (s *state) newBlock(r *request) {
	if uint64(r.args[1]) > math.MaxUint8 {
		s.m.Errorf("a userdata can have 0 to %d user values", math.MaxUint8)
	}
	s.reserve(r.args[0])
	s.m.Push(s.m.NewBlock(r.args[0], uint8(r.args[1])).Value())
}

// newClosure is OpNewClosure, for a C function. It takes the upvalues.
func (s *state) newClosure(r *request) {
	m, code := s.m, gcrt.Addr(r.args[0])
	if r.takes == 0 {
		m.Push(s.lightFunction(code))
		return
	}
	if r.takes > math.MaxUint8 {
		m.Errorf("too many upvalues for a C function")
	}
	kept := m.Size() - int(r.takes)
	fn := m.NewNativeLike(s.roots[rootCaller].Native(), code, m.Values()[kept:])
	m.SetSize(kept)
	m.Push(fn.Value())
}

func light(a gcrt.Addr) gcrt.Value { return gcrt.Value{Bits: uint64(a), Tag: gcrt.TagLight} }

// lightFunction returns the state's one value for a C function without upvalues.
func (s *state) lightFunction(code gcrt.Addr) gcrt.Value {
	m, known := s.m, s.roots[rootFunctions].Table()
	fn := m.Get(known, light(code))
	if fn.IsNil() {
		var hidden []gcrt.Value
		if m.Rules.Environments {
			hidden = append(hidden, m.Globals.Value())
		}
		fn = m.NewNativeLike(s.roots[rootCaller].Native(), code, hidden).Value()
		m.Set(known, light(code), fn)
	}
	return fn
}

// newThread is OpNewThread.
func (s *state) newThread(*request) { s.m.Push(interp.C(s.m).NewEmptyThread().Value()) }

// terminate is OpTerminate, for a string. It answers with the address of its bytes.
func (s *state) terminate(r *request) { r.result = int64(s.m.Terminated(r.values[0].Str())) }

// parseNumber is OpParseNumber, for an address and a length. It puts the number, if
// that is one, in the request's first value.
func (s *state) parseNumber(r *request) {
	parse := number.Parse
	if s.m.DualNumbers {
		parse = number.ParseDual
	}
	if n, ok := parse(r.bytes(0)); ok && n.IsFloat {
		r.values[0] = gcrt.Float(n.Float)
	} else if ok {
		r.values[0] = gcrt.Int(n.Int)
	}
}

// formatNumber is OpFormatNumber, for a number and a buffer's address and size. It
// answers with the length.
func (s *state) formatNumber(r *request) {
	buffer := unsafe.Slice(gcrt.At[byte](gcrt.Addr(r.args[0])), r.args[1])
	r.result = int64(copy(buffer, s.m.AppendNumber(buffer[:0], r.values[0])))
}

// toString is OpToString, for a value.
func (s *state) toString(r *request) { s.m.Push(s.m.ToString(r.values[0]).Value()) }

// A goFunction tells Go functions apart within a process: by their code, and among
// those of one state that share it, by the order in which C asked for them.
type goFunction struct {
	code    uintptr
	ordinal int
}

var standIns struct {
	sync.Mutex
	given map[goFunction]gcrt.Addr
}

// standInFor returns a C function for f, or zero if there are none left.
func standInFor(f goFunction) gcrt.Addr {
	standIns.Lock()
	defer standIns.Unlock()
	if standIns.given == nil {
		standIns.given = map[goFunction]gcrt.Addr{}
	}
	if n := len(standIns.given); standIns.given[f] == 0 && n < cside.GoFunctions {
		standIns.given[f] = gcrt.Addr(cside.StandIn(n))
	}
	return standIns.given[f]
}

// toCFunction is OpToCFunction, for a Go function. It answers with a C function that
// stands for it in this state, or zero.
func (s *state) toCFunction(r *request) {
	m, fn, known := s.m, r.values[0], s.roots[rootFunctions].Table()
	f := goFunction{code: reflect.ValueOf(m.Data(fn.Native().Handle)).Pointer()}
	for code := standInFor(f); code != 0; code = standInFor(f) {
		if other := m.Get(known, light(code)); other.IsNil() || other.Bits == fn.Bits {
			m.Set(known, light(code), fn)
			r.result = int64(code)
			return
		}
		f.ordinal++
	}
}
