package luagen

import (
	"fmt"
	"regexp"
	"strings"
)

// A grammar gives the alternatives for each <name>. The first must be a way out.
type grammar map[string][]string

// loopsOf returns a prologue, and a few loops of statements from a grammar.
func (g *generator) loopsOf(prologue, loop string, rules grammar) string {
	var text strings.Builder
	text.WriteString(prologue)
	for range g.between(3, 6) {
		var body strings.Builder
		for range g.between(1, 6) {
			body.WriteString("    " + g.derive(rules, "<statement>", 0) + "\n")
		}
		fmt.Fprintf(&text, loop, g.between(70, 300), body.String())
	}
	return text.String()
}

var grammarHole = regexp.MustCompile(`<[a-z]+>`)

// derive fills a template's holes.
func (g *generator) derive(rules grammar, template string, depth int) string {
	return grammarHole.ReplaceAllStringFunc(g.choose(template), func(hole string) string {
		options := rules[hole[1:len(hole)-1]]
		if depth > 3 || depth > 1 && g.percent(30) {
			options = options[:1]
		}
		text := g.derive(rules, pick(g, options), depth+1)
		switch hole {
		case "<int>", "<number>", "<bool>", "<odd>":
			return "(" + text + ")"
		case "<statement>", "<change>":
			return text + ";"
		}
		return text
	})
}
