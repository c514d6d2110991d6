package luagen

import (
	"bytes"
	"slices"
	"strings"
)

// A role tells the shrinker what it may do with a node.
type role uint8

const (
	roleFixed     role = iota // nothing, though its kids may change
	roleExpr                  // replace it with any expression that fits its type
	roleStatement             // delete it, or keep only a block inside it
	roleBlock                 // a list of statements
	roleCount                 // lower it; its text is a positive integer
)

// A node is a piece of source: text[0], slots[0], text[1], and so on. A block
// has kids alone.
type node struct {
	role  role
	typ   typ
	text  []string
	slots []slot
	kids  []*node

	// Names are unique within a program. A node may go only when nothing left
	// mentions or needs a name that it declares. Loops, functions, protected
	// calls and coroutines declare a name too, which break, return, error and
	// yield need.
	declares []string
	needs    []string
}

// A slot is a place where a kid is printed. A kid may have several, which
// therefore stay alike under shrinking.
type slot struct {
	kid    int
	prefix bool // it is indexed or called here, and may need parentheses
}

func raw(text string) *node { return &node{text: []string{text}} }

func needing(text, name string) *node {
	n := raw(text)
	n.needs = []string{name}
	return n
}

func (n *node) as(r role, t typ) *node {
	n.role, n.typ = r, t
	return n
}

// write appends text to a node under construction.
func (n *node) write(text string) { n.text[len(n.text)-1] += text }

// insert appends a slot for kid to a node under construction.
func (n *node) insert(kid *node, prefix bool) {
	i := slices.Index(n.kids, kid)
	if i < 0 {
		i, n.kids = len(n.kids), append(n.kids, kid)
	}
	n.slots, n.text = append(n.slots, slot{i, prefix}), append(n.text, "")
}

// list joins nodes with commas.
func list(items ...*node) *node {
	n := raw("")
	for i, item := range items {
		if i > 0 {
			n.write(", ")
		}
		n.insert(item, false)
	}
	return n
}

// clone copies the tree. The copy shares the slices that nothing edits.
func (n *node) clone() *node {
	c := *n
	c.kids = make([]*node, len(n.kids))
	for i, kid := range n.kids {
		c.kids[i] = kid.clone()
	}
	return &c
}

func (n *node) walk(visit func(*node)) {
	visit(n)
	for _, kid := range n.kids {
		kid.walk(visit)
	}
}

func (n *node) String() string {
	var p printer
	p.node(n)
	return string(p.text)
}

// A printer indents each node's lines like the line on which the node starts.
type printer struct{ text []byte }

func (p *printer) newline(indent int) {
	p.text = append(append(p.text, '\n'), strings.Repeat(" ", indent)...)
}

func (p *printer) node(n *node) {
	line := p.text[bytes.LastIndexByte(p.text, '\n')+1:]
	indent := len(line) - len(bytes.TrimLeft(line, " "))
	if n.role == roleBlock {
		for _, statement := range n.kids {
			p.newline(indent + 2)
			p.node(statement)
		}
		return
	}
	for i, text := range n.text {
		for {
			first, rest, more := strings.Cut(text, "\n")
			p.text = append(p.text, first...)
			if !more {
				break
			}
			p.newline(indent)
			text = rest
		}
		if i < len(n.slots) {
			start := len(p.text)
			p.node(n.kids[n.slots[i].kid])
			// Every other expression is a name, a call, an index, or in parentheses already.
			if n.slots[i].prefix && (p.text[start] == '"' || p.text[start] == '{') {
				p.text = append(slices.Insert(p.text, start, '('), ')')
			}
		}
	}
}

// eachWord visits the runs of letters, digits and underscores in text.
func eachWord(text string, visit func(string)) {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool {
		return r != '_' && (r < '0' || r > '9') && (r < 'a' || r > 'z') && (r < 'A' || r > 'Z')
	}) {
		visit(word)
	}
}
