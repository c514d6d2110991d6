package luagen

import (
	"math/rand/v2"
	"slices"
	"strconv"
)

type generator struct {
	// dialect is the version of Lua, and a rule applies if it is in one of admitted.
	dialect  Dialect
	admitted dialects
	random   *rand.PCG
	names    int

	signatures []*signature
	top        scope           // what members see
	members    []*node         // definitions of the methods and metamethods in use
	defined    map[string]bool // their names

	// Each section tests a few topics hard and leaves the rest out: faults hide
	// behind features that a uniform mix would always bring along.
	weights []int // by index in topics
	wild    bool  // NaN, infinities and huge floats appear
	maxFuel int   // depth of expressions

	expanded map[string]bool // the templates used so far, for the test that each rule can be

	scope
}

// A scope is all that is known at one point of the program. It is saved and
// restored by copying.
type scope struct {
	vars    []*variable
	pure    bool // only vars[own:] may be written, and nothing else
	own     int
	inFunc  int  // vars[inFunc:] belong to the current Lua function
	rank    rank // only functions below this may be called
	nesting int  // blocks around this point
	fuel    int  // levels of expression still allowed

	// room is how many times over this point may run a cheap statement. Loops
	// divide it and rare conditions multiply it, which bounds the running time.
	room     int
	rarely   bool // under a rare condition
	warming  bool // the section's hot loop is still to come
	pressure bool // the next block should keep every number live
	clock    string
	trips    int // the clock runs from 1 to trips; 0 if that is not known
	loops    int // loops around this point

	loop, label, catcher, coroutine, function target
	sig                                       *signature // of function
}

// A target is a construct that control can leave for. Its name is "" if there is none.
type target struct {
	name  string
	loops int // loops around it
}

// A mutability says which statements may assign a variable.
type mutability uint8

const (
	mutable  mutability = iota
	calm                // only under a rare condition, so traces take it for a constant
	frozen              // only through the debug library, so the bytecode shows no write
	readOnly            // none
)

// A home is where a variable lives.
type home uint8

const (
	inLocal home = iota
	inGlobal
	inModule
)

type variable struct {
	name       string
	typ        typ
	mutability mutability
	home       home
}

func newGenerator(seed uint64, d Dialect) *generator {
	admitted := dialects(1) << d
	if (Program{Seed: seed, Dialect: d}).HasNewSyntax() {
		admitted |= newSyntax
	}
	return &generator{
		dialect: d.version(), admitted: admitted, random: rand.NewPCG(seed, 0x6c756167656e),
		defined: map[string]bool{}, expanded: map[string]bool{},
	}
}

// below returns a number in [0, n). It reduces the bits itself, so that a seed
// keeps its program whatever becomes of math/rand's methods.
func (g *generator) below(n int) int { return int(g.random.Uint64() >> 1 % uint64(n)) }

func (g *generator) between(low, high int) int { return low + g.below(high-low+1) }
func (g *generator) percent(p int) bool        { return g.below(100) < p }

func pick[T any](g *generator, items []T) T { return items[g.below(len(items))] }

func shuffle[T any](g *generator, items []T) {
	for i := len(items) - 1; i > 0; i-- {
		j := g.below(i + 1)
		items[i], items[j] = items[j], items[i]
	}
}

// weighted returns an index below n, or -1 if every weight is zero.
func (g *generator) weighted(n int, weight func(int) int) int {
	total := 0
	for i := range n {
		total += weight(i)
	}
	if total == 0 {
		return -1
	}
	for i, left := 0, g.below(total); ; i++ {
		if left -= weight(i); left < 0 {
			return i
		}
	}
}

func (g *generator) name(prefix string) string {
	g.names++
	return prefix + strconv.Itoa(g.names)
}

// newVariable names a variable after its type, for whoever reads a failure.
func (g *generator) newVariable(t typ, m mutability) *variable {
	prefix := "fn"
	for name, c := range classNames {
		if c == t.class {
			prefix = name
		}
	}
	return &variable{name: g.name(prefix), typ: t, mutability: m}
}

// restore is deferred with the scope to go back to.
func (g *generator) restore(s scope) { g.scope = s }

// newTarget makes owner a construct that statements inside it can depend on.
func (g *generator) newTarget(owner *node, prefix string) target {
	name := g.name(prefix)
	owner.declares = append(owner.declares, name)
	return target{name, g.loops}
}

// enterFunction forgets what a nested Lua function cannot reach.
func (g *generator) enterFunction() {
	g.loop, g.label, g.function, g.sig = target{}, target{}, target{}, nil
	g.inFunc = len(g.vars)
}

// find picks a visible variable that suits, or returns nil. It prefers recent
// ones, so that statements near each other work on the same data.
func (g *generator) find(suits func(index int, v *variable) bool) *variable {
	var found []*variable
	for i, v := range g.vars {
		if suits(i, v) {
			found = append(found, v)
		}
	}
	if len(found) == 0 {
		return nil
	}
	if g.percent(60) {
		found = found[max(0, len(found)-2):]
	}
	return pick(g, found)
}

func (g *generator) readable(t typ) *variable {
	exact := g.percent(70)
	v := g.find(func(_ int, v *variable) bool { return v.typ == t || !exact && v.typ.fits(t) })
	if v == nil {
		v = g.find(func(_ int, v *variable) bool { return v.typ.fits(t) })
	}
	return v
}

func (g *generator) canWrite(index int, v *variable) bool {
	return (v.mutability == mutable || v.mutability == calm && g.rarely) && (!g.pure || index >= g.own)
}

// access returns the text that reads or writes v.
func (g *generator) access(v *variable) *node {
	switch {
	case v.home == inModule:
		return raw("M." + v.name)
	case v.home == inGlobal && g.percent(10):
		return raw("_G." + v.name)
	}
	return raw(v.name)
}

// inTopScope runs generate as if just after the program's own variables.
func (g *generator) inTopScope(generate func() *node) *node {
	defer g.restore(g.scope)
	g.scope = g.top
	g.vars = slices.Clip(g.vars)
	return generate()
}
