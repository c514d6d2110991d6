package luagen

import (
	"fmt"
	"strconv"
)

// hole fills one hole of a template, or returns nil if that is impossible here.
// Besides the names below, a class (see classNames) stands for an expression of
// that class, and a key of fragments for one of its rules.
func (g *generator) hole(x *expansion, name, arg string) *node {
	if c, ok := classNames[name]; ok {
		return g.expr(of(c))
	}
	if rules, ok := fragments[name]; ok {
		return g.apply(rules)
	}
	for _, fill := range []func(*expansion, string, string) (*node, bool){g.valueHole, g.controlHole, g.blockHole} {
		if n, known := fill(x, name, arg); known {
			return n
		}
	}
	panic(fmt.Sprintf("luagen: a rule has the unknown hole $%s", name))
}

// class resolves a hole's argument. Within one template, "seq" is always the
// same kind of sequence, and "elem" is what it holds.
func (g *generator) class(x *expansion, arg string) class {
	if arg != "seq" && arg != "elem" {
		c, ok := classNames[arg]
		if !ok {
			panic(fmt.Sprintf("luagen: a rule has the unknown class %q", arg))
		}
		return c
	}
	if x.seq == noClass {
		x.seq = pick(g, sequences)
	}
	if arg == "elem" {
		return elements[x.seq]
	}
	return x.seq
}

func (g *generator) valueHole(x *expansion, name, arg string) (n *node, known bool) {
	use := func(v *variable) *node {
		if v == nil {
			return nil
		}
		x.place = v.typ
		return g.access(v)
	}
	declare := func(t typ, m mutability, into *[]*variable) *variable {
		v := g.newVariable(t, m)
		*into = append(*into, v)
		x.node.declares = append(x.node.declares, v.name)
		return v
	}
	debuggable := func(index int, v *variable) bool { return v.home == inLocal && v.mutability != readOnly }

	switch name {
	case "seq": // a sequence
		n = g.expr(of(g.class(x, "seq")))
	case "keep": // an expression that is fit to store
		n = g.kept(of(g.class(x, arg)))
	case "fresh": // a constructor or literal
		n = g.fresh(of(g.class(x, arg)))
	case "var": // a variable of exactly this class
		t := of(g.class(x, arg))
		n = use(g.find(func(_ int, v *variable) bool { return v.typ == t }))
	case "set": // a variable that may be assigned, of this class if one is given
		want := noClass
		if arg != "" {
			want = g.class(x, arg)
		}
		n = use(g.find(func(i int, v *variable) bool { return g.canWrite(i, v) && (want == noClass || v.typ.class == want) }))
	case "global": // the bare name of a global that may be assigned
		if v := g.find(func(i int, v *variable) bool { return v.home == inGlobal && g.canWrite(i, v) }); v != nil {
			x.place, n = v.typ, raw(v.name)
		}
	case "upvalue": // a local that the debug library may assign
		n = use(g.find(func(i int, v *variable) bool { return debuggable(i, v) && v.mutability != mutable }))
	case "local": // the same, in this very function
		n = use(g.find(func(i int, v *variable) bool { return debuggable(i, v) && i >= g.inFunc }))
	case "value": // something to store in the variable just chosen
		n = g.kept(x.place)
	case "new": // declares a variable for the blocks of this template
		n = use(declare(of(g.class(x, arg)), mutable, &x.pending))
	case "fixed": // the same, read-only
		n = use(declare(of(g.class(x, arg)), readOnly, &x.pending))
	case "let": // declares a variable for the statements that follow
		n = use(declare(of(g.class(x, arg)), mutable, &x.lets))
	case "counter": // declares the clock of this template's loop
		x.clock = declare(of(classClock), readOnly, &x.pending)
		n = use(x.clock)
	case "trips": // how often that loop runs
		if x.trips == 0 {
			x.trips = g.tripCount()
		}
		if x.trips > 0 {
			n = raw(strconv.Itoa(x.trips)).as(roleCount, typ{})
		}
	case "now": // the innermost clock
		n = raw(g.clock)
	case "report": // a function that observes its argument, where that is allowed
		if n = raw("see"); g.pure {
			n = raw("id")
		}
	case "kint":
		n = raw(g.intLiteral())
	case "kflt":
		n = raw(g.floatLiteral())
	case "wild": // nothing, where extreme floats are welcome
		if g.wild {
			n = raw("")
		}
	case "call": // a call of a pure function
		n = g.pureCall(of(g.class(x, arg)))
	case "uses": // nothing, if this member of objects may be called
		n = g.useMember(arg)
	case "build": // a statement that is written in Go
		n = g.build(x, arg)
	default:
		return nil, false
	}
	return n, true
}

func (g *generator) controlHole(x *expansion, name, _ string) (n *node, known bool) {
	toward := func(t target, text string) *node {
		if t.name == "" {
			return nil
		}
		return needing(text, t.name)
	}
	// leaving is a condition on which to go to t. It lets a loop get hot before it ends it.
	leaving := func(t target) *node {
		if t.name == "" {
			return nil
		}
		n := g.rare(x, g.loops > t.loops)
		n.needs = append(n.needs, t.name)
		return n
	}
	switch name {
	case "rare": // a condition that seldom holds, or starts to hold late
		n = g.rare(x, false)
	case "breaks":
		n = leaving(g.loop)
	case "jumps":
		n = leaving(g.label)
	case "label":
		n = toward(g.label, g.label.name)
	case "raises":
		n = leaving(g.catcher)
	case "returns":
		n = leaving(g.function)
	case "results":
		if g.sig != nil {
			n = g.results()
		}
	case "yield":
		n = toward(g.coroutine, "coroutine.yield")
	case "dots":
		if g.sig != nil && g.sig.vararg {
			n = toward(g.function, "...")
		}
	case "newlabel": // declares the label that the next block may jump to
		g.label = g.newTarget(x.node, "skip")
		n = raw(g.label.name)
	case "name": // a unique name that no rule knows
		n = raw(g.name("top"))
	default:
		return nil, false
	}
	return n, true
}

// blockHole fills the holes that hold statements. What such a hole changes in
// the scope lasts to the end of its template. The argument "raising" or
// "yielding" ends the block with such a statement, and "section" makes it one.
func (g *generator) blockHole(x *expansion, name, arg string) (n *node, known bool) {
	switch name {
	case "block":
	case "seldom": // runs under the last rare condition
		g.room, g.rarely = g.room*x.rarity, true
	case "body": // of a loop statement
		g.loop = g.newTarget(x.node, "loop")
		g.enterLoop(x)
	case "cycle": // of a loop that break cannot leave
		g.loop = target{}
		g.enterLoop(x)
	case "recursive": // of a function that runs once per trip
		g.enterFunction()
		g.enterLoop(x)
	case "closure": // of a function that is called on the spot
		g.enterFunction()
	case "thrice": // of a function that is called three times
		g.enterFunction()
		g.room = max(1, g.room/3)
	case "guarded": // of a function under pcall
		g.enterFunction()
		g.catcher = g.newTarget(x.node, "catch")
		if g.dialect == Lua51 {
			g.coroutine = target{}
		}
	case "thread": // of a coroutine whose resumer takes errors
		g.enterFunction()
		g.catcher, g.coroutine = g.newTarget(x.node, "catch"), g.newTarget(x.node, "thread")
	case "handler": // of a function that must neither raise nor yield
		g.enterFunction()
		g.catcher, g.coroutine = target{}, target{}
	default:
		return nil, false
	}
	g.vars, x.pending = append(g.vars, x.pending...), nil
	if arg == "section" {
		return g.sectionBlock(), true
	}
	if g.nesting >= maxNesting {
		return nil, true
	}
	defer g.restore(g.scope)
	b := g.block()
	switch arg {
	case "raising":
		b.add(g.statementFrom(raiseRules))
	case "yielding":
		b.add(g.statementFrom(yieldRules))
	}
	return b, true
}

func (g *generator) enterLoop(x *expansion) {
	if x.trips == 0 {
		x.trips = max(1, g.tripCount())
	}
	g.room, g.rarely = max(1, g.room/x.trips), false
	g.loops++
	if x.trips >= hotTrips || g.percent(30) {
		g.clock, g.trips = x.clock.name, x.trips
	}
}

// hotTrips is a little above the number of iterations that makes a loop hot.
const hotTrips = 60

// tripCount returns how often a new loop may run, or 0 if there is no room for one.
func (g *generator) tripCount() int {
	switch {
	case g.room < 2:
		return 0
	case g.room >= 4*hotTrips && g.percent(12):
		return g.between(2, 4) // a cold loop, with room for a hot one inside
	case g.room >= hotTrips:
		return g.between(min(g.room, hotTrips+20), min(g.room, 200))
	}
	return g.between(2, min(g.room, 12))
}

// rare returns a condition on the clock. One that is late first holds after the
// loop has been compiled.
func (g *generator) rare(x *expansion, late bool) *node {
	trips := g.trips
	if trips == 0 {
		trips = 100
	}
	at := g.between(max(1, min(trips*3/4, hotTrips)), trips)
	if !late && g.percent(10) {
		at = g.between(1, trips) // perhaps while the trace is being recorded
	}
	period := pick(g, []int{2, 3, 4, 5, 7, 8, 13, 16, 31})
	forms := []struct {
		text   string
		rarity int
	}{
		{fmt.Sprintf("(%s == %d)", g.clock, at), trips},
		{fmt.Sprintf("(%s == %d)", g.clock, at), trips},
		{fmt.Sprintf("(%s > %d)", g.clock, at), 2},
		{fmt.Sprintf("(%[1]s >= %d and %[1]s < %[3]d)", g.clock, at, at+14), max(1, trips/14)},
		{fmt.Sprintf("(%[1]s > %d and %[1]s %% %[3]d == 0)", g.clock, at*3/4, period), period},
		{fmt.Sprintf("(%s %% %d == %d)", g.clock, period, g.below(period)), period},
		{fmt.Sprintf("(%s %% %d == 0)", g.clock, period), period},
	}
	if late {
		forms = forms[:4]
	}
	form := pick(g, forms)
	// Only a loop's own clock is known to move, and only the first condition on it to be rare.
	if x.rarity = form.rarity; g.trips == 0 || g.rarely {
		x.rarity = 1
	}
	return raw(form.text)
}
