package jit

import (
	"math"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// helper names a Go function that a trace calls with its registers saved. A
// helper never collects, runs Lua code or raises a Lua error.
type helper uint32

const (
	helpArithFloat helper = iota
	helpArithInt
	helpMath
	helpFmod
	helpAtan2
	helpRandomUpTo
	helpCompare
	helpJoin
	helpSubstring
	helpParse
	helpNewTable
	helpGet
	helpSet
	helpReserveSlot
	helpLength
	helpAdvance
	helpNext
	helpOpenUpvalue
	helpShortcut
	helpView
	helpGoString
	helpPower64
	helpBytesToString
	helpCopyBytes
	helpFillBytes
	helpDirect
	helpDirectToScratch
	numHelpers
)

// forcedCountdown is the index in Args of the guards left until a forced exit.
const forcedCountdown = 3

type args = [4]uint64

type helperDef struct {
	name   string
	result ir.Type
	// writes is what it changes. A helper that writes nothing is called only
	// once for the same arguments.
	writes ir.Classes
	// exits says that it may fail, without effect, for the interpreter to take
	// over: by returning false, or by running out of memory.
	exits bool
	run   func(*JIT, *args) bool
}

func tableAt(bits uint64) *gcrt.Table   { return gcrt.At[gcrt.Table](gcrt.Addr(bits)) }
func stringAt(bits uint64) *gcrt.String { return gcrt.At[gcrt.String](gcrt.Addr(bits)) }

var scratch = ir.Scratch.Set()

// The functions of helpMath.
const (
	mathSin = iota
	mathCos
	mathExp
	mathLog
	mathFloor
	mathCeil
	mathTan
	mathAsin
	mathAcos
	mathLog10
)

var mathFunctions = [...]func(float64) float64{mathSin: number.Sin, mathCos: number.Cos, mathExp: number.Exp,
	mathLog: number.Log, mathFloor: math.Floor, mathCeil: math.Ceil,
	mathTan: math.Tan, mathAsin: number.Asin, mathAcos: number.Acos, mathLog10: number.Log10}

var helpers = [numHelpers]helperDef{
	helpArithFloat: {name: "arithfloat", result: ir.Float, run: func(_ *JIT, a *args) bool {
		a[0] = math.Float64bits(interp.ArithFloat(gcrt.Event(a[2]), math.Float64frombits(a[0]), math.Float64frombits(a[1])))
		return true
	}},
	helpArithInt: {name: "arithint", result: ir.Int, run: func(_ *JIT, a *args) bool {
		a[0] = uint64(interp.ArithInt(gcrt.Event(a[2]), int64(a[0]), int64(a[1])))
		return true
	}},
	helpMath: {name: "math", result: ir.Float, run: func(_ *JIT, a *args) bool {
		a[0] = math.Float64bits(mathFunctions[a[1]](math.Float64frombits(a[0])))
		return true
	}},
	helpFmod: {name: "fmod", result: ir.Float, run: func(_ *JIT, a *args) bool {
		a[0] = math.Float64bits(number.Fmod(math.Float64frombits(a[0]), math.Float64frombits(a[1])))
		return true
	}},
	helpAtan2: {name: "atan2", result: ir.Float, run: func(_ *JIT, a *args) bool {
		a[0] = math.Float64bits(math.Atan2(math.Float64frombits(a[0]), math.Float64frombits(a[1])))
		return true
	}},
	helpRandomUpTo: {"randomupto", ir.Int, ir.State.Set(), false, func(j *JIT, a *args) bool {
		a[0] = j.m.Random.UpTo(a[0])
		return true
	}},
	helpCompare: {name: "compare", result: ir.Int, run: func(_ *JIT, a *args) bool {
		a[0] = uint64(strings.Compare(stringAt(a[0]).View(), stringAt(a[1]).View()))
		return true
	}},
	// join concatenates that many scratch values.
	helpJoin: {"join", ir.Int, scratch, true, func(j *JIT, a *args) bool {
		a[0] = j.m.Join(j.m.Scratch[:a[0]]).Value().Bits
		return true
	}},
	// substring takes bounds from zero, within the string or empty.
	helpSubstring: {"substring", ir.Int, 0, true, func(j *JIT, a *args) bool {
		s := ""
		if from, to := int64(a[1]), int64(a[2]); from < to {
			s = stringAt(a[0]).View()[from:to]
		}
		a[0] = j.m.NewString(s).Value().Bits
		return true
	}},
	helpParse: {"parse", ir.Void, scratch, false, func(j *JIT, a *args) bool {
		v, ok := j.m.ToNumber(stringAt(a[0]).Value())
		if !ok {
			v = gcrt.Nil
		}
		j.m.Scratch[0].Set(v)
		return true
	}},
	helpNewTable: {"newtable", ir.Int, scratch, true, func(j *JIT, a *args) bool {
		a[0] = j.m.NewTable(int(a[0]), int(a[1])).Value().Bits
		return true
	}},
	// get replaces the scratch key with its value.
	helpGet: {"get", ir.Void, scratch, false, func(j *JIT, a *args) bool {
		j.m.Scratch[0].Set(j.m.Get(tableAt(a[0]), j.m.Scratch[0].Get()))
		return true
	}},
	// set stores the second scratch value under the first, with a gcrt.KeyOrigin.
	helpSet: {"set", ir.Void, scratch | ir.TableContents, true, (*JIT).helpSet},
	helpReserveSlot: {"reserveslot", ir.Void, ir.SlotsHeader.Set(), true, func(j *JIT, a *args) bool {
		j.m.ReserveSlot(tableAt(a[0]))
		return true
	}},
	helpLength: {"length", ir.Int, ir.ArrayLen.Set(), false, func(_ *JIT, a *args) bool {
		a[0] = uint64(tableAt(a[0]).Length())
		return true
	}},
	// advance puts the pair at a cursor in scratch, and returns the next cursor.
	helpAdvance: {"advance", ir.Int, scratch, false, (*JIT).helpAdvance},
	// next is advance from the scratch key.
	helpNext: {"next", ir.Void, scratch, true, func(j *JIT, a *args) bool {
		cursor, ok := j.m.CursorAfter(tableAt(a[0]), j.m.Scratch[0].Get())
		a[1] = uint64(cursor)
		return ok && j.helpAdvance(a)
	}},
	helpShortcut: {"shortcut", ir.Int, scratch, true, (*JIT).helpShortcut},
	helpView:     {name: "view", result: ir.Int, run: (*JIT).helpView},
	helpGoString: {name: "gostring", result: ir.Int, exits: true, run: (*JIT).helpGoString},
	helpPower64:  {name: "power64", result: ir.Int, run: helpPower},
	// It writes nothing, but must be called again once the bytes have changed.
	helpBytesToString: {"bytestostring", ir.Int, scratch, true, (*JIT).helpBytesToString},
	helpCopyBytes:     {name: "copybytes", writes: ir.Foreign.Set(), run: helpCopy},
	helpFillBytes:     {name: "fillbytes", writes: ir.Foreign.Set(), run: helpFill},
	// These two run host code, and so are served apart: see callDirect.
	helpDirect:          {name: "direct", writes: scratch | ir.Foreign.Set(), exits: true},
	helpDirectToScratch: {name: "directtoscratch", writes: scratch | ir.Foreign.Set(), exits: true},
	helpOpenUpvalue: {"openupvalue", ir.Int, ir.State.Set() | ir.UpvalueLink.Set(), true, func(j *JIT, a *args) bool {
		a[0] = uint64(gcrt.AddrOf(j.m.OpenUpvalue(j.m.Thread(), gcrt.Addr(a[0]))))
		return true
	}},
}

func (j *JIT) helpAdvance(a *args) bool {
	key, v, next := j.m.Advance(tableAt(a[0]), gcrt.Cursor(a[1]))
	j.m.Scratch[0].Set(key)
	j.m.Scratch[1].Set(v)
	a[0] = uint64(next)
	return true
}

// helpSet declines a store that could discard the trace that makes it.
func (j *JIT) helpSet(a *args) bool {
	m := j.m
	t, key, v := tableAt(a[0]), m.Scratch[0].Get(), m.Scratch[1].Get()
	switch {
	case key.Tag == gcrt.TagInt:
		m.SetInt(t, key.Int(), v)
	case key.Tag == gcrt.TagString && key.Str().IsShort():
		if _, named := m.EventOf(key.Addr()); (named || t.Shape&gcrt.Watched != 0) && j.wouldChange(t, key.Addr()) {
			return false
		}
		m.SetShort(t, key.Str(), v, a[1] != 0)
	case gcrt.ValidKey(key):
		m.Set(t, key, v)
	default:
		return false
	}
	return true
}

func (j *JIT) wouldChange(t *gcrt.Table, key gcrt.Addr) bool {
	if e, named := j.m.EventOf(key); named && !j.m.EverSet(e) {
		return true
	}
	return t.Shape&gcrt.Watched != 0 && len(j.dependents[key]) > 0
}
