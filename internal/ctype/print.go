package ctype

import (
	"strconv"
	"strings"
)

// maxPrinted bounds the declarator of a type that typedefs have nested deeply.
const maxPrinted = 500

// String writes t as C would, but without the parameters of functions. A record
// that has no tag is given a number.
func (t *Type) String() string {
	declarator := ""
	for ; t.Elem != nil && t.Kind != Complex && t.Kind != Vector; t = t.Elem {
		if len(declarator) > maxPrinted {
			return "?"
		}
		if t.Kind == Pointer || t.Kind == Reference {
			sign := "*"
			if t.Kind == Reference {
				sign = "&"
			}
			declarator = sign + joinWords(t.Qualifiers.String(), declarator)
			continue
		}
		if strings.HasPrefix(declarator, "*") || strings.HasPrefix(declarator, "&") {
			declarator = "(" + declarator + ")"
		}
		switch {
		case t.Kind == Function:
			declarator += "()"
		case t.Length == Unknown:
			declarator += "[]"
		case t.Length == Variable:
			declarator += "[?]"
		default:
			declarator += "[" + strconv.FormatInt(t.Length, 10) + "]"
		}
	}
	return joinWords(t.Qualifiers.String(), joinWords(t.baseName(), declarator))
}

func joinWords(a, b string) string {
	if a == "" || b == "" {
		return a + b
	}
	return a + " " + b
}

func (q Qualifiers) String() string { return [...]string{"", "const", "volatile", "const volatile"}[q] }

func (t *Type) baseName() string {
	switch t.Kind {
	case Void:
		return "void"
	case Bool:
		return "bool"
	case Int:
		return t.integerName()
	case Float:
		return map[int64]string{4: "float", 8: "double", 16: "long double"}[t.size]
	case Complex:
		return strings.TrimSuffix("complex "+t.Elem.baseName(), " double")
	case Vector:
		return t.Elem.baseName() + " __attribute__((vector_size(" + strconv.FormatInt(t.size, 10) + ")))"
	}
	keyword, tag := "struct ", t.Record.tag
	if t.Kind == Enum {
		keyword = "enum "
	} else if t.Record.union {
		keyword = "union "
	}
	if tag == "" {
		tag = strconv.Itoa(int(t.Record.id))
	}
	return keyword + tag
}

func (t *Type) integerName() string {
	name := map[int64]string{1: "char", 2: "short", 4: "int"}[t.size]
	switch {
	case name == "" && t.unsigned:
		return "uint" + strconv.FormatInt(8*t.size, 10) + "_t"
	case name == "":
		return "int" + strconv.FormatInt(8*t.size, 10) + "_t"
	case t.size == 1 && t.unsigned == unsignedChar:
		return name
	case t.unsigned:
		return "unsigned " + name
	case t.size == 1:
		return "signed char"
	}
	return name
}
