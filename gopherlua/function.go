package lua

import (
	"fmt"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// LGFunction is a Go function for scripts to call. It finds its arguments on
// the stack, and returns how many values on top of that are its results.
type LGFunction func(*LState) int

// LFunction is a Lua function or, if IsG is set, a Go function.
type LFunction struct {
	IsG bool
	// Env holds the function's globals. It is exchanged with the engine as the
	// Metatable of an [LTable] is.
	Env       *LTable
	Proto     *FunctionProto
	GFunction LGFunction
	Upvalues  []*Upvalue

	ref
	// env is Env as the engine last had it.
	env *LTable
	// A host function's object has one upvalue, a userdata. This is its handle,
	// which has the wrapper for as long as raw is alive.
	handle gcrt.Handle
}

func (fn *LFunction) String() string   { return fmt.Sprintf("function: %p", fn) }
func (fn *LFunction) Type() LValueType { return LTFunction }

// Upvalue is a variable that a function has captured.
type Upvalue struct {
	// That of a Lua function is number index of owner; any other holds its value.
	owner *LFunction
	index int
	value LValue
}

// Value returns the variable's value.
func (uv *Upvalue) Value() LValue {
	switch {
	case uv.owner != nil:
		return uv.owner.w.lift(uv.variable().Get())
	case uv.value == nil:
		return LNil
	}
	return uv.value
}

// SetValue assigns to the variable.
func (uv *Upvalue) SetValue(value LValue) {
	if fn := uv.owner; fn != nil {
		fn.w.collectIfDue()
		fn.w.m.SetUpvalue(fn.raw().Closure(), uv.index, fn.w.lower(value))
	} else {
		uv.value = value
	}
}

func (uv *Upvalue) variable() *gcrt.Upvalue { return uv.owner.raw().Closure().Upvalue(uv.index) }

// NewFunction returns fn as a Lua value.
func (ls *LState) NewFunction(fn LGFunction) *LFunction {
	return &LFunction{IsG: true, Env: ls.currentEnv(), GFunction: fn}
}

// NewClosure is [LState.NewFunction] with upvalues; see [UpvalueIndex].
func (ls *LState) NewClosure(fn LGFunction, upvalues ...LValue) *LFunction {
	closure := ls.NewFunction(fn)
	for _, v := range upvalues {
		closure.Upvalues = append(closure.Upvalues, &Upvalue{value: v})
	}
	return closure
}

// hostFunction returns the wrapper of a Go function that the host made, or nil.
func (w *world) hostFunction(n *gcrt.Native) *LFunction {
	if n.NumUpvalues != 1 || n.Upvalue(0).Tag != gcrt.TagUserdata {
		return nil
	}
	fn, _ := w.m.Data(n.Upvalue(0).Userdata().Handle).(*LFunction)
	return fn
}

func (w *world) liftFunction(v gcrt.Value) *LFunction {
	if v.Tag == gcrt.TagNative {
		if fn := w.hostFunction(v.Native()); fn != nil {
			return fn
		}
	}
	fn, ok := w.find(v).(*LFunction)
	if !ok {
		fn = new(LFunction)
		w.bind(&fn.ref, fn, v)
		if v.Tag == gcrt.TagNative {
			fn.IsG, fn.Env, fn.GFunction = true, w.main.Env, fn.forward
		} else {
			fn.Proto = describeProto(w.m.FunctionOf(v.Closure().Prototype()).Source)
			fn.showUpvalues()
		}
	}
	if !fn.IsG {
		w.touch(fn, &fn.touched)
	}
	return fn
}

func (fn *LFunction) showUpvalues() {
	fn.Upvalues = make([]*Upvalue, fn.Proto.NumUpvalues)
	for i := range fn.Upvalues {
		fn.Upvalues[i] = &Upvalue{owner: fn, index: i}
	}
}

// forward is the GFunction of a library's function.
func (fn *LFunction) forward(ls *LState) int {
	ls.Insert(fn, 1)
	ls.Call(ls.GetTop()-1, MultRet)
	return ls.GetTop()
}

func (w *world) lowerFunction(fn *LFunction) gcrt.Value {
	switch {
	case fn == nil:
		return gcrt.Nil
	case fn.IsG && fn.self == nil:
		return w.lowerHostFunction(fn)
	case fn.w == nil:
		w.adoptFunction(fn)
	case !fn.IsG && fn.self != fn: // The host has copied the struct.
		fn.ref = ref{}
		w.adoptFunction(fn)
	}
	if w.mustOwn(&fn.ref, LTFunction); !fn.IsG {
		w.touch(fn, &fn.touched)
	}
	return fn.raw()
}

// lowerCallee is lower for a value that is about to be called, which leaves Go
// no chance to assign its fields first.
func (w *world) lowerCallee(v LValue) gcrt.Value {
	if fn, _ := v.(*LFunction); fn != nil && fn.w == w && !fn.IsG && fn.self == LValue(fn) {
		fn.reconcile()
		return fn.raw()
	}
	return w.lower(v)
}

func (w *world) lowerHostFunction(fn *LFunction) gcrt.Value {
	if fn.w == w {
		if owner, _ := w.m.Data(fn.handle).(*LFunction); owner == fn && w.m.Revive(fn.raw()) {
			return fn.raw()
		}
	} else if fn.w != nil { // Its body is Go, so a twin can serve another state.
		fn = &LFunction{IsG: true, Env: w.main.Env, GFunction: fn.GFunction, Upvalues: fn.Upvalues}
	}
	return w.newHostFunction(fn)
}

func (w *world) newHostFunction(fn *LFunction) gcrt.Value {
	box := w.m.NewUserdata(fn, 0)
	fn.anchor.Object = w.m.NewFunction(func(m *interp.Machine) int { return w.callHost(m, fn) }, interp.BuiltinNone, box.Value())
	fn.w, fn.handle = w, box.Handle
	w.NoteGoValue()
	return fn.raw()
}

// adoptFunction makes the closure for a Lua function that has only its fields.
func (w *world) adoptFunction(fn *LFunction) {
	if fn.Proto == nil || fn.Proto.code == nil {
		panic(w.refusal("a FunctionProto must come from Compile or from a Lua function"))
	}
	if fn.Env == nil {
		fn.Env = w.main.Env
	}
	c, given := w.Instantiate(fn.Proto.code, w.lowerTable(fn.Env)), fn.Upvalues
	fn.env = fn.Env
	w.bind(&fn.ref, fn, c.Value())
	fn.showUpvalues()
	for i, uv := range given[:min(len(given), len(fn.Upvalues))] {
		if uv != nil && uv.owner != nil && uv.owner.w == w {
			w.m.JoinUpvalue(c, i, uv.variable())
		} else if uv != nil {
			w.m.SetUpvalue(c, i, w.lower(uv.Value()))
		}
	}
}

func (fn *LFunction) store() {
	if fn.Env != fn.env && fn.Env != nil {
		fn.env = fn.Env
		fn.w.m.SetEnvironment(fn.raw(), fn.w.lowerTable(fn.Env))
	}
}

func (fn *LFunction) reconcile() {
	fn.store()
	if env := fn.w.m.Environment(fn.raw()); env.Addr() != fn.env.addr() && env.Tag == gcrt.TagTable {
		fn.env = fn.w.liftTable(env)
		fn.Env = fn.env
	}
}

func (fn *LFunction) settle() {
	fn.touched = false
	fn.store()
}
