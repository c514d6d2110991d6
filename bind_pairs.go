package luajitgo

import (
	"reflect"
	"slices"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// pairsOfObject is __pairs. It visits the keys that exist when it starts.
func pairsOfObject(c Call) error {
	o, m := c.object(), c.s.m
	switch target := o.target(); target.Kind() {
	case reflect.Struct:
		// A field that a getter hides is left out, as computed ones are.
		fields := slices.DeleteFunc(slices.Clone(fieldsOf(target.Type())), func(f field) bool { return o.class.definition.Getters[f.name] != nil })
		c.pushIterator(len(fields), func(i int) (key, value reflect.Value, readOnly bool) {
			value, _ = target.FieldByIndexErr(fields[i].index)
			return reflect.ValueOf(fields[i].name), value, o.class.guards(fields[i])
		})
	case reflect.Map:
		keys := slices.DeleteFunc(sortedKeys(target), isNil) // a nil key would end the loop
		c.pushIterator(len(keys), func(i int) (key, value reflect.Value, readOnly bool) {
			return keys[i], target.MapIndex(keys[i]), o.class.readOnly
		})
	default:
		count := gcrt.Int(int64(target.Len()))
		m.Push(m.NewFunction(c.s.native(nextElement), interp.BuiltinViewStep, c.arg(1), count, gcrt.Int(0)))
	}
	return nil
}

// pushIterator pushes a function that returns the pairs in turn. pair gives no
// value for one that has gone.
func (c Call) pushIterator(count int, pair func(i int) (key, value reflect.Value, readOnly bool)) {
	next := 0
	c.s.m.Push(c.s.newFunction(func(c Call) error {
		for next < count {
			key, value, readOnly := pair(next)
			if next++; value.IsValid() {
				return c.returnPair(key, value, readOnly)
			}
		}
		return nil
	}))
}

func (c Call) returnPair(key, value reflect.Value, readOnly bool) error {
	if err := c.returnPart(key, readOnly); err != nil {
		return err
	}
	return c.returnPart(value, readOnly)
}

// nextElement is [interp.BuiltinViewStep].
func nextElement(c Call) error {
	m := c.s.m
	step := m.Callee()
	sequence, passed, count := step.Upvalue(interp.StepView), step.Upvalue(interp.StepPassed).Int(), step.Upvalue(interp.StepCount)
	_, length := m.ClassOf(sequence.View()).Elements(sequence.View().Address.Pointer())
	if passed >= min(count.Int(), length) {
		m.SetNativeUpvalue(step, interp.StepPassed, count)
		return nil
	}
	key := gcrt.Int(passed + 1)
	m.SetNativeUpvalue(step, interp.StepPassed, key)
	m.Push(key)
	if element, ok := m.PartOfView(sequence.View(), key); ok {
		m.Push(element)
		return nil
	}
	o := c.s.objectOf(sequence.View())
	return c.returnPart(o.target().Index(int(passed)), o.class.readOnly)
}

// isNil reports whether a map's key converts to nil.
func isNil(key reflect.Value) bool {
	switch key.Kind() {
	case reflect.Interface:
		return key.IsNil() || isNil(key.Elem())
	case reflect.Pointer, reflect.Chan:
		return key.IsNil()
	}
	return false
}
