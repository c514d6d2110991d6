package frontend

import "strings"

// ShortSource returns a chunk name as Lua 5.4 and 5.5 show it in messages:
// "=name" and "@file" without their marks, and anything else as [string "..."].
func ShortSource(source string) string {
	const room, dots = 59, "..."
	const textRoom = room - len(`[string "..."]`)
	source, _, _ = strings.Cut(source, "\x00")
	if name, ok := strings.CutPrefix(source, "="); ok {
		return name[:min(len(name), room)]
	}
	if file, ok := strings.CutPrefix(source, "@"); ok {
		if len(file) > room {
			return dots + file[len(file)-room+len(dots):]
		}
		return file
	}
	text, _, multiline := strings.Cut(source[:min(len(source), textRoom)], "\n")
	if multiline || len(source) >= textRoom {
		text += dots
	}
	return `[string "` + text + `"]`
}

// ShortSource returns a chunk name as the dialect shows it at run time.
func (d Dialect) ShortSource(source string) string {
	switch d.Rules().Messages {
	case Messages51:
		return shortSource51(source, 60)
	case MessagesLuaJIT:
		return shortSourceLuaJIT(source)
	}
	return ShortSource(source)
}

// sourceInErrors returns a chunk name as syntax errors show it.
func (d Dialect) sourceInErrors(source string) string {
	if d.Rules().Messages == Messages51 {
		return shortSource51(source, 80)
	}
	return d.ShortSource(source)
}

// shortSource51 is Lua 5.1's [ShortSource], for a C buffer of the given size.
func shortSource51(source string, size int) string {
	source, _, _ = strings.Cut(source, "\x00")
	if name, ok := strings.CutPrefix(source, "="); ok {
		return name[:min(len(name), size-1)]
	}
	if file, ok := strings.CutPrefix(source, "@"); ok {
		if room := size - 8; len(file) > room {
			return "..." + file[len(file)-room:]
		}
		return file
	}
	text := source[:min(len(source), size-17)]
	if end := strings.IndexAny(text, "\r\n"); end >= 0 {
		text = text[:end]
	}
	if text != source {
		text += "..."
	}
	return `[string "` + text + `"]`
}

// shortSourceLuaJIT differs from [ShortSource] in where it cuts a chunk's own text.
func shortSourceLuaJIT(source string) string {
	const room, roomIfCut = 48, 45
	if strings.HasPrefix(source, "=") || strings.HasPrefix(source, "@") {
		return ShortSource(source)
	}
	source, _, _ = strings.Cut(source, "\x00")
	text := source[:min(len(source), room)]
	if end := strings.IndexFunc(text, func(c rune) bool { return c < ' ' }); end >= 0 {
		text = text[:end]
	}
	if text != source {
		text = text[:min(len(text), roomIfCut)] + "..."
	}
	return `[string "` + text + `"]`
}
