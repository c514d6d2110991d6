package ctype

import (
	"slices"
	"strconv"
	"strings"
)

const tooLarge = "size of C type is unknown or too large"

// maxAlign is the largest alignment, and maxDerived how many stars, brackets
// and lists of parameters one declarator may have.
const (
	maxAlign   = 1 << 15
	maxDerived = 100
)

// attributes are those of GCC and MSVC that bear on a type.
type attributes struct {
	align  int64
	packed bool
	// scalarSize and vectorSize, unless they are zero, remake the base type.
	scalarSize, vectorSize int64
	linkage                string
}

// specifiers is what a declaration says before its declarators.
type specifiers struct {
	typ     *Type
	storage string
	attributes
}

func longSize() int64 {
	if windows {
		return 4
	}
	return PointerSize
}

// startsType reports whether the token can only begin a type.
func (s *scanner) startsType() bool {
	return s.kind == keyword && !s.is("sizeof") && !s.is("alignof") || s.namedType() != nil
}

func (s *scanner) namedType() *Type {
	if s.kind == typeToken {
		return s.typ
	}
	if symbol := s.scope.symbols[s.text]; s.kind == identifier && symbol != nil && symbol.Class == Typedef {
		return symbol.Type
	}
	return nil
}

// baseWords is the keywords of an arithmetic type.
type baseWords struct {
	noun                                       string
	longs                                      int
	short, signed, unsigned, isBool, isComplex bool
}

func (p *parser) specifiers(mayStore bool) (spec specifiers) {
	var words baseWords
	var qualifiers Qualifiers
	for {
		qualifiers |= p.qualifiers(&spec.attributes)
		blank := spec.typ == nil && words == baseWords{}
		switch {
		case p.is("struct"), p.is("union"), p.is("enum"):
			if !blank {
				p.failNear("invalid C type")
			}
			spec.typ = p.recordSpecifier()
			continue
		case blank && p.namedType() != nil:
			spec.typ = p.namedType()
		case p.is("typedef"), p.is("extern"), p.is("static"), p.is("auto"), p.is("register"):
			if !mayStore && !p.is("register") || spec.storage != "" {
				p.failNear("bad storage class")
			}
			spec.storage = p.text
		case p.kind == keyword && spec.typ == nil && words.add(p.text):
		case blank:
			p.failNear("declaration specifier expected")
		default:
			if spec.typ == nil {
				spec.typ = p.arithmetic(words)
			}
			spec.typ = p.scope.Qualified(spec.typ, qualifiers)
			return spec
		}
		p.next()
	}
}

func (w *baseWords) add(word string) bool {
	switch word {
	case "long":
		w.longs++
	case "short":
		w.short = true
	case "signed":
		w.signed = true
	case "unsigned":
		w.unsigned = true
	case "bool":
		w.isBool = true
	case "complex":
		w.isComplex = true
	case "void", "char", "int", "float", "double", "__int8", "__int16", "__int32", "__int64", "__int128":
		if w.noun != "" {
			return false
		}
		w.noun = word
	default:
		return false
	}
	return true
}

func (p *parser) arithmetic(w baseWords) *Type {
	s, size := p.scope, int64(4)
	switch {
	case w.noun == "void":
		return s.Void
	case w.noun == "float", w.noun == "double", w.isComplex && w.noun == "":
		t := s.Double
		if w.noun == "float" {
			t = s.Float
		} else if w.longs > 0 && !longDoubleIs64 {
			t = s.real(16)
		}
		if w.isComplex {
			return s.complexOf(t)
		}
		return t
	case w.isComplex:
		p.failNear("invalid C type")
	case w.isBool && w.noun == "int":
		return s.intern(traits{Kind: Bool, size: 4, unsigned: true}, nil)
	case w.isBool:
		return s.Bool
	case w.noun == "char":
		return s.Integer(1, w.unsigned || unsignedChar && !w.signed)
	case strings.HasPrefix(w.noun, "__int"):
		bits, _ := strconv.Atoi(w.noun[len("__int"):])
		size = int64(bits / 8)
	case w.short:
		size = 2
	case w.longs == 1:
		size = longSize()
	case w.longs > 1:
		size = 8
	}
	return s.Integer(size, w.unsigned)
}

// qualifiers reads those, and the attributes among them.
func (p *parser) qualifiers(a *attributes) (q Qualifiers) {
	for {
		p.attributes(a)
		switch {
		case p.accept("const"):
			q |= Const
		case p.accept("volatile"):
			q |= Volatile
		case !p.accept("restrict") && !p.accept("inline"):
			return q
		}
	}
}

func (p *parser) attributes(a *attributes) {
	for {
		switch {
		case p.accept("extension"), p.accept("__ptr64"):
		case p.accept("attribute"):
			p.expect("(")
			p.attributeList(a)
			p.expect(")")
		case p.accept("declspec"):
			p.attributeList(a)
		case p.accept("asm"):
			p.expect("(")
			for a.linkage = ""; p.kind == stringToken; p.next() {
				a.linkage += p.text
			}
			p.expect(")")
		default:
			return
		}
	}
}

func (p *parser) attributeList(a *attributes) {
	p.expect("(")
	for p.kind == identifier || p.kind == keyword || p.is(",") {
		name := strings.Trim(p.text, "_")
		p.next()
		switch {
		case name == "packed":
			a.packed = true
		case name == "aligned" && !p.is("("):
			a.align = 16
		case !p.is("("):
		case name == "aligned", name == "align":
			p.next()
			a.align = p.alignment()
			p.expect(")")
		case name == "vector_size":
			p.next()
			a.vectorSize = p.alignment()
			p.expect(")")
		case name == "mode":
			p.next()
			a.setMode(strings.Trim(p.text, "_"))
			p.next()
			p.expect(")")
		default:
			p.skipGroup(")")
		}
	}
	p.expect(")")
}

func (p *parser) alignment() int64 {
	n := p.constant().value
	if n <= 0 || n&(n-1) != 0 || n > maxAlign {
		p.fail("%d is not a power of two up to %d", n, maxAlign)
	}
	return n
}

var modeSizes = map[string]int64{"QI": 1, "HI": 2, "SI": 4, "DI": 8, "TI": 16, "OI": 32, "SF": 4, "DF": 8,
	"byte": 1, "word": PointerSize, "pointer": PointerSize}

// setMode takes a name such as SI or V4SF, and ignores one that it does not know.
func (a *attributes) setMode(mode string) {
	scalar := strings.TrimLeft(mode, "V0123456789")
	if a.scalarSize = modeSizes[scalar]; scalar != mode {
		lanes, _ := strconv.ParseUint(mode[1:len(mode)-len(scalar)], 10, 8)
		a.vectorSize = int64(lanes) * a.scalarSize
	}
}

// remade applies the attributes mode and vector_size to a base type.
func (p *parser) remade(t *Type, a *attributes) *Type {
	if a.scalarSize == 0 && a.vectorSize == 0 || t.Kind != Int && t.Kind != Float {
		return t
	}
	made := t.Plain
	if a.scalarSize != 0 && t.Kind == Int {
		made = p.scope.Integer(a.scalarSize, t.unsigned)
	} else if a.scalarSize == 4 || a.scalarSize == 8 {
		made = p.scope.real(a.scalarSize)
	}
	if a.vectorSize&(a.vectorSize-1) != 0 {
		p.fail("invalid size of a vector")
	}
	if a.vectorSize >= made.size {
		made = p.scope.intern(traits{Kind: Vector, size: a.vectorSize, Elem: made, Length: a.vectorSize / made.size}, nil)
	}
	return p.scope.Qualified(made, t.Qualifiers)
}

// naming says whether a declarator has a name.
type naming uint8

const (
	named naming = iota
	abstract
	eitherWay
)

// declared is a name with its type. An attribute's alignment is not yet part of that.
type declared struct {
	name string
	typ  *Type
	attributes
}

// derivation is one star, ampersand, pair of brackets or list of parameters.
type derivation struct {
	kind       Kind
	qualifiers Qualifiers
	length     int64
	params     []*Type
	variadic   bool
	narrow     bool // a pointer of 32 bits
}

func (p *parser) typeName() *Type {
	d := p.declarator(p.specifiers(false), abstract)
	return p.scope.aligned(d.typ, d.align)
}

func (p *parser) declarator(spec specifiers, how naming) declared {
	d := declared{attributes: spec.attributes}
	steps := p.derivations(&d, how)
	d.typ = p.remade(spec.typ, &d.attributes)
	for _, step := range steps {
		d.typ = p.derive(d.typ, step)
	}
	return d
}

// derivations returns a declarator's steps in the order in which they apply to its base type.
func (p *parser) derivations(d *declared, how naming) (steps []derivation) {
	p.descend()
	defer p.ascend()
	for p.attributes(&d.attributes); p.is("*") || p.is("&") || p.is("&&"); {
		step := derivation{kind: Reference}
		if p.is("*") {
			step.kind = Pointer
		}
		p.next()
		step.qualifiers = p.qualifiers(&d.attributes)
		step.narrow = p.accept("__ptr32")
		step.qualifiers |= p.qualifiers(&d.attributes)
		steps = append(steps, step)
	}
	var inner, suffixes []derivation
	switch {
	case p.is("(") && (how == named || !p.opensParameters()):
		p.next()
		inner = p.derivations(d, how)
		p.expect(")")
	case p.kind == identifier && how != abstract:
		d.name = p.text
		p.next()
	case how == named:
		p.failNear("<identifier> expected")
	}
	for p.attributes(&d.attributes); p.is("[") || p.is("("); p.attributes(&d.attributes) {
		if p.accept("[") {
			suffixes = append(suffixes, p.dimension())
		} else {
			suffixes = append(suffixes, p.parameters())
		}
	}
	slices.Reverse(suffixes)
	if steps = slices.Concat(steps, suffixes, inner); len(steps) > maxDerived {
		p.failNear("declaration has too many levels")
	}
	return steps
}

// opensParameters tells the parenthesis of "int (int)" from that of "int (*)".
func (p *parser) opensParameters() bool {
	ahead := p.scanner
	for ahead.next(); ahead.is("extension") || ahead.is("attribute"); {
		if ahead.accept("attribute") && ahead.is("(") {
			ahead.skipGroup(")")
		}
		ahead.accept("extension")
	}
	return ahead.is(")") || ahead.is(".") || ahead.startsType()
}

func (p *parser) dimension() derivation {
	step := derivation{kind: Array, length: Unknown}
	p.qualifiers(new(attributes))
	p.accept("static")
	if p.accept("?") {
		step.length = Variable
	} else if !p.is("]") {
		if step.length = p.constant().value; step.length < 0 || step.length > MaxSize {
			p.fail(tooLarge)
		}
	}
	p.expect("]")
	return step
}

func (p *parser) parameters() derivation {
	step := derivation{kind: Function}
	p.expect("(")
	for more := !p.is(")"); more; more = p.accept(",") {
		if p.accept(".") {
			p.expect(".")
			p.expect(".")
			step.variadic = true
			break
		}
		d := p.declarator(p.specifiers(false), eitherWay)
		t := d.typ.Plain
		if t.Kind == Void && d.name == "" && step.params == nil && p.is(")") {
			break
		}
		switch t.Kind {
		case Void:
			p.failNear("a parameter cannot be void")
		case Array:
			t = p.scope.PointerTo(d.typ.Elem)
		case Function:
			t = p.scope.PointerTo(t)
		}
		step.params = append(step.params, t)
	}
	p.expect(")")
	return step
}

func (p *parser) derive(t *Type, step derivation) *Type {
	p.checkRoom()
	s := p.scope
	switch {
	case t.Kind == Reference && step.kind != Function, step.kind == Function && (t.Kind == Function || t.Kind == Array):
		p.fail("invalid C type")
	case step.kind == Reference:
		return s.ReferenceTo(t)
	case step.kind == Pointer && step.narrow:
		return s.intern(traits{Kind: Pointer, size: 4, Elem: t, Qualifiers: step.qualifiers}, nil)
	case step.kind == Pointer:
		return s.Qualified(s.PointerTo(t), step.qualifiers)
	case step.kind == Function:
		return s.function(t.Plain, step.params, step.variadic)
	case t.Size() == Unknown || step.length*t.Size() > MaxSize:
		p.fail(tooLarge)
	}
	size := int64(Unknown)
	if step.length >= 0 {
		size = step.length * t.Size()
	}
	return s.intern(traits{Kind: Array, size: size, Elem: t, Length: step.length, Qualifiers: t.Qualifiers}, nil)
}
