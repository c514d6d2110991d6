package luajitgo

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"
	"strings"
	"unicode"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib"
)

// WriteDefinitions describes the state's globals, apart from the standard ones,
// and the Go types that they lead to, as a definition file for the Lua language
// server. Call it once everything is bound, and before scripts add their own. A
// preloaded module becomes a class of its name. Go keeps no names for parameters,
// so those are numbered.
func (s *State) WriteDefinitions(w io.Writer) error {
	if err := s.usable(); err != nil {
		return err
	}
	bare, err := New(Options{Dialect: Dialect(s.m.Dialect), JIT: JITOptions{Off: true}})
	if err != nil {
		return err
	}
	defer bare.Close(context.Background())

	var d definitions
	err = s.allocate(func() error {
		d = definitions{s: s, names: map[reflect.Type]string{}, taken: map[string]bool{}}
		d.describeGlobals(bare.Globals())
		return nil
	})
	if err == nil {
		_, err = io.WriteString(w, "---@meta\n"+d.classes.String()+d.globals.String())
	}
	return err
}

// definitions is a definition file in the making.
type definitions struct {
	s                *State
	classes, globals strings.Builder
	// names has the Go types that have been mentioned, and pending those of them
	// that are yet to be described.
	names   map[reflect.Type]string
	taken   map[string]bool
	pending []reflect.Type
	// tables has those that are being described, around the current one.
	tables []*gcrt.Table
}

// maxTableDepth is how deeply tables within a global are described.
const maxTableDepth = 3

func (d *definitions) describeGlobals(standard *Table) {
	m := d.s.m
	d.eachField(m.Globals, func(name string, v gcrt.Value) {
		if isName(name) && (standard.Get(name).IsNil() || d.s.isBound(v)) {
			fmt.Fprintf(&d.globals, "\n---@type %s\n%s = nil\n", d.typeOfValue(v), name)
		}
	})
	d.eachField(stdlib.Preload(m), func(name string, loader gcrt.Value) {
		if loader.Tag != gcrt.TagNative || loader.Native().NumUpvalues != 1 || loader.Native().Upvalue(0).Tag != gcrt.TagTable {
			return
		}
		fmt.Fprintf(&d.globals, "\n---@class %s\n", d.unique(name))
		d.eachField(loader.Native().Upvalue(0).Table(), func(name string, v gcrt.Value) {
			fmt.Fprintf(&d.globals, "---@field %s %s\n", fieldName(name), d.typeOfValue(v))
		})
	})
	for _, t := range slices.SortedFunc(maps.Keys(d.s.binder.defined), func(a, b reflect.Type) int { return strings.Compare(a.String(), b.String()) }) {
		d.className(t)
	}
	for i := 0; i < len(d.pending); i++ {
		d.describeClass(d.pending[i])
	}
}

// eachField visits a table's string keys in sorted order.
func (d *definitions) eachField(t *gcrt.Table, visit func(name string, v gcrt.Value)) {
	fields := map[string]gcrt.Value{}
	for key, v, c := d.s.m.Advance(t, 0); !key.IsNil(); key, v, c = d.s.m.Advance(t, c) {
		if key.Tag == gcrt.TagString {
			fields[strings.Clone(key.Str().View())] = v
		}
	}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		visit(name, fields[name])
	}
}

func (s *State) isBound(v gcrt.Value) bool {
	return v.View() != nil || v.Tag == gcrt.TagNative && v.Native().Builtin == interp.BuiltinBound
}

func (d *definitions) typeOfValue(v gcrt.Value) string {
	switch {
	case v.View() != nil:
		return d.typeOf(d.s.binder.byID[v.View().Class].typ)
	case d.s.isBound(v):
		return d.functionType(d.s.m.DirectFuncOf(v.Native()).Host.(*boundFunc).plan.signature, "")
	case v.Tag == gcrt.TagInt && !d.s.m.Rules.FloatsOnly:
		return "integer"
	case v.Tag != gcrt.TagTable || len(d.tables) == maxTableDepth || slices.Contains(d.tables, v.Table()):
		return v.Tag.TypeName()
	}
	d.tables = append(d.tables, v.Table())
	defer func() { d.tables = d.tables[:len(d.tables)-1] }()
	var fields []string
	d.eachField(v.Table(), func(name string, v gcrt.Value) {
		fields = append(fields, fieldName(name)+": "+grouped(d.typeOfValue(v)))
	})
	if len(fields) > 0 {
		return "{ " + strings.Join(fields, ", ") + " }"
	}
	if first := d.s.m.GetInt(v.Table(), 1); !first.IsNil() {
		return grouped(d.typeOfValue(first)) + "[]"
	}
	return "table"
}

// grouped keeps a function's results from swallowing what follows it.
func grouped(typ string) string {
	if strings.HasPrefix(typ, "fun(") {
		return "(" + typ + ")"
	}
	return typ
}

var handleTypeNames = map[reflect.Type]string{reflect.TypeFor[Value](): "any", reflect.TypeFor[*Table](): "table",
	reflect.TypeFor[*Function](): "function", reflect.TypeFor[*Coroutine](): "thread", reflect.TypeFor[Func](): "function"}

func (d *definitions) typeOf(t reflect.Type) string {
	switch kind := scalarOf(t).Kind; {
	case handleTypeNames[t] != "":
		return handleTypeNames[t]
	case kind == interp.BoolPart:
		return "boolean"
	case kind == interp.FloatPart:
		return "number"
	case kind != interp.OtherPart:
		return "integer"
	case t.Kind() == reflect.String || isBytes(t):
		return "string"
	case t.Kind() == reflect.Interface:
		return "any"
	case t.Kind() == reflect.Pointer && (t.Elem().Name() != "" || hasParts(t.Elem())):
		if t = t.Elem(); !hasParts(t) || isBytes(t) {
			return d.className(t)
		}
	}
	switch {
	case t.Name() != "" || t.Kind() == reflect.Struct: // Only these can contain themselves.
		return d.className(t)
	case t.Kind() == reflect.Func:
		return d.functionType(signatureOf(t, false), "")
	case t.Kind() == reflect.Map:
		return "table<" + grouped(d.typeOf(t.Key())) + ", " + grouped(d.typeOf(t.Elem())) + ">"
	case hasParts(t):
		return grouped(d.typeOf(t.Elem())) + "[]"
	}
	return "userdata"
}

// functionType calls the first parameter self, of the given class, if there is one.
func (d *definitions) functionType(sig signature, self string) string {
	var params, results []string
	for i := range sig.numArgs() {
		switch t := sig.argType(i); {
		case i == 0 && self != "":
			params = append(params, "self: "+self)
		case i == sig.numArgs()-1 && sig.IsVariadic():
			params = append(params, "...: "+grouped(d.typeOf(t.Elem())))
		default:
			params = append(params, fmt.Sprintf("p%d: %s", i+1, grouped(d.typeOf(t))))
		}
	}
	for i := range sig.numOut {
		results = append(results, grouped(d.typeOf(sig.Out(i))))
	}
	return strings.TrimSuffix("fun("+strings.Join(params, ", ")+"): "+strings.Join(results, ", "), ": ")
}

func (d *definitions) className(t reflect.Type) string {
	if d.names[t] == "" {
		name := t.String()
		if class := d.s.binder.defined[t]; class != nil && class.Name != "" {
			name = class.Name
		} else if t.Name() == "" {
			name = "struct"
		}
		d.names[t], d.pending = d.unique(name), append(d.pending, t)
	}
	return d.names[t]
}

// unique makes a name fit for a class, and tells apart types that share it.
func (d *definitions) unique(name string) string {
	name = strings.Map(func(r rune) rune {
		if r == '.' || unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '_'
	}, name)
	for base, n := name, 2; d.taken[name]; n++ {
		name = fmt.Sprint(base, "_", n)
	}
	d.taken[name] = true
	return name
}

func (d *definitions) describeClass(t reflect.Type) {
	name := d.names[t]
	if t.Kind() == reflect.Func {
		fmt.Fprintf(&d.classes, "\n---@alias %s %s\n", name, d.functionType(signatureOf(t, false), ""))
		return
	}
	// Making a real class would forbid a later Define.
	c := class{classKey: classKey{typ: reflect.PointerTo(t)}, definition: cmp.Or(d.s.binder.defined[t], &undefined)}
	fields := map[string]string{}
	for _, key := range c.methodNames() {
		fields[fieldName(key)] = "function"
		if sig, ok := typedMember(c.member(memberKey{method, key})); ok {
			fields[fieldName(key)] = d.functionType(sig, name)
		}
	}
	switch t.Kind() {
	case reflect.Struct:
		for _, f := range fieldsOf(t) {
			fields[fieldName(f.name)] = d.typeOf(t.FieldByIndex(f.index).Type)
		}
	case reflect.Slice, reflect.Array:
		fields["[integer]"] = d.typeOf(t.Elem())
	case reflect.Map:
		fields["["+d.typeOf(t.Key())+"]"] = d.typeOf(t.Elem())
	}
	for _, key := range slices.Sorted(maps.Keys(c.definition.Setters)) {
		fields[fieldName(key)] = "any"
		if sig, ok := typedMember(c.definition.Setters[key]); ok && sig.numArgs() > 1 {
			fields[fieldName(key)] = d.typeOf(sig.argType(1))
		}
	}
	for _, key := range slices.Sorted(maps.Keys(c.definition.Getters)) {
		fields[fieldName(key)] = "any"
		if sig, ok := typedMember(c.definition.Getters[key]); ok && sig.numOut > 0 {
			fields[fieldName(key)] = d.typeOf(sig.Out(0))
		}
	}
	operators := d.operatorsOf(c.definition)
	fmt.Fprintf(&d.classes, "\n---@class %s\n", name)
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		fmt.Fprintf(&d.classes, "---@field %s %s\n", key, fields[key])
	}
	d.classes.WriteString(operators)
}

func (c *class) methodNames() []string {
	if c.definition.Methods != nil {
		return slices.Sorted(maps.Keys(c.definition.Methods))
	}
	var names []string
	for m := range c.typ.Methods() {
		names = append(names, m.Name)
	}
	return names
}

func typedMember(x any) (signature, bool) {
	if _, isFunc := asFunc(x); isFunc || reflect.TypeOf(x).Kind() != reflect.Func {
		return signature{}, false
	}
	return signatureOf(reflect.TypeOf(x), true), true
}

func (d *definitions) operatorsOf(class *Class) string {
	var lines strings.Builder
	for _, event := range slices.Sorted(maps.Keys(class.Metamethods)) {
		sig, ok := typedMember(class.Metamethods[event])
		switch operator := event[2:]; {
		case !ok:
		case operator == "call":
			rest := d.functionType(sig, "_")
			fmt.Fprintf(&lines, "---@overload %s\n", strings.NewReplacer("self: _, ", "", "self: _", "").Replace(rest))
		case sig.numOut == 0:
		case slices.Contains([]string{"unm", "bnot", "len"}, operator):
			fmt.Fprintf(&lines, "---@operator %s: %s\n", operator, d.typeOf(sig.Out(0)))
		case sig.numArgs() == 2 && slices.Index(metamethodNames, event) <= slices.Index(metamethodNames, "__concat"):
			fmt.Fprintf(&lines, "---@operator %s(%s): %s\n", operator, d.typeOf(sig.argType(1)), d.typeOf(sig.Out(0)))
		}
	}
	return lines.String()
}

var keywords = strings.Fields("and break do else elseif end false for function goto if in local nil not or repeat return then true until while")

func isName(s string) bool {
	isForeign := func(r rune) bool {
		return r != '_' && (r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r))
	}
	return s != "" && !unicode.IsDigit(rune(s[0])) && !strings.ContainsFunc(s, isForeign) && !slices.Contains(keywords, s)
}

func fieldName(s string) string {
	if isName(s) {
		return s
	}
	return fmt.Sprintf("[%q]", s)
}
