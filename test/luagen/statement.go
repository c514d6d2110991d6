package luagen

// A statementRule is one way to write a statement.
type statementRule struct {
	weight int
	in     dialects
	// cost is in cheap statements. Where there is less room, the statement goes
	// under a rare condition. So, mostly, does one of cost 0: those break what a
	// trace assumes, and do that best once it is running.
	cost int
	text string
}

// A topic is a group of rules that a section takes or leaves together.
type topic struct {
	weight int
	share  int  // percentage of the sections that have it
	pure   bool // its rules write only to variables that $set allows
	rules  []statementRule
}

var topics = []topic{
	{30, 100, true, variableRules},
	{14, 100, true, branchRules},
	{10, 85, false, observeRules},
	{7, 50, true, loopRules},
	{5, 45, true, exitRules},
	{16, 55, true, callRules},
	{18, 35, false, recordRules},
	{18, 30, false, objectRules},
	{18, 35, false, sequenceRules},
	{14, 25, false, mapRules},
	{14, 25, false, sinkRules},
	{14, 30, false, hotRules},
	{12, 25, false, closureRules},
	{10, 25, false, invalidationRules},
	{12, 20, false, stringRules},
	{10, 22, false, protectRules},
	{12, 100, false, raiseRules},
	{10, 18, false, coroutineRules},
	{10, 100, false, yieldRules},
	{10, 100, true, varargRules},
	{8, 12, false, debugRules},
	{7, 10, false, collectorRules},
}

// maxNesting bounds the depth of blocks, and with it the size of a program.
const maxNesting = 5

func (n *node) add(statement *node) {
	if statement != nil {
		n.kids = append(n.kids, statement.as(roleStatement, typ{}))
	}
}

// block writes some statements, and leaves their variables in scope.
func (g *generator) block() *node {
	g.nesting++
	count := g.between(1, 2)
	b := &node{role: roleBlock}
	hot := g.warming && g.trips >= hotTrips
	if g.warming {
		// Until a section has its hot loop, each loop body holds another loop.
		if hot {
			count = g.between(4, 9)
		} else {
			b.add(g.statementFrom(loopRules))
		}
		g.warming = false
	}
	declared := len(g.vars)
	pressure := g.pressure && hot
	g.pressure = false
	for range count {
		b.add(g.statement())
		if pressure && g.percent(50) {
			b.add(g.expand("${$build_churn;$build_churn;$build_rotate}"))
		}
	}
	// A value that nothing reads tests little.
	for _, v := range g.vars[declared:] {
		if !g.pure && v.typ.class != classFunc && g.percent(60) {
			b.add(g.expand("${see($a);if $rare then see($a) end}", g.access(v)))
		}
	}
	// Nor does one that is wrong for an iteration and then overwritten. Some
	// loops still go unwatched, so that there are traces with no stores at all.
	if hot && g.percent(65) {
		for range g.between(1, 3) {
			b.add(g.expand("see(${$set_int;$set_flt;$set_num;$set_any;$var_rec.i;$var_rec.n;$var_obj.f;$var_seq[2]})"))
		}
	}
	return b
}

func (g *generator) statement() *node {
	for range attempts {
		i := g.weighted(len(topics), func(i int) int {
			if g.pure && !topics[i].pure {
				return 0
			}
			return g.weights[i]
		})
		if n := g.tryRule(topics[i].rules); n != nil {
			return n
		}
	}
	return nil
}

func (g *generator) statementFrom(rules []statementRule) *node {
	for range attempts {
		if n := g.tryRule(rules); n != nil {
			return n
		}
	}
	return nil
}

func (g *generator) tryRule(rules []statementRule) *node {
	i := g.weighted(len(rules), func(i int) int {
		if rules[i].in&g.admitted == 0 {
			return 0
		}
		return rules[i].weight
	})
	if i < 0 {
		return nil
	}
	r := rules[i]
	g.fuel = g.maxFuel
	if r.cost <= g.room && (r.cost > 0 || g.rarely || g.trips == 0 || g.percent(40)) {
		return g.expand(r.text)
	}
	defer g.restore(g.scope)
	var x expansion
	condition := g.rare(&x, false)
	g.room, g.rarely = g.room*x.rarity, true
	if r.cost > g.room {
		return nil
	}
	body := &node{role: roleBlock}
	if body.add(g.expand(r.text)); len(body.kids) == 0 {
		return nil
	}
	return g.expand("if $a then$b\nend", condition, body)
}

// build fills $build_name: the statements that are too irregular for a template.
func (g *generator) build(x *expansion, name string) *node {
	switch name {
	case "local", "function":
		t := g.someType()
		if name == "function" {
			if len(g.signatures) == 0 {
				return nil
			}
			t = typ{classFunc, pick(g, g.signatures)}
		}
		n := g.declaration(t, inLocal)
		x.lets = append(x.lets, g.vars[len(g.vars)-1])
		return n
	case "call":
		return g.callStatement(x)
	case "override":
		return g.overrideMember()
	case "rotate":
		return g.rotation()
	case "churn":
		return g.churn()
	case "rebind":
		if v := g.find(func(i int, v *variable) bool { return v.typ.sig != nil && g.canWrite(i, v) }); v != nil {
			return g.expand("$a = $b", g.access(v), g.expr(v.typ))
		}
		return nil
	}
	panic("luagen: a rule has the unknown hole $build_" + name)
}

func (g *generator) someType() typ { return of(pick(g, storable)) }

// declaration writes a new variable with its first value, and puts it in scope.
func (g *generator) declaration(t typ, h home) *node {
	var value *node
	if g.loops == 0 && t.class != classFunc && g.percent(75) {
		value = g.fresh(t)
	} else {
		value = g.kept(t)
	}
	v := g.newVariable(t, pick(g, []mutability{mutable, mutable, mutable, mutable, calm, calm, frozen}))
	template := "local $a = $b"
	switch v.home = h; {
	case h == inGlobal:
		template = "$a = $b"
	case h == inModule:
		template = "M.$a = $b"
	case g.dialect != Lua51 && g.percent(4):
		template, v.mutability = "local $a <const> = $b", readOnly
	}
	if h != inLocal && v.mutability == frozen {
		v.mutability = calm
	}
	n := g.expand(template, raw(v.name), value)
	n.declares = append(n.declares, v.name)
	g.vars = append(g.vars, v)
	return n
}

// writable lists the variables of one type that may be assigned here.
func (g *generator) writable(t typ) (vars []*node) {
	for i, v := range g.vars {
		if v.typ == t && g.canWrite(i, v) {
			vars = append(vars, g.access(v))
		}
	}
	shuffle(g, vars)
	return vars
}

// rotation permutes variables, which a loop's back edge must do in parallel.
func (g *generator) rotation() *node {
	t := g.someType()
	targets := g.writable(t)
	if len(targets) < 2 {
		return nil
	}
	targets = targets[:g.between(2, len(targets))]
	values := make([]*node, len(targets))
	for i := range values {
		values[i] = targets[(i+1)%len(targets)].clone()
	}
	if g.percent(40) {
		shuffle(g, values)
	}
	if g.percent(50) {
		values[g.below(len(values))] = g.kept(t)
	}
	return g.expand("$a = $b", list(targets...), list(values...))
}

// churn updates every int or every float from its neighbours, so that all of
// them are live at once.
func (g *generator) churn() *node {
	class, templates := classFloat, "$a = ${$a * 0.5 + $b * 0.25;$b - $a * 0.5 + 1.0;($a + $b) * 0.5;$a * 0.75 + $now}"
	if g.percent(50) {
		class, templates = classInt, "$a = ${$a + $b;$a - $b;$a ~ $b;$a * 3 + $b;$b + $now;$a + ($b >> $now % 9);$a + $b // 7}"
		if g.dialect == Lua51 {
			templates = "$a = ${($a + $b) % 65521;($a - $b) % 4096;$a + 1;$b + $now}"
		}
	}
	vars := g.writable(of(class))
	if len(vars) < 3 {
		return nil
	}
	b := &node{role: roleBlock}
	for i, v := range vars {
		b.add(g.expand(templates, v, vars[(i+1)%len(vars)].clone()))
	}
	return g.expand("do$a\nend", b)
}
