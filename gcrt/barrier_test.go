package gcrt

import "testing"

// A store makes an owner, and returns it with a function that gives it a new
// object and returns that.
type store func(h *Heap) (owner Value, give func() Value)

func fresh(h *Heap) Value { return h.NewTable(0, 0).Value() }

// giving is a store of a new table.
func giving[T interface{ Value() Value }](owner func(*Heap) T, set func(*Heap, T, Value)) store {
	return func(h *Heap) (Value, func() Value) {
		o := owner(h)
		return o.Value(), func() Value {
			v := fresh(h)
			set(h, o, v)
			return v
		}
	}
}

func aUserdata(h *Heap) *Userdata { return h.NewUserdata(nil, 1) }
func aThread(h *Heap) *Thread {
	t := h.NewThread(8)
	t.Top += ValueSize
	return t
}

func aClosure(h *Heap) *Closure {
	c := h.NewClosure(EngineOf(h).NewProto(nil, 0, 0), 1)
	EngineOf(h).BindUpvalue(c, 0, EngineOf(h).NewUpvalue(Nil))
	return c
}

// tableOf makes tables with n elements, a field and n other keys.
func tableOf(n int64) func(*Heap) *Table {
	return func(h *Heap) *Table {
		t := h.NewTable(0, 0)
		h.SetShort(t, h.NewString("field"), Int(0), LiteralKey)
		for i := range n {
			h.SetInt(t, i+1, Int(i))
			if n > 1 {
				h.SetInt(t, -i, Int(i))
			}
		}
		return t
	}
}

func stores() map[string]store {
	all := map[string]store{
		"user value":              giving(aUserdata, func(h *Heap, u *Userdata, v Value) { h.SetUserValue(u, 0, v) }),
		"userdata metatable":      giving(aUserdata, func(h *Heap, u *Userdata, v Value) { h.SetUserdataMetatable(u, v.Table()) }),
		"userdata metatable only": giving(aUserdata, func(h *Heap, u *Userdata, v Value) { h.SetUserdataMetatableOnly(u, v.Table()) }),
		"native upvalue": giving(func(h *Heap) *Native { return EngineOf(h).NewNative(nil, 0, Nil) },
			func(h *Heap, n *Native, v Value) { h.SetNativeUpvalue(n, 0, v) }),
		"constant": giving(func(h *Heap) *Proto { return EngineOf(h).NewProto(nil, 1, 0) },
			func(h *Heap, p *Proto, v Value) { EngineOf(h).SetConstant(p, 0, v) }),
		"stack slot": giving(aThread, func(h *Heap, t *Thread, v Value) { h.SetStackSlot(t, At[Value](t.Stack), v) }),
		"upvalue":    giving(aClosure, func(h *Heap, c *Closure, v Value) { EngineOf(h).BindUpvalue(c, 0, EngineOf(h).NewUpvalue(v)) }),
		"variable":   giving(aClosure, func(h *Heap, c *Closure, v Value) { EngineOf(h).Assign(c.Upvalue(0), v) }),
	}
	for size, n := range map[string]int64{"small": 1, "middling": 10, "large": 5000} {
		for name, set := range map[string]func(*Heap, *Table, Value){
			"metatable": func(h *Heap, t *Table, v Value) { h.SetMetatable(t, v.Table()) },
			"element":   func(h *Heap, t *Table, v Value) { h.SetInt(t, 1, v) },
			"append":    func(h *Heap, t *Table, v Value) { h.SetInt(t, n+1, v) },
			"gap":       func(h *Heap, t *Table, v Value) { h.SetInt(t, n+2, v) },
			"list":      func(h *Heap, t *Table, v Value) { h.SetList(t, 0, []Value{v}) },
			"field":     func(h *Heap, t *Table, v Value) { h.Set(t, h.NewString("field").Value(), v) },
			"new value": func(h *Heap, t *Table, v Value) { h.Set(t, Float(0.5), v) },
			"new key":   func(h *Heap, t *Table, v Value) { h.Set(t, v, Int(1)) },
		} {
			all[size+" table's "+name] = giving(tableOf(n), set)
		}
	}
	return all
}

func TestEverySetterHasItsBarrier(t *testing.T) {
	for name, prepare := range stores() {
		h := newRootedHeap(t)
		owner, give := prepare(&h.Heap)
		h.roots = []Value{owner}
		h.Collect()
		v, majors := give(), h.Stats.MajorCycles
		for !h.StepBy(0) {
		}
		if h.Stats.MajorCycles != majors {
			t.Fatal("the collection was not a minor one")
		}
		if !h.Marked(v.Addr()) {
			t.Errorf("%s: a minor collection freed what an old object was given", name)
		}
	}
}
