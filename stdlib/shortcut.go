package stdlib

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/internal/wideutf8"
)

// Much of a short library call is spent on its frame and on checking arguments.
// The files shortcut*.go give compiled code the usual cases without either.

// maxShortcutText bounds the texts that a shortcut builds or searches in vain.
const maxShortcutText = 256

// findShortcut is [interp.Machine.FindShortcut].
func (p *patternLibrary) findShortcut(m *interp.Machine, site *interp.CallSite) *interp.Shortcut {
	var run func(*interp.Machine) int
	switch site.Builtin {
	case interp.BuiltinGMatchStep:
		return &interp.Shortcut{Run: p.newMatchSite(m, site).iterate, Iterates: true}
	case interp.BuiltinFind, interp.BuiltinMatch, interp.BuiltinGSub:
		run = p.matchShortcut(m, site)
	case interp.BuiltinFormat:
		run = formatShortcut(site)
	case interp.BuiltinCodesStep:
		if hasTags(site, gcrt.TagString, gcrt.TagInt) {
			run = nextCodeShortcut
		}
	case interp.BuiltinRep:
		if hasTags(site, gcrt.TagString, gcrt.TagInt) {
			run = repShortcut
		}
	case interp.BuiltinLower, interp.BuiltinUpper:
		if first := byte('A'); hasTags(site, gcrt.TagString) {
			if site.Builtin == interp.BuiltinUpper {
				first = 'a'
			}
			run = func(m *interp.Machine) int { return flipCaseShortcut(m, first) }
		}
	}
	if run == nil {
		return nil
	}
	return &interp.Shortcut{Run: run}
}

// hasTags reports whether the arguments are exactly of these types.
func hasTags(site *interp.CallSite, tags ...gcrt.Tag) bool {
	for i, tag := range tags {
		if len(site.Args) != len(tags) || site.Args[i].Tag != tag {
			return false
		}
	}
	return true
}

func resultString(m *interp.Machine, text []byte) int {
	m.Scratch[0].Set(m.NewStringBytes(text).Value())
	return 1
}

func nextCodeShortcut(m *interp.Machine) int {
	s := m.Scratch[0].Str().View()
	offset := skipContinuations(s, int(min(m.Scratch[1].Bits, uint64(len(s)))))
	if offset == len(s) {
		return 0
	}
	code, length := rune(s[offset]), 1
	if code >= 0x80 {
		code, length = wideutf8.Decode(s[offset:], wideutf8.Strict)
	}
	if length == 0 || wideutf8.IsContinuation(s, offset+length) {
		return interp.Declined
	}
	m.Scratch[0].Set(gcrt.Int(int64(offset) + 1))
	m.Scratch[1].Set(gcrt.Int(int64(code)))
	return 2
}

func repShortcut(m *interp.Machine) int {
	s, n := m.Scratch[0].Str().View(), max(m.Scratch[1].Int(), 0)
	if n > maxShortcutText || n*int64(len(s)) > maxShortcutText {
		return interp.Declined
	}
	var scratch [maxShortcutText]byte
	text := scratch[:int(n)*len(s)]
	for done := copy(text, s); done < len(text); {
		done += copy(text[done:], text[:done])
	}
	return resultString(m, text)
}

func flipCaseShortcut(m *interp.Machine, first byte) int {
	s := m.Scratch[0].Str()
	if !s.IsShort() {
		return interp.Declined
	}
	var text [48]byte
	n := s.CopyShort(&text)
	flipCaseOf(text[:(n+7)&^7], first)
	return resultString(m, text[:n])
}
