package stdlib

import (
	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// A keyOrder is an order function that only compares a key of each argument:
//
//	function(a, b) return a > b end
//	function(a, b) return a.score < b.score end
//	function(a, b) return a[1] < b[1] end
//	function(a, b) return rank[a] < rank[b] end
//
// Most are of these forms, and a call costs several times what they do. So sort
// makes the comparison itself whenever that needs no metamethod, raises no error
// and fires no hook. Then nothing can tell that the function was not called.
type keyOrder struct {
	// read is OpMove, OpGetField, OpGetI or OpGetTable, as in the lines above.
	read frontend.Opcode
	// key is the field or index, and upvalue says where OpGetTable finds its table.
	key        gcrt.Value
	upvalue    int
	descending bool
	// shape and slot cache where the field was last found. That holds until a
	// collection, which may give the shape's number to another.
	shape gcrt.ShapeID
	slot  int
}

// recognise reports whether fn is of such a form, and makes o stand for it.
func (o *keyOrder) recognise(m *interp.Machine, fn gcrt.Value) bool {
	if fn.Tag != gcrt.TagClosure {
		return false
	}
	exec := fn.Closure().Prototype()
	p := m.FunctionOf(exec).Source
	// The comparison, its jump, false, true and two returns.
	const ending = 6
	if p.NumParams != 2 || len(p.Code) < ending {
		return false
	}
	reads, end := p.Code[:len(p.Code)-ending], p.Code[len(p.Code)-ending:]
	test, result := end[0], end[2].A()
	if test.Op() != frontend.OpLt || !test.K() || end[1].SJ() != 1 || end[2].Op() != frontend.OpLFalseSkip ||
		end[3].A() != result || end[4].Op() != frontend.OpReturn1 || end[4].A() != result {
		return false
	}
	// source is the argument that each of the first four registers comes from.
	source := [4]int{0, 1, -1, -1}
	switch o.read = frontend.OpMove; len(reads) {
	case 0:
	case 2:
		x, y := reads[0], reads[1]
		if o.read = x.Op(); y.Op() != o.read || x.C() != y.C() || x.A() != 2 || y.A() != 3 {
			return false
		}
		if o.read == frontend.OpGetField {
			o.key, o.shape = exec.Constant(x.C()), gcrt.NoShape
		} else if o.key = gcrt.Int(int64(x.C())); o.read != frontend.OpGetI {
			return false
		}
		source = [4]int{-1, -1, x.B(), y.B()}
	case 4:
		o.read, o.upvalue = frontend.OpGetTable, reads[0].B()
		for i := range 2 {
			table, index, register := reads[2*i], reads[2*i+1], 2+i
			if table.Op() != frontend.OpGetUpval || table.A() != register || table.B() != o.upvalue ||
				index.Op() != frontend.OpGetTable || index.A() != register || index.B() != register {
				return false
			}
			source[i], source[register] = -1, index.C()
		}
	default:
		return false
	}
	if max(test.A(), test.B()) >= len(source) {
		return false
	}
	left, right := source[test.A()], source[test.B()]
	o.descending = left == 1
	return left == 0 && right == 1 || left == 1 && right == 0
}

// less is fn(a, b), if it can do without the call.
func (o *keyOrder) less(m *interp.Machine, fn, a, b gcrt.Value) (less, ok bool) {
	if o.descending {
		a, b = b, a
	}
	if o.read != frontend.OpMove {
		a, b = o.keyOf(m, fn, a), o.keyOf(m, fn, b)
	}
	if a.Tag == gcrt.TagInt && b.Tag == gcrt.TagInt {
		return a.Int() < b.Int(), true
	}
	if interp.OrderWork(a, b) >= interp.StepWork {
		return false, false
	}
	return interp.RawLess(a, b, false)
}

// keyOf returns nil if the key is not simply there.
func (o *keyOrder) keyOf(m *interp.Machine, fn, v gcrt.Value) gcrt.Value {
	table, key := v, o.key
	if o.read == frontend.OpGetTable {
		table, key = fn.Closure().Upvalue(o.upvalue).Get(), v
	}
	if table.Tag != gcrt.TagTable {
		return gcrt.Nil
	}
	t := table.Table()
	if o.read == frontend.OpGetField && t.Shape == o.shape {
		return t.Slot(o.slot)
	}
	if interp.KeyWork(key) >= interp.StepWork {
		return gcrt.Nil
	}
	found := m.Get(t, key)
	if o.read == frontend.OpGetField && !t.IsDict() {
		if slot := m.SlotOf(t.Shape, key.Str()); slot >= 0 {
			o.shape, o.slot = t.Shape, slot
		}
	}
	return found
}
