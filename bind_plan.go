package luajitgo

import (
	"reflect"

	"github.com/luajitgo/luajitgo/internal/goruntime"
	"github.com/luajitgo/luajitgo/internal/regcall"
	"github.com/luajitgo/luajitgo/interp"
)

// A callPlan says which register each parameter and result of a function type
// goes in. All the functions of that type in a state share it.
type callPlan struct {
	signature
	interp.Plan
	// drawn says that the rest is settled, which waits for the first call.
	// Reflection makes the calls unless direct is set.
	drawn, direct bool

	// contextWord and errorWord are where those two start, if there are any.
	contextWord, errorWord uint8
	// pointers has the results that Go's collector must see.
	pointers regcall.WordSet
	// short says that there is no context or error, and CallShort will do.
	short bool
}

type planKey struct {
	typ                reflect.Type
	isMember, isMethod bool
}

func (s *State) planOf(t reflect.Type, use funcUse) *callPlan {
	b, key := &s.binder, planKey{t, use.isMember, use.isMethod}
	if b.plans[key] == nil {
		if b.plans == nil {
			b.plans = map[planKey]*callPlan{}
		}
		b.plans[key] = &callPlan{signature: signatureOf(t, use.isMember), Plan: interp.Plan{IsMethod: use.isMethod}}
	}
	return b.plans[key]
}

// A row hands out the registers of a function's parameters, or of its results.
type row struct {
	s             *State
	isResults     bool
	words, floats int
	pointers      regcall.WordSet
	// refused says that something needs reflection.
	refused bool
}

func (r *row) fits() bool {
	return !r.refused && r.words <= regcall.NumWords && r.floats <= regcall.NumFloats
}

// take returns the first of n words, of which the given ones are pointers.
func (r *row) take(n int, pointers regcall.WordSet) uint8 {
	r.pointers |= pointers << r.words
	r.words += n
	return uint8(r.words - n)
}

// draw settles a plan. It allocates, and can be repeated if that fails.
func (s *State) draw(p *callPlan) {
	in, out := row{s: s}, row{s: s, isResults: true}
	p.Params, p.Results = nil, nil
	for i := range p.NumIn() {
		if i == p.context {
			p.contextWord = in.take(2, 0)
		} else {
			p.Params = append(p.Params, in.slotOf(p.In(i)))
		}
	}
	for i := range p.numOut {
		p.Results = append(p.Results, out.slotOf(p.Out(i)))
	}
	if p.numOut < p.NumOut() {
		p.errorWord = out.take(2, 0b11)
	}
	p.pointers = out.pointers
	p.short = p.context < 0 && out.pointers == 0 &&
		max(in.words, out.words) <= regcall.ShortWords && max(in.floats, out.floats) <= regcall.ShortFloats
	p.drawn, p.direct = true, in.fits() && out.fits() && !p.IsVariadic() && regcall.Available() && goruntime.CheckHeap() == nil
}

func (r *row) slotOf(t reflect.Type) interp.Slot {
	sl := interp.Slot{Scalar: scalarOf(t)}
	switch {
	case !r.fits(), isHandle(t), t == reflect.TypeFor[readOnlyValue]():
		r.refused = true
	case sl.Kind == interp.FloatPart:
		sl.Register = uint8(r.floats)
		r.floats++
	case sl.Width != 0:
		sl.Register = r.take(1, 0)
	case t.Kind() == reflect.String:
		sl.Kind, sl.Register = interp.StringPart, r.take(2, 0b01)
	case t.Kind() == reflect.Pointer:
		sl.Kind, sl.Register, sl.Class = interp.PointerPart, r.take(1, 0b1), &r.s.classOf(classKey{typ: t}).Class
	case t.Kind() == reflect.Struct && t.Size() > 0:
		sl.Kind, sl.Class = interp.InnerPart, &r.s.classOf(classKey{typ: reflect.PointerTo(t)}).Class
		r.layOutStruct(&sl, t)
	default:
		r.refused = true
	}
	return sl
}

func (r *row) layOutStruct(sl *interp.Slot, t reflect.Type) {
	for i := range t.NumField() {
		f := r.slotOf(t.Field(i).Type)
		f.Offset = int32(t.Field(i).Offset)
		sl.Fields = append(sl.Fields, f)
	}
	record := r.s.recordOf(t)
	for i, f := range fieldsOf(t) {
		// An embedded struct's fields are named as its owner's, which slots do not do.
		if len(f.index) > 1 || !record.names[i].IsShort() {
			r.refused = true
			return
		}
		sl.Fields[f.index[0]].Name = record.names[i]
	}
	if r.s.becomesTable(t) {
		sl.IsTable, sl.Keys, sl.Meta = true, len(record.names), record.meta
	} else if r.isResults && sl.Class.MayBeInline {
		r.s.compareByValue(r.s.binder.byID[sl.Class.ID])
	} else if r.isResults {
		r.refused = true
	}
}
