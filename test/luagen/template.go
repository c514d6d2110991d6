package luagen

import "strings"

// A rule is one way to write an expression.
type rule struct {
	weight int
	in     dialects
	text   string
}

// An expansion is the state that the holes of one template share.
type expansion struct {
	node    *node
	bound   [26]*node
	pending []*variable // declared here, and visible from the next block on
	lets    []*variable // declared here, and visible after the statement
	clock   *variable   // of the loop that this template opens
	trips   int
	rarity  int   // the last condition holds about once in this many times
	seq     class // the kind of sequence that this template works on
	place   typ   // the type of the last variable chosen for writing
}

// expand turns a template into a node. It returns nil if some hole cannot be
// filled here, such as $break outside a loop.
//
//	${x;y;z}  one of the alternatives, chosen first; they may nest
//	$name     a hole, which [generator.hole] fills; $name_arg gives it an argument
//	@name     the same, in parentheses if it could not be indexed without
//	$name'a   also binds the letter a
//	$a        the node bound to a, printed again; args are bound to a, b, ...
//
// A Lua local that a template names itself has no digit in its name, and is no
// helper's, so that it cannot capture anything in a hole.
func (g *generator) expand(template string, args ...*node) *node {
	saved := g.scope
	x := expansion{node: raw(""), rarity: 1}
	copy(x.bound[:], args)
	ok := g.fill(&x, g.choose(template))
	g.scope = saved
	if !ok {
		return nil
	}
	g.vars = append(g.vars, x.lets...)
	g.expanded[template] = true
	return x.node
}

func (g *generator) fill(x *expansion, text string) bool {
	for {
		at := strings.IndexAny(text, "$@")
		if at < 0 {
			x.node.write(text)
			return true
		}
		x.node.write(text[:at])
		sigil, rest := text[at], text[at+1:]
		text = strings.TrimLeft(rest, "abcdefghijklmnopqrstuvwxyz_")
		name := rest[:len(rest)-len(text)]
		var kid *node
		switch len(name) {
		case 0:
			x.node.write(string(sigil))
			continue
		case 1:
			kid = x.bound[name[0]-'a']
		default:
			name, arg, _ := strings.Cut(name, "_")
			kid = g.hole(x, name, arg)
		}
		if kid == nil {
			return false
		}
		if strings.HasPrefix(text, "'") {
			x.bound[text[1]-'a'], text = kid, text[2:]
		}
		x.node.insert(kid, sigil == '@')
	}
}

// choose resolves the alternatives in a template.
func (g *generator) choose(template string) string {
	for {
		before, rest, found := strings.Cut(template, "${")
		if !found {
			return template
		}
		var options []string
		start := 0
		for i, depth := 0, 0; depth >= 0; i++ {
			switch rest[i] {
			case '{':
				depth++
			case '}':
				depth--
			}
			if depth < 0 || depth == 0 && rest[i] == ';' {
				options, start = append(options, rest[start:i]), i+1
			}
		}
		template = before + pick(g, options) + rest[start:]
	}
}

// attempts bounds the search for a rule whose holes can all be filled.
const attempts = 12

// apply expands one of the rules, or returns nil if none seems to fit.
func (g *generator) apply(rules []rule, args ...*node) *node {
	for range attempts {
		i := g.weighted(len(rules), func(i int) int {
			if rules[i].in&g.admitted == 0 {
				return 0
			}
			return rules[i].weight
		})
		if i < 0 {
			break
		}
		if n := g.expand(rules[i].text, args...); n != nil {
			return n
		}
	}
	return nil
}
