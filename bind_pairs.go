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
		m.Push(c.s.newFieldIterator(c.arg(1), o.class))
	case reflect.Map:
		m.Push(c.s.newMapIterator(target, o.class.readOnly))
	default:
		count := gcrt.Int(int64(target.Len()))
		m.Push(m.NewFunction(c.s.native(nextElement), interp.BuiltinViewStep, c.arg(1), count, gcrt.Int(0)))
	}
	return nil
}

// newFieldIterator leaves out a field that a getter hides, as computed ones are,
// and one behind a nil embedded pointer.
func (s *State) newFieldIterator(view gcrt.Value, class *class) gcrt.Value {
	fields, names, next := fieldsOf(class.target()), s.recordOf(class.target()).names, 0
	return s.m.NewFunction(s.native(func(c Call) error {
		for m := s.m; next < len(fields); {
			f, name, v := fields[next], names[next].Value(), m.Callee().Upvalue(0).View()
			if next++; class.definition.Getters[f.name] != nil {
				continue
			}
			if value, ok := m.PartOfView(v, name); ok && !value.IsNil() {
				m.Push(name)
				m.Push(value)
				return nil
			}
			if value, err := s.objectOf(v).target().FieldByIndexErr(f.index); err == nil {
				m.Push(name)
				return c.returnPart(value, class.guards(f))
			}
		}
		return nil
	}), interp.BuiltinNone, view)
}

// newMapIterator skips the keys that have gone.
func (s *State) newMapIterator(m reflect.Value, readOnly bool) gcrt.Value {
	keys := slices.DeleteFunc(sortedKeys(m), isNil) // a nil key would end the loop
	return s.newFunction(func(c Call) error {
		for len(keys) > 0 {
			key, value := keys[0], m.MapIndex(keys[0])
			if keys = keys[1:]; !value.IsValid() {
				continue
			}
			if err := c.returnPart(key, readOnly); err != nil {
				return err
			}
			return c.returnPart(value, readOnly)
		}
		return nil
	})
}

// nextElement is [interp.BuiltinViewStep].
func nextElement(c Call) error {
	m := c.s.m
	step := m.Callee()
	sequence, passed, count := step.Upvalue(interp.StepView), step.Upvalue(interp.StepPassed).Int(), step.Upvalue(interp.StepCount)
	_, length := m.ClassOf(sequence.View()).Elements(sequence.View().Address.GoPointer())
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
