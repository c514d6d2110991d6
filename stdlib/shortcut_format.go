package stdlib

import (
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/format"
)

// A formatSite is a call of string.format with a constant format, which is
// parsed once.
type formatSite struct {
	items []formatItem // one for each argument after the format
	tail  string
	buf   []byte
}

// A formatItem is a conversion and the text before it.
type formatItem struct {
	before string
	spec   format.Spec
	bare   bool // it has no modifiers
}

// formatShortcut takes the conversions that mean the same in every dialect.
func formatShortcut(site *interp.CallSite) func(*interp.Machine) int {
	if !site.Constant[0] || site.Args[0].Tag != gcrt.TagString || site.Args[0].Str().Len() > maxShortcutText {
		return nil
	}
	f := new(formatSite)
	for text := site.Args[0].Str().View(); text != ""; {
		literal, rest, found := strings.Cut(text, "%")
		f.tail, text = f.tail+strings.Clone(literal), rest
		if !found {
			break
		}
		if rest, escaped := strings.CutPrefix(rest, "%"); escaped {
			f.tail, text = f.tail+"%", rest
			continue
		}
		const mostModifiers = 5 // Lua 5.1 allows no more flags
		item, arg := formatItem{before: f.tail}, len(f.items)+1
		modifiers := item.spec.Parse(rest)
		if arg >= len(site.Args) || modifiers > mostModifiers || !item.spec.Valid() || !convertsAsIs(item.spec.Verb, site.Args[arg]) {
			return nil
		}
		item.bare = modifiers == 0
		f.items, f.tail, text = append(f.items, item), "", rest[modifiers+1:]
	}
	return f.run
}

func convertsAsIs(verb byte, v gcrt.Value) bool {
	switch verb {
	case 'd', 'i', 'o', 'x', 'X':
		return v.Tag == gcrt.TagInt
	case 'e', 'E', 'f', 'g', 'G':
		return v.IsNumber()
	}
	return verb == 's' && interp.Joinable(v.Tag)
}

func (f *formatSite) run(m *interp.Machine) int {
	buf := f.buf[:0]
	for i := range f.items {
		item, v := &f.items[i], m.Scratch[i+1].Get()
		buf = appendBrief(buf, item.before)
		switch verb := item.spec.Verb; {
		case verb == 's':
			var ok bool
			if buf, ok = item.appendText(m, buf, v); !ok {
				return interp.Declined
			}
		case verb == 'd' && item.bare:
			buf = number.AppendInt(buf, v.Int())
		case v.Number() != v.Number(): // the dialects spell NaN differently
			return interp.Declined
		case 'e' <= verb|0x20 && verb|0x20 <= 'g':
			buf = item.spec.AppendFloat(buf, v.Number())
		default:
			buf = item.spec.AppendInt(buf, v.Int())
		}
	}
	if buf = appendBrief(buf, f.tail); cap(buf) != cap(f.buf) {
		f.buf = buf
	}
	return resultString(m, buf)
}

func (item *formatItem) appendText(m *interp.Machine, buf []byte, v gcrt.Value) (_ []byte, ok bool) {
	switch {
	case !m.Meta(v, gcrt.EventToString).IsNil():
		return buf, false
	case v.Tag != gcrt.TagString:
		return m.AppendNumber(buf, v), item.bare
	}
	text := v.Str().View()
	if len(text) > maxShortcutText {
		return buf, false
	}
	if item.bare {
		return appendBrief(buf, text), true
	}
	return item.spec.AppendString(buf, text), strings.IndexByte(text, 0) < 0
}

// appendBrief is append, without a call for a text of a few bytes.
func appendBrief(buf []byte, text string) []byte {
	const few = 4
	if len(text) > few {
		return append(buf, text...)
	}
	for i := range len(text) {
		buf = append(buf, text[i])
	}
	return buf
}
