package luagen

// A member is a method or metamethod that all objects have. The program defines
// it before the first section if any rule uses it, and may replace it later.
type member struct {
	name string
	in   dialects
	meta bool
	sig  *signature
}

func metamethod(name string, in dialects, result class, params ...class) member {
	return member{name, in, true, &signature{params: types(params...), results: types(result), pure: true}}
}

func method(name string, r rank, pure bool, result class, params ...class) member {
	return member{name, all, false, &signature{params: types(params...), results: types(result), rank: r, pure: pure}}
}

var members = []member{
	method("get", 0, true, classInt, classObject, classClock),
	method("size", 0, true, classFloat, classObject),
	method("with", 1, true, classObject, classObject, classClock, classNum),
	method("bump", 0, false, classInt, classObject, classInt),
	method("step", 1, false, classAny, classObject, classClock, classAny),

	metamethod("add", all, classObject, classObject, classObject),
	metamethod("sub", all, classObject, classObject, classObject),
	metamethod("mul", all, classObject, classObject, classNum),
	metamethod("div", all, classFloat, classNum, classObject),
	metamethod("mod", all, classInt, classObject, classInt),
	metamethod("pow", all, classNum, classObject, classNum),
	metamethod("unm", all, classObject, classObject),
	metamethod("concat", all, classShort, classShort, classObject),
	metamethod("eq", all, classAny, classObject, classObject),
	metamethod("lt", all, classBool, classObject, classObject),
	metamethod("le", all, classAny, classObject, classObject),
	metamethod("call", all, classNum, classObject, classInt),
	metamethod("tostring", all, classShort, classObject),
	metamethod("idiv", modern, classNum, classNum, classObject),
	metamethod("band", modern, classInt, classObject, classInt),
	metamethod("bor", modern, classInt, classNum, classObject),
	metamethod("bxor", modern, classObject, classObject, classObject),
	metamethod("shl", modern, classInt, classInt, classObject),
	metamethod("shr", modern, classInt, classObject, classInt),
	metamethod("bnot", modern, classInt, classObject),
	metamethod("len", modern, classNum, classObject),
}

func (m member) key() string {
	if m.meta {
		return "__" + m.name
	}
	return m.name
}

// useMember returns an empty node that depends on the member's definition, or
// nil if it cannot be called here.
func (g *generator) useMember(name string) *node {
	for _, m := range members {
		if m.name != name {
			continue
		}
		if m.in&g.admitted == 0 || !g.mayStart(m.sig) {
			return nil
		}
		// No identifier can spell this name, so only needs refer to it.
		definition := "member " + name
		if !g.defined[name] {
			// A few members that are used often give replacements something to break.
			if len(g.defined) >= 5 {
				return nil
			}
			g.defined[name] = true
			n := g.inTopScope(func() *node { return g.defineMember(m, "Base") })
			n.declares = append(n.declares, definition)
			g.members = append(g.members, n.as(roleStatement, typ{}))
		}
		return needing("", definition)
	}
	panic("luagen: a rule uses the unknown member " + name)
}

// defineMember stores a new function in owner. Metamethods are not inherited,
// so for them Base stands for every class.
func (g *generator) defineMember(m member, owner string) *node {
	if m.meta && owner == "Base" {
		return g.expand(`meta("$a", $b)`, raw(m.key()), g.literal(m.sig, ""))
	}
	return g.expand("$a.$b = $c", raw(owner), raw(m.key()), g.literal(m.sig, ""))
}

// overrideMember replaces a member that is in use, or removes an override.
func (g *generator) overrideMember() *node {
	i := g.weighted(len(members), func(i int) int {
		if g.defined[members[i].name] {
			return 1
		}
		return 0
	})
	if i < 0 || g.nesting >= maxNesting {
		return nil
	}
	m, owner := members[i], pick(g, []string{"Base", "A", "B", "C"})
	switch {
	case g.dialect == Lua51 && (m.name == "lt" || m.name == "le"):
		owner = "Base" // 5.1 compares only objects that share the metamethod
	case !m.meta && g.percent(20):
		return g.expand("${A;B;C;$var_obj}.$a = nil", raw(m.name))
	case !m.meta && g.percent(20):
		return g.expand("$var_obj.$a = $b", raw(m.name), g.literal(m.sig, ""))
	}
	return g.defineMember(m, owner)
}
