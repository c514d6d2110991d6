package luagen

import "slices"

// newSignature invents a signature, which may take or return earlier ones.
func (g *generator) newSignature(r rank) *signature {
	s := &signature{rank: r, pure: g.percent(40), params: types(classClock)}
	if !s.pure {
		s.raises, s.yields = g.percent(30), g.percent(25)
	}
	if g.percent(35) {
		s.results = types(classAny)
		return s
	}
	some := func() typ {
		if len(g.signatures) > 0 && g.percent(15) {
			return typ{classFunc, pick(g, g.signatures)}
		}
		if g.percent(50) {
			return of(pick(g, []class{classInt, classFloat, classNum}))
		}
		return of(pick(g, storable))
	}
	for range g.below(4) {
		s.params = append(s.params, some())
	}
	for range pick(g, []int{0, 1, 1, 1, 1, 2, 2, 3}) {
		s.results = append(s.results, some())
	}
	if s.pure && s.results == nil {
		s.results = append(s.results, some())
	}
	s.vararg = g.percent(30)
	return s
}

// functionValue returns something callable with signature s.
func (g *generator) functionValue(s *signature) *node {
	t := typ{classFunc, s}
	if v := g.readable(t); v != nil && (g.nesting >= maxNesting-1 || g.fuel < g.maxFuel || g.percent(35)) {
		return g.access(v).as(roleExpr, t)
	}
	var n *node
	switch roll := g.below(100); {
	case roll < 25 && s.isStep() && !s.pure:
		n = g.generatorFunction(s)
	case roll < 70 && s.isStep():
		rules := detours
		if !s.yields && g.percent(25) {
			rules = unyieldingDetours
		}
		if !s.yields || g.dialect != Lua51 {
			n = g.apply(rules, g.literal(s, ""))
		}
	case roll < 8:
		n = g.expand("setmetatable({}, {__call = $a})", g.literal(s, "_"))
	}
	if n == nil {
		n = g.literal(s, "")
	}
	return n.as(roleExpr, t)
}

// enterBody starts the scope of a function that may be called from anywhere,
// and returns its parameters.
func (g *generator) enterBody(s *signature, owner *node) (params []*node) {
	g.enterFunction()
	g.pure, g.own, g.rank, g.room, g.rarely = s.pure, len(g.vars), s.rank, s.rank.room(), false
	g.clock, g.trips, g.loops, g.fuel = "seen", 0, 0, g.maxFuel
	g.nesting = max(g.nesting, 1)
	g.catcher, g.coroutine = target{}, target{}
	if s.raises {
		g.catcher = g.newTarget(owner, "catch")
	}
	if s.yields {
		g.coroutine = g.newTarget(owner, "thread")
	}
	for _, t := range s.params {
		v := g.newVariable(t, mutable)
		if t.class == classClock {
			v.mutability, g.clock = readOnly, v.name
		}
		g.vars, params = append(g.vars, v), append(params, raw(v.name))
		owner.declares = append(owner.declares, v.name)
	}
	return params
}

// literal writes a function. If receiver is not "", it is an extra first parameter.
func (g *generator) literal(s *signature, receiver string) *node {
	defer g.restore(g.scope)
	owner := raw("")
	params := g.enterBody(s, owner)
	g.function, g.sig = g.newTarget(owner, "function"), s
	if receiver != "" {
		params = slices.Insert(params, 0, raw(receiver))
	}
	if s.vararg {
		params = append(params, raw("..."))
	}
	body := &node{role: roleBlock}
	if !s.pure || s.vararg || g.percent(50) {
		body = g.block()
	}
	// A function that is allowed something special should do it.
	for _, special := range []struct {
		allowed bool
		topic   []statementRule
	}{{s.vararg, varargRules}, {s.yields, yieldRules}, {s.raises, raiseRules}} {
		if special.allowed {
			body.add(g.statementFrom(special.topic))
		}
	}
	owner.insert(g.expand("function($a)$b\n  return $c\nend", list(params...), body, g.results()), false)
	return owner
}

// generatorFunction writes a coroutine that never ends, and so serves as a
// function with state. Its rank keeps it from resuming itself.
func (g *generator) generatorFunction(s *signature) *node {
	defer g.restore(g.scope)
	owner := raw("")
	params := g.enterBody(&signature{params: s.params, rank: s.rank, yields: true}, owner)
	state := &node{role: roleBlock}
	state.add(g.declaration(g.someType(), inLocal))
	owner.insert(g.expand(`coroutine.wrap(function($a)$b
  while true do$c
    $a = coroutine.yield($any)
  end
end)`, params[0], state, g.block()), false)
	return owner
}

// results returns what follows "return" in the current function.
func (g *generator) results() *node {
	s := g.sig
	if g.percent(35) {
		if tail := g.find(func(_ int, v *variable) bool {
			return g.canCall(v.typ.sig) && slices.Equal(v.typ.sig.results, s.results)
		}); tail != nil {
			return g.call(tail)
		}
	}
	var values []*node
	for _, t := range s.results {
		values = append(values, g.kept(t))
	}
	if s.vararg && g.percent(40) {
		values = append(values, g.expand("${$dots;select(2, nil, $dots)}"))
	}
	return list(values...)
}

// mayStart reports whether purity, rank and cost allow a call.
func (g *generator) mayStart(s *signature) bool {
	return s != nil && s.rank < g.rank && s.rank.room() <= 3*g.room && (s.pure || !g.pure)
}

// canCall also asks that errors and yields have somewhere to go.
func (g *generator) canCall(s *signature) bool {
	return g.mayStart(s) && (!s.raises || g.catcher.name != "") && (!s.yields || g.coroutine.name != "")
}

func (g *generator) arguments(s *signature, params []typ) *node {
	defer g.restore(g.scope)
	g.fuel = min(g.fuel, g.maxFuel-1)
	var args []*node
	for _, t := range params {
		if t.class == classClock && g.percent(85) {
			args = append(args, raw(g.clock))
		} else {
			args = append(args, g.expr(t))
		}
	}
	if s.vararg {
		for range g.below(4) {
			args = append(args, g.expr(of(classAny)))
		}
		// The rest of a statement's arguments varies in number.
		if rest := g.expand("${$dots;unpack($seq, 1, $now % 5)}"); rest != nil && !s.pure && g.percent(50) {
			args = append(args, rest)
		}
	}
	return list(args...)
}

// call writes a plain call of v, which canCall must allow.
func (g *generator) call(v *variable) *node {
	s := v.typ.sig
	n := g.expand("$a($b)", g.access(v), g.arguments(s, s.params))
	if s.raises {
		n.needs = append(n.needs, g.catcher.name)
	}
	if s.yields {
		n.needs = append(n.needs, g.coroutine.name)
	}
	return n
}

func (g *generator) pureCall(t typ) *node {
	v := g.find(func(_ int, v *variable) bool {
		s := v.typ.sig
		return g.mayStart(s) && s.pure && len(s.results) > 0 && s.results[0].fits(t)
	})
	if v == nil {
		return nil
	}
	return g.expand("($a)", g.call(v))
}

// callStatement calls some function, in a coroutine or under pcall if it must.
func (g *generator) callStatement(x *expansion) *node {
	v := g.find(func(_ int, v *variable) bool { return g.mayStart(v.typ.sig) })
	if v == nil {
		return nil
	}
	s := v.typ.sig
	switch {
	case g.pure:
	case s.yields && (!g.canCall(s) || g.percent(20)):
		return g.expand("drive(${3;20;20}, function(...) return $a(...) end, $b)", g.access(v), g.arguments(s, s.params))
	case s.yields:
	case !g.canCall(s) || s.raises && g.percent(60) || g.percent(10):
		return g.expand("caught(pcall($a, $b))", g.access(v), g.arguments(s, s.params))
	}
	call := g.call(v)
	if !g.pure && (len(s.results) == 0 || g.percent(35)) {
		return g.expand("${seeall($a);seeall($a);see(($a));$a}", call)
	}
	if len(s.results) == 0 {
		return call
	}
	var names []*node
	for _, t := range s.results[:g.between(1, len(s.results))] {
		result := g.newVariable(t, mutable)
		x.lets, names = append(x.lets, result), append(names, raw(result.name))
		x.node.declares = append(x.node.declares, result.name)
	}
	return g.expand("local $a = $b", list(names...), call)
}
