package luagen

import "slices"

// A program declares variables and functions that its sections share, defines
// the members of objects, and runs each section. It prints its variables last.
func (g *generator) program() *node {
	root := &node{role: roleBlock}
	g.scope = scope{clock: "seen", room: 300}
	g.chooseTopics()
	somewhere := func() home { return pick(g, []home{inLocal, inLocal, inLocal, inGlobal, inGlobal, inModule}) }
	// Rank 0 keeps these values from calling members that are not yet defined.
	for _, c := range slices.Compact(slices.Clone(storable)) {
		g.fuel = 0
		root.add(g.declaration(of(c), somewhere()))
	}
	g.rank = topRank
	ranks := []rank{0, 0, 1, 1, 2}
	for _, r := range ranks[g.below(2):g.between(3, len(ranks))] {
		g.top, g.fuel = g.scope, g.maxFuel
		s := g.newSignature(r)
		root.add(g.declaration(typ{classFunc, s}, somewhere()))
		g.signatures = append(g.signatures, s)
	}
	g.top = g.scope

	sections := &node{role: roleBlock}
	for range g.between(2, 3) {
		g.chooseTopics()
		g.room = g.between(300, 900)
		sections.add(g.statementFrom(sectionRules))
		sections.add(raw("checkpoint()"))
	}
	root.kids = slices.Concat(root.kids, g.members, sections.kids)
	g.show(root, g.vars)
	return root
}

func (g *generator) chooseTopics() {
	g.weights = make([]int, len(topics))
	scalar := g.percent(15)
	for i, t := range topics {
		if g.percent(t.share) && (!scalar || t.share == 100) {
			g.weights[i] = t.weight * g.between(1, 3)
		}
	}
	g.wild, g.maxFuel = g.percent(35), g.between(2, 4)
}

// sectionRules are the settings that a section's loops run in.
var sectionRules = []statementRule{
	{8, all, 1, "do$block_section\nend"},
	{4, all, 1, "do\n  local function run()$closure_section\n  end\n  run()\nend"},
	{3, all, 1, "do\n  local function run($new_num, $new_any)$thrice_section\n  end\n  run(1, 2)\n  run(${2;0.5}, ${3;nil;\"x\"})\n  run(-1.5, ${4;true})\nend"},
	{2, all, 1, "caught(pcall(function()$guarded_section\nend))"},
	{2, all, 1, "drive(${90;400;400}, function()$thread_section\nend)"},
}

// sectionBlock declares variables, runs a hot loop over them and prints them.
func (g *generator) sectionBlock() *node {
	defer g.restore(g.scope)
	b := &node{role: roleBlock}
	declared := len(g.vars)
	g.fuel = 1
	for range g.between(2, 6) {
		b.add(g.declaration(g.someType(), inLocal))
	}
	if g.percent(20) {
		// More values than either target has registers.
		for range g.between(14, 32) {
			b.add(g.declaration(of(pick(g, []class{classInt, classFloat})), inLocal))
		}
		g.pressure = true
	}
	g.nesting, g.warming = 1, true
	for range pick(g, []int{1, 1, 1, 2}) {
		b.add(g.statementFrom(loopRules))
	}
	g.show(b, g.vars[declared:])
	return b
}

func (g *generator) show(b *node, vars []*variable) {
	for _, v := range vars {
		if v.typ.class != classFunc {
			b.add(g.expand(`show("$a", $b)`, raw(v.name), g.access(v)))
		}
	}
}
