package luagen

import (
	"slices"
	"strconv"
)

// Shrink returns a small program for which stillFails holds, given one for which
// it does. Every candidate keeps the guarantees of a generated program, though
// it may run for longer. Shrink ends when no single step succeeds, which takes
// some hundreds of calls; to stop it sooner, return false from then on.
func Shrink(p Program, stillFails func(Program) bool) Program {
	if p.root == nil {
		return p
	}
	s := shrinker{best: p, work: p.root.clone(), stillFails: stillFails, declared: map[string]bool{}, tried: map[string]bool{}}
	s.work.walk(func(n *node) {
		for _, name := range n.declares {
			s.declared[name] = true
		}
	})
	// Statements go first: each one that goes takes many expressions along.
	for _, s.expressions = range []bool{false, true} {
		for s.progress = true; s.progress; {
			s.progress = false
			s.visit(s.work)
		}
	}
	return s.best
}

// A shrinker edits a private tree, and undoes each edit that does not help.
// Edits only delete and hoist, so a name that is still declared is still in scope.
type shrinker struct {
	best        Program
	work        *node
	stillFails  func(Program) bool
	declared    map[string]bool // by the original program
	tried       map[string]bool // sources
	expressions bool
	progress    bool
}

// accept reports whether the edit just made should stay.
func (s *shrinker) accept() bool {
	if !s.closed() {
		return false
	}
	candidate := s.best
	candidate.root = s.work.clone()
	source := candidate.Source()
	if s.tried[source] {
		return false
	}
	s.tried[source] = true
	if !s.stillFails(candidate) {
		return false
	}
	s.best, s.progress = candidate, true
	return true
}

// closed reports whether every name in use is still declared.
func (s *shrinker) closed() bool {
	left := map[string]bool{}
	s.work.walk(func(n *node) {
		for _, name := range n.declares {
			left[name] = true
		}
	})
	ok := true
	check := func(name string) { ok = ok && (left[name] || !s.declared[name]) }
	s.work.walk(func(n *node) {
		for _, name := range n.needs {
			check(name)
		}
		for _, text := range n.text {
			eachWord(text, check)
		}
	})
	return ok
}

func (s *shrinker) visit(n *node) {
	if n.role == roleBlock {
		s.deleteStatements(n)
		s.unwrapStatements(n)
	}
	// Later statements first: they hold the uses that keep earlier ones alive.
	for i := len(n.kids) - 1; i >= 0; i-- {
		for s.expressions && s.replaceKid(n, i) {
		}
		s.visit(n.kids[i])
	}
}

// splice tries to replace the statements from i up to j.
func (s *shrinker) splice(block *node, i, j int, with []*node) bool {
	before := block.kids
	block.kids = slices.Concat(before[:i], with, before[j:])
	if s.accept() {
		return true
	}
	block.kids = before
	return false
}

func (s *shrinker) deleteStatements(block *node) {
	for run := len(block.kids); run > 0; run /= 2 {
		for end := len(block.kids); end > 0; end -= run {
			s.splice(block, max(0, end-run), end, nil)
		}
	}
}

// unwrapStatements tries to put the contents of a statement in its place.
func (s *shrinker) unwrapStatements(block *node) {
	for i := len(block.kids) - 1; i >= 0; i-- {
		for _, inner := range block.kids[i].kids {
			if inner.role == roleBlock && s.splice(block, i, i+1, inner.kids) {
				break
			}
		}
	}
}

func (s *shrinker) replaceKid(parent *node, i int) bool {
	kid := parent.kids[i]
	size := len(kid.String())
	for _, simpler := range s.simplifications(kid) {
		// Each step shortens the text or lowers a count, so shrinking ends.
		if kid.role == roleExpr && len(simpler.String()) >= size && !s.freesName(kid, simpler) {
			continue
		}
		if parent.kids[i] = simpler; s.accept() {
			return true
		}
	}
	parent.kids[i] = kid
	return false
}

// freesName reports whether a constant replaces an expression that mentions a
// variable. That is progress at any length, as the declaration may then go.
func (s *shrinker) freesName(n, simpler *node) bool {
	mentions := func(n *node) (found bool) {
		eachWord(n.String(), func(word string) { found = found || s.declared[word] })
		return found
	}
	return mentions(n) && !mentions(simpler)
}

func (s *shrinker) simplifications(n *node) (options []*node) {
	switch n.role {
	case roleCount:
		count, _ := strconv.Atoi(n.text[0])
		for _, lower := range []int{1, count / 2, count * 7 / 8} {
			if lower > 0 && lower < count {
				options = append(options, raw(strconv.Itoa(lower)).as(roleCount, typ{}))
			}
		}
	case roleExpr:
		for _, text := range plainValues(n.typ.class, s.best.Dialect.version()) {
			options = append(options, raw(text).as(roleExpr, n.typ))
		}
		if n.typ.class == classFunc {
			break // what is inside it runs at another time
		}
		var collect func(*node)
		collect = func(parent *node) {
			for _, kid := range parent.kids {
				if kid.role == roleExpr && kid.typ.fits(n.typ) {
					options = append(options, kid)
				} else if kid.typ.class != classFunc {
					collect(kid)
				}
			}
		}
		collect(n)
	}
	return options
}

// plainValues returns the simplest expressions of a class.
func plainValues(c class, d Dialect) []string {
	const record = "{i = 1, j = 2, f = 0.5, n = 3}"
	switch c {
	case classInt, classNum, classValue, classAny:
		if d == Lua51 {
			return []string{"id(1)"} // see generator.number
		}
		return []string{"1"}
	case classFloat:
		if d == Lua51 {
			return []string{"id(0.5)"}
		}
		return []string{"0.5"}
	case classBool:
		return []string{"true", "false"}
	case classShort, classStr:
		return []string{`"a"`}
	case classRecord:
		return []string{record}
	case classObject:
		return []string{"setmetatable({}, A)"}
	case classMap:
		return []string{"{}"}
	case classInts, classNums, classValues:
		return []string{"{1, 2, 3, 4}"}
	case classFloats:
		return []string{"{0.5, 1.5, 2.5, 3.5}"}
	case classShorts:
		return []string{`{"a", "b", "c", "d"}`}
	case classRecords:
		return []string{"cycle(4, " + record + ", " + record + ", " + record + ")"}
	}
	return nil
}
