package ctype

import "slices"

// maxNesting bounds how deep records, declarators and expressions go, and with
// that the parser's recursion.
const maxNesting = 100

type parser struct {
	scanner
	depth int
	// packs is the stack of #pragma pack. Its top is in force, and zero is no limit.
	packs []int64
	// enclosing is the struct being defined, which has the constants of unnamed enums too.
	enclosing *Record
	// undo has what takes the declarations so far back, should a later one be bad.
	undo []func()
}

// Declare adds the declarations in source. If one is bad, none is added.
func (s *Scope) Declare(source string, arguments ...Argument) error {
	return s.parse(source, arguments, (*parser).declarations)
}

// Parse returns the type that source names, as it would in a cast.
func (s *Scope) Parse(source string, arguments ...Argument) (t *Type, err error) {
	err = s.parse(source, arguments, func(p *parser) {
		if t = p.typeName(); p.kind != endToken {
			p.failNear("'<eof>' expected")
		}
	})
	return t, err
}

func (s *Scope) parse(source string, arguments []Argument, rule func(*parser)) (err error) {
	p := &parser{scanner: scanner{scope: s, source: source, arguments: arguments}, packs: []int64{0}}
	defer func() {
		if cause := recover(); cause != nil {
			fault, ok := cause.(*Error)
			if !ok {
				panic(cause)
			}
			for _, undo := range slices.Backward(p.undo) {
				undo()
			}
			err = fault
		}
	}()
	p.next()
	rule(p)
	if len(p.arguments) > 0 {
		p.fail("wrong number of type parameters")
	}
	return nil
}

// descend must be paired with a deferred ascend.
func (p *parser) descend() {
	if p.depth++; p.depth > maxNesting {
		p.failNear("declaration has too many levels")
	}
}

func (p *parser) ascend() { p.depth-- }

// checkRoom comes before anything that may add a type or a name.
func (p *parser) checkRoom() {
	if p.scope.Full() {
		p.fail("too many C declarations (table overflow)")
	}
}

// define adds a name. The first declaration of one stands, as headers repeat each other.
func (p *parser) define(name string, symbol Symbol) {
	if p.scope.symbols[name] == nil {
		p.checkRoom()
		p.scope.symbols[name] = &symbol
		p.scope.names++
		p.undo = append(p.undo, func() { delete(p.scope.symbols, name) })
	}
}

func (p *parser) declarations() {
	for first := true; p.kind != endToken; first = false {
		switch {
		case p.accept(";"):
		case p.is("#"):
			p.directive()
		case p.declaration():
		case !first || p.kind != endToken: // one by itself needs no semicolon
			p.expect(";")
		}
	}
}

// declaration reports whether it ended with the body of a function.
func (p *parser) declaration() bool {
	spec := p.specifiers(true)
	if spec.typ.Record != nil && (p.is(";") || p.kind == endToken) {
		return false
	}
	for {
		d := p.declarator(spec, named)
		switch {
		case spec.storage == "typedef":
			p.define(d.name, Symbol{Class: Typedef, Type: p.scope.aligned(d.typ, d.align)})
		case d.typ.Kind == Function && p.is("{"):
			p.define(d.name, Symbol{Class: External, Type: d.typ, Linkage: d.name})
			p.skipGroup("}")
			return true
		case d.typ.Kind != Function && (spec.storage == "static" || p.is("=")):
			p.define(d.name, Symbol{Class: Constant, Type: d.typ.Plain, Value: p.initializer(d.typ)})
		case d.linkage != "":
			if old := p.scope.symbols[d.name]; old != nil && old.Class == External {
				old.Linkage = d.linkage
			}
			p.define(d.name, Symbol{Class: External, Type: d.typ, Linkage: d.linkage})
		default:
			p.define(d.name, Symbol{Class: External, Type: d.typ, Linkage: d.name})
		}
		if !p.accept(",") {
			return false
		}
	}
}

// initializer returns the value of a static constant.
func (p *parser) initializer(t *Type) int64 {
	if !t.IsConst() || !t.IsInteger() || t.Size() > 4 {
		p.failNear("only a const integer of up to 32 bits can be static or have a value")
	}
	p.expect("=")
	return t.Wrap(p.constant().value)
}

// directive reads #pragma pack, and passes over other pragmas and marks of lines.
func (p *parser) directive() {
	line := p.line
	p.next()
	switch {
	case p.kind == integerToken, p.text == "line":
	case p.text == "pragma":
		if p.next(); p.text == "pack" {
			p.pragmaPack()
		}
	default:
		p.failNear("the preprocessor is not supported, apart from #pragma pack")
	}
	for p.skipping = true; p.kind != endToken && p.line == line; {
		p.next()
	}
	p.skipping = false
}

func (p *parser) pragmaPack() {
	p.next()
	p.expect("(")
	top := len(p.packs) - 1
	switch {
	case p.is(")"):
		p.packs[top] = 0
	case p.text == "push":
		p.packs = append(p.packs, p.packs[top])
		if p.next(); p.accept(",") {
			p.packs[top+1] = p.alignment()
		}
	case p.text == "pop":
		p.packs = p.packs[:max(top, 1)]
		p.next()
	default:
		p.packs[top] = p.alignment()
	}
	p.expect(")")
}

// recordSpecifier reads what follows struct, union or enum.
func (p *parser) recordSpecifier() *Type {
	p.descend()
	defer p.ascend()
	kind, union := Struct, p.is("union")
	if p.is("enum") {
		kind = Enum
	}
	p.next()
	var own attributes
	p.attributes(&own)
	tag := ""
	if p.kind == identifier {
		tag = p.text
		p.next()
	} else if !p.is("{") {
		p.expect("{")
	}
	t := p.scope.tags[tag]
	switch {
	case t == nil:
		p.checkRoom()
		t = p.scope.newRecord(kind, tag, union)
		if tag != "" {
			p.scope.tags[tag] = t
			p.undo = append(p.undo, func() { delete(p.scope.tags, tag) })
		}
	case t.Kind != kind || t.Record.union != union, p.is("{") && (t.Record.defining || t.Record.size != Unknown):
		p.fail("attempt to redefine '%s'", tag)
	}
	if !p.accept("{") {
		return t
	}
	r, blank := t.Record, *t.Record
	p.undo = append(p.undo, func() { *r = blank })
	r.defining = true
	if kind == Enum {
		p.enumerators(r)
	} else {
		p.structBody(r, own)
	}
	r.defining = false
	return t
}

func (p *parser) enumerators(r *Record) {
	r.unsigned = true
	for next := int64(0); ; next++ {
		if p.kind != identifier {
			p.failNear("<identifier> expected")
		}
		name := p.text
		if p.scope.symbols[name] != nil {
			p.fail("attempt to redefine '%s'", name)
		}
		p.next()
		p.attributes(new(attributes))
		if p.accept("=") {
			next = p.constant().value
		}
		t := p.scope.Int
		if next != t.Wrap(next) {
			t = p.scope.Uint
		}
		if next != t.Wrap(next) {
			p.fail("the value of '%s' does not fit in 32 bits", name)
		}
		r.unsigned = r.unsigned && next >= 0
		p.define(name, Symbol{Class: Constant, Type: t, Value: next})
		member := &Field{Name: name, Type: t, IsConstant: true, Value: next}
		p.scope.addMember(r, member)
		if p.enclosing != nil {
			p.scope.addMember(p.enclosing, member)
		}
		if !p.accept(",") || p.is("}") {
			break
		}
	}
	p.expect("}")
	r.size, r.align = 4, 4
}

func (p *parser) structBody(r *Record, own attributes) {
	outer := p.enclosing
	p.enclosing = r
	var fields []declaredField
	for !p.is("}") {
		if p.is("#") {
			p.directive()
		} else if !p.accept(";") {
			fields = p.members(r, fields)
		}
	}
	p.enclosing = outer
	l := layout{Record: r, pack: p.packs[len(p.packs)-1]}
	p.next()
	p.attributes(&own) // those after the brace still bear on the fields
	l.packed = own.packed
	for i := range fields {
		f := &fields[i]
		if isOpen := f.Type.Kind == Array && f.Type.Length < 0; f.Type.Size() == Unknown && (!isOpen || i < len(fields)-1 || r.union) {
			p.fail("size of field '%s' is unknown", f.Name)
		}
		l.place(f)
		r.variable = f.Type.Length == Variable
	}
	r.align = max(r.align, own.align)
	size := roundUp(l.end, 8*r.align) / 8
	if size > MaxSize {
		p.fail(tooLarge)
	}
	p.scope.index(r)
	p.checkRoom()
	r.size = size
}

// members reads one declaration in a struct.
func (p *parser) members(r *Record, fields []declaredField) []declaredField {
	spec := p.specifiers(true)
	if spec.storage != "" && spec.storage != "static" {
		p.failNear("bad storage class")
	}
	if spec.typ.Record != nil && p.accept(";") {
		if spec.typ.Kind == Struct {
			fields = append(fields, declaredField{Field: Field{Type: spec.typ}, attributes: spec.attributes})
		}
		return fields
	}
	for more := true; more; more = p.accept(",") {
		d := declared{typ: spec.typ, attributes: spec.attributes}
		if !p.is(":") {
			d = p.declarator(spec, named)
		}
		f := declaredField{Field: Field{Name: d.name, Type: d.typ}, attributes: d.attributes}
		if spec.storage == "static" {
			f.IsConstant, f.Value = true, p.initializer(d.typ)
			p.scope.addMember(r, &f.Field)
			continue
		}
		if p.accept(":") {
			p.bitField(&f)
		}
		fields = append(fields, f)
	}
	p.expect(";")
	return fields
}

func (p *parser) bitField(f *declaredField) {
	width, most := p.constant().value, 8*f.Type.Size()
	if f.Type.Kind == Bool {
		most = 1
	}
	if !f.Type.IsInteger() && f.Type.Kind != Bool || most > 64 || width < 0 || width > most || width == 0 && f.Name != "" {
		p.fail("invalid bit field '%s'", f.Name)
	}
	f.isBitField, f.Bits = true, uint8(width)
	p.attributes(&f.attributes)
}
