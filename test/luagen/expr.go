package luagen

import (
	"fmt"
	"strconv"
)

// expr returns an expression of type t that has one value, no effect, and stays
// on one line unless it is a function.
func (g *generator) expr(t typ) *node {
	defer g.restore(g.scope)
	if t.class == classFunc {
		return g.functionValue(t.sig)
	}
	if g.fuel > 0 && t.class != classClock && g.percent(80) {
		g.fuel -= g.between(1, 2)
		var n *node
		if g.percent(12) {
			n = g.general(t)
		} else {
			n = g.apply(exprRules[t.class])
		}
		if n != nil {
			return n.as(roleExpr, t)
		}
	}
	if t.class == classClock {
		return g.apply(fragments["index"])
	}
	if v := g.readable(t); v != nil && g.percent(88) {
		return g.access(v).as(roleExpr, t)
	}
	return g.fresh(t)
}

// general applies one of the forms that every type has.
func (g *generator) general(t typ) *node {
	switch g.below(4) {
	case 0:
		return g.pureCall(t)
	case 1:
		return g.apply(wrappers, g.expr(t))
	}
	// "c and a or b" has one of the two values even when a is false or nil.
	return g.expand("(${$rare;$bool} and $a or $b)", g.expr(t), g.expr(t))
}

// kept returns an expression to store. Numbers that feed back on themselves end
// as NaN or an infinity, which would hide later faults, so most are reined in.
func (g *generator) kept(t typ) *node {
	n := g.expr(t)
	drifts := t.class == classFloat || t.class == classNum || t.class == classInt && g.dialect == Lua51
	if !drifts || len(n.kids) == 0 || g.percent(25) {
		return n
	}
	return g.apply(reins[t.class], n).as(roleExpr, t)
}

// fresh returns a literal or a constructor.
func (g *generator) fresh(t typ) *node {
	defer g.restore(g.scope)
	g.fuel--
	var n *node
	switch t.class {
	case classInt:
		n = g.number(g.intLiteral())
	case classFloat:
		n = g.number(g.floatLiteral())
	case classRecord:
		n = g.expand("{$a}", g.fields(100, "v = $any", "w = $any", "link = $var_rec"))
	case classObject:
		n = g.expand("setmetatable({$a}, ${A;A;B;C})", g.fields(65, "s = $short"))
	case classInts, classFloats, classNums, classShorts, classRecords, classValues:
		n = g.sequence(of(elements[t.class]))
	default:
		n = g.apply(literals[t.class])
	}
	return n.as(roleExpr, t)
}

// number makes an operand of a literal. Lua 5.1 merges the constants 0 and -0
// of a function, so its compiler must never get two literals to fold.
func (g *generator) number(literal string) *node {
	if g.dialect == Lua51 {
		return raw("id(" + literal + ")")
	}
	return raw(literal)
}

// fields lists the fields of a constructor, in one of a few orders, so that
// some sites share a shape and some do not.
func (g *generator) fields(percent int, optional ...string) *node {
	var fields []*node
	add := func(chance int, templates ...string) {
		for _, template := range templates {
			if !g.percent(chance) {
				continue
			}
			if n := g.expand(template); n != nil {
				fields = append(fields, n)
			}
		}
	}
	add(percent, "i = $int", "j = $int", "f = $flt", "n = $num")
	add(20, optional...)
	if g.percent(30) {
		shuffle(g, fields)
	}
	return list(fields...)
}

func (g *generator) sequence(elem typ) *node {
	g.fuel = 0
	if g.room >= 200 && g.percent(45) {
		g.room = 1
		return g.expand("cycle(${33;64;100;128;150;210}, $a, $b, $c)", g.expr(elem), g.expr(elem), g.expr(elem))
	}
	items := make([]*node, g.between(4, 6))
	for i := range items {
		items[i] = g.expr(elem)
	}
	return g.expand("{$a}", list(items...))
}

// Literals at the edges of immediates, of 32 and 53 bits, and of the integers.
var (
	plainInts = []string{"0", "1", "1", "(-1)", "2", "2", "3", "4", "5", "7", "8", "10", "16", "31", "(-2)", "(-3)", "(-8)", "100"}
	edgeInts  = []string{
		"32", "63", "64", "65", "(-63)", "(-64)", "127", "128", "(-128)", "(-129)", "255", "256", "4095", "4096", "4097", "65535", "65536",
		"1000003", "16777216", "1073741824", "2147483647", "2147483648", "(-2147483648)", "(-2147483649)", "4294967295", "4294967296",
	}
	wideInts = []string{
		"math.maxinteger", "math.mininteger", "(math.maxinteger - 1)", "(math.mininteger + 1)", "0x7fffffffffffffff", "0x8000000000000000",
		"9007199254740992", "9007199254740993", "(-9007199254740993)", "0x4000000000000000", "0x5555555555555555", "0xffffffff00000000",
	}
	plainFloats = []string{"0.0", "1.0", "(-1.0)", "2.0", "0.5", "0.5", "(-0.5)", "0.25", "1.5", "(-2.5)", "3.0", "4.0", "0.1", "0.75", "1e-3", "10.0", "(-7.25)"}
	edgeFloats  = []string{
		"NEGZERO", "NEGZERO", "(0/0)", "math.huge", "(-math.huge)", "1e308", "(-1e308)", "5e-324", "2.2250738585072014e-308", "1e15", "1e100",
		"9007199254740992.0", "9007199254740994.0", "4503599627370496.5", "9223372036854775808.0", "(-9223372036854775808.0)",
		"9223372036854774784.0", "2147483648.0", "2147483647.5", "0.49999999999999994",
	}
)

func (g *generator) intLiteral() string {
	switch roll := g.below(100); {
	case roll < 55:
		return pick(g, plainInts)
	case roll < 70:
		return strconv.Itoa(g.below(1000))
	case roll < 88 || g.dialect == Lua51:
		return pick(g, edgeInts)
	}
	return pick(g, wideInts)
}

func (g *generator) floatLiteral() string {
	switch roll := g.below(100); {
	case roll < 25 && g.wild:
		literal := pick(g, edgeFloats)
		if literal == "NEGZERO" && g.dialect != Lua51 {
			return "(-0.0)"
		}
		return literal
	case roll < 80:
		return pick(g, plainFloats)
	}
	return fmt.Sprintf("%d.%d", g.below(50), g.below(1000))
}
