package luajitgo

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
)

// A Class says how scripts see a Go type; see [Define]. The zero Class changes
// nothing, except that a struct without methods is then bound rather than copied
// into a table.
//
// Each function is a Go function, a [Func] or a [*Function], and takes the value
// first, as a pointer or as a copy. Method expressions such as (*Entity).Hurt and
// Vec.Add have that form.
type Class struct {
	// Name replaces the Go type's in messages, tostring and [State.WriteDefinitions].
	Name string
	// Methods, unless it is nil, has all the methods, in place of the type's own.
	Methods map[string]any
	// Getters and Setters are computed fields, and hide real ones of the same
	// name. A setter takes the new value second. A getter is trusted to change
	// nothing, and without a setter its field is read-only.
	Getters, Setters map[string]any
	// ReadOnlyFields names the fields that scripts cannot change, nor anything
	// that they reach through them.
	ReadOnlyFields []string
	// Metamethods has operators and the like by their names in Lua, such as
	// "__add", "__tostring", "__call" and "__close". An operator gets its operands
	// in the script's order. "__index" and "__newindex" get only the keys that
	// name no field, element or method.
	Metamethods map[string]any
	// ReadOnlyMethods names the methods and metamethods that change nothing, so
	// that they work on a [ReadOnly] view too.
	ReadOnlyMethods []string
}

// Define says how the scripts of s see a *T, and a T if that is a struct. It
// must come before s first meets either.
func Define[T any](s *State, class Class) error {
	t := reflect.TypeFor[T]()
	if err := s.usable(); err != nil {
		return err
	}
	if err := s.checkDefinition(t, &class); err != nil {
		return fmt.Errorf("luajitgo: cannot define %v: %w", t, err)
	}
	class.Methods, class.Metamethods = maps.Clone(class.Methods), maps.Clone(class.Metamethods)
	class.Getters, class.Setters = maps.Clone(class.Getters), maps.Clone(class.Setters)
	class.ReadOnlyFields, class.ReadOnlyMethods = slices.Clone(class.ReadOnlyFields), slices.Clone(class.ReadOnlyMethods)
	if s.binder.defined == nil {
		s.binder.defined = map[reflect.Type]*Class{}
	}
	s.binder.defined[t] = &class
	return nil
}

// metamethodNames are those that a host can define. A finalizer would run when a
// view goes, which is not when the Go value does.
var metamethodNames = []string{"__add", "__sub", "__mul", "__div", "__mod", "__pow", "__unm", "__idiv",
	"__band", "__bor", "__bxor", "__shl", "__shr", "__bnot", "__concat", "__len", "__eq", "__lt", "__le",
	"__index", "__newindex", "__call", "__close", "__tostring", "__pairs"}

func (s *State) checkDefinition(t reflect.Type, class *Class) error {
	b, pointer := &s.binder, reflect.PointerTo(t)
	switch {
	case t.Kind() == reflect.Pointer || t.Kind() == reflect.Interface:
		return errors.New("name the type that the pointer points to")
	case isHandle(t) || isHandle(pointer):
		return errors.New("it already is a Lua value")
	case b.defined[t] != nil:
		return errors.New("it is defined already")
	case b.classes[classKey{pointer, false}] != nil || b.classes[classKey{pointer, true}] != nil || b.records[t] != nil:
		return errors.New("the state has met it already")
	}
	for _, functions := range []map[string]any{class.Methods, class.Getters, class.Setters, class.Metamethods} {
		for _, name := range slices.Sorted(maps.Keys(functions)) {
			if err := s.checkMember(functions[name]); err != nil {
				return fmt.Errorf("%s %w", name, err)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(class.Metamethods)) {
		if !slices.Contains(metamethodNames, name) {
			return fmt.Errorf("%s is not a metamethod that a host can define", name)
		}
	}
	for _, name := range class.ReadOnlyFields {
		if t.Kind() != reflect.Struct || !slices.ContainsFunc(fieldsOf(t), func(f field) bool { return f.name == name }) {
			return fmt.Errorf("scripts see no field %s", name)
		}
	}
	for _, name := range class.ReadOnlyMethods {
		_, isOwn := pointer.MethodByName(name)
		if class.Methods[name] == nil && class.Metamethods[name] == nil && (!isOwn || class.Methods != nil) {
			return fmt.Errorf("scripts see no method %s", name)
		}
	}
	return nil
}

func (s *State) checkMember(x any) error {
	if f, ok := x.(*Function); ok && f != nil {
		if f.s != s {
			return errors.New("belongs to another State")
		}
		return nil
	}
	if v := reflect.ValueOf(x); v.Kind() != reflect.Func || v.IsNil() {
		return errors.New("is not a function")
	}
	return nil
}

// ReadOnly wraps x for [State.ValueOf], [Table.Set] or a function's result.
// Scripts get a view of it through which they can change nothing, however deeply
// they go, while they do see the host's changes. The view is not equal to the
// writable one.
//
// It has no fields that are functions. It has only the methods that take a copy
// which shares no memory, and those in [Class.ReadOnlyMethods], whose results are
// read-only in turn. It converts back to Go only as such a copy. A [*Table] or
// other Lua value in x is handed over as it is.
func ReadOnly(x any) any { return readOnlyValue{x} }

type readOnlyValue struct{ x any }
