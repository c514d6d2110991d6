package jit

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// A switch between coroutines ends the trace. It does what interp's Resume and
// Yield do in their usual case, and then returns from the other thread's
// pending resume or yield like any return to an unknown caller.

var (
	threadStatus = threadPlace(gcrt.ThreadStatusAt, 1)
	threadHooks  = threadPlace(gcrt.ThreadHookMask, 1)
	threadParent = threadPlace(gcrt.ThreadParent, 8)
	threadBase   = threadPlace(gcrt.ThreadBase, 8)
	threadLimit  = threadPlace(gcrt.ThreadLimit, 8)
	threadDepth  = threadPlace(gcrt.ThreadDepth, 4)
)

func switches(b gcrt.Builtin) bool {
	return b == interp.BuiltinResume || b == interp.BuiltinWrapped || b == interp.BuiltinYield
}

// switchThread records a call of resume, yield or a wrapped coroutine.
func (r *recorder) switchThread(a ir.Slot, fn value, arguments []value) bool {
	switch fn.now.Native().Builtin {
	case interp.BuiltinYield:
		return r.yield(a, fn, arguments)
	case interp.BuiltinWrapped:
		co := r.load(fn.bits, fixed(gcrt.NativeUpvalues, 8))
		return r.resumeThread(a, fn, co, fn.now.Native().Upvalue(0).Thread(), arguments)
	}
	return len(arguments) > 0 && r.is(&arguments[0], gcrt.TagThread) &&
		r.resumeThread(a, fn, arguments[0].bits, arguments[0].now.Thread(), arguments[1:])
}

func (r *recorder) resumeThread(a ir.Slot, fn value, co ir.Ref, now *gcrt.Thread, arguments []value) bool {
	b, from := &r.b, r.runningThread()
	depth := r.load(from, threadDepth)
	nesting := b.Op(ir.OpAdd, depth, r.state(interp.ContextDepth))
	if !r.observe(ir.Eq, r.load(co, threadStatus), b.Int(int64(gcrt.ThreadSuspended)), now.Status == gcrt.ThreadSuspended) ||
		!r.observe(ir.Lt, nesting, b.Int(interp.MaxDepth), int(r.thread.Depth)+r.m.Depth < interp.MaxDepth) {
		return false
	}
	return r.transfer(a, fn, co, now, arguments, func() {
		r.store(from, threadStatus, b.Int(int64(gcrt.ThreadNormal)))
		r.store(co, threadParent, from)
		r.store(co, threadDepth, b.OpInt(ir.OpAdd, depth, 1))
	})
}

func (r *recorder) yield(a ir.Slot, fn value, arguments []value) bool {
	b, from := &r.b, r.runningThread()
	if !r.observe(ir.Eq, r.load(from, threadPlace(gcrt.ThreadPinned, 4)), b.Int(0), interp.Yieldable(r.thread)) {
		return false
	}
	parent, now := r.load(from, threadParent), gcrt.At[gcrt.Thread](r.thread.Parent)
	resumer := r.load(r.load(parent, threadBase), ir.Place{Class: ir.Scratch, Width: 8, Offset: -gcrt.ValueSize})
	wrapped := gcrt.At[gcrt.Value](now.Base-gcrt.ValueSize).Native().Builtin == interp.BuiltinWrapped
	if !r.observe(ir.Eq, r.load(resumer, fixed(gcrt.NativeBuiltin, 1)), b.Int(int64(interp.BuiltinWrapped)), wrapped) {
		arguments = append([]value{r.boolean(true)}, arguments...)
	}
	return r.transfer(a, fn, parent, now, arguments, func() {
		r.store(from, threadStatus, b.Int(int64(gcrt.ThreadSuspended)))
		r.store(from, threadParent, b.Int(0))
	})
}

// transfer suspends the running thread in a call of fn at the slot a, and
// returns results from the Go function that another thread waits in.
func (r *recorder) transfer(a ir.Slot, fn value, to ir.Ref, now *gcrt.Thread, results []value, update func()) bool {
	b, from := &r.b, r.runningThread()
	base, limit := r.load(to, threadBase), r.load(to, threadLimit)
	first := b.OpInt(ir.OpAdd, base, -gcrt.ValueSize)
	top := b.OpInt(ir.OpAdd, first, int64(len(results))*gcrt.ValueSize)
	// The padding needs room too: a later thread may want less, and have a smaller stack.
	last := max(len(results), paddedCount(*interp.LinkOf(now.Base), len(results))-1)
	if r.m.Counting() && !r.observe(ir.Eq, r.load(from, threadHooks), b.Int(0), r.thread.HookMask == 0) {
		return false
	}
	if !r.observe(ir.Eq, r.load(to, threadHooks), b.Int(0), now.HookMask == 0) ||
		!r.observe(ir.Lt, b.OpInt(ir.OpAdd, first, int64(last)*gcrt.ValueSize), limit, now.Base+offset(ir.Slot(last-1)) < now.Limit) {
		return false
	}
	link := r.load(base, ir.Place{Class: ir.Scratch, Width: 8, Offset: -8})
	pc, padded := r.returnAddress(link, *interp.LinkOf(now.Base), results)

	r.forgetDead()
	r.openFrame(a, fn, r.returnLink(gcrt.TagNative))
	r.place(r.base, nil)
	r.flushBelow(r.base)
	r.store(from, threadBase, r.pointer(r.base))
	r.store(from, threadPlace(gcrt.ThreadTop, 8), r.pointer(r.base))
	r.store(from, threadPlace(gcrt.ThreadPC, 8), b.Int(0))
	update()
	b.Emit(ir.Inst{Op: ir.OpBarrier, A: from})

	r.store(to, threadStatus, b.Int(int64(gcrt.ThreadRunning)))
	r.setState(gcrt.ContextThread, to)
	r.setState(gcrt.ContextLimit, limit)
	r.setState(gcrt.ContextTop, top)
	for i, v := range padded {
		r.storeValue(base, int32(i-1)*gcrt.ValueSize, ir.Scratch, ir.Scratch, v)
	}
	r.outcome = "switch"
	r.returnTo(pc, first)
	return true
}
