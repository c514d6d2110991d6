package stdlib

import (
	"strconv"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// A long traceback shows this many of its newest and oldest levels.
const (
	tracebackHead = 10
	tracebackTail = 11
)

func debugTraceback(m *interp.Machine) int {
	t, arg := threadArg(m)
	message := m.Arg(arg)
	if !message.IsNil() && !interp.Joinable(message.Tag) {
		return m.Return(message)
	}
	var level int64
	if t == m.Thread() {
		level = 1
	}
	text, work := traceback(m, t, clampInt(m.OptInt(arg+1, level)))
	m.Spend(work + interp.ScanWork.Times(len(text)))
	if message.IsNil() {
		return m.Return(m.NewStringBytes(text[len("\n"):]).Value())
	}
	m.Spend(textWork(message))
	return m.Return(m.Join([]gcrt.Value{message, m.NewStringBytes(text).Value()}).Value())
}

// Traceback describes t's stack from a level on, starting with the line
// "stack traceback:". It counts no steps.
func Traceback(m *interp.Machine, t *gcrt.Thread, level int) string {
	text, _ := traceback(m, t, level)
	return string(text[len("\n"):])
}

// traceback returns a line break and a traceback, and the work of finding its levels.
func traceback(m *interp.Machine, t *gcrt.Thread, level int) ([]byte, interp.Work) {
	if m.Rules.Messages.Old() {
		return traceback51(m, t, int64(level))
	}
	all := m.Levels(t)
	levels := all - level
	if level < 0 {
		levels = 0
	}
	var (
		frames    [tracebackHead + tracebackTail + 1]interp.Frame
		functions [len(frames)]gcrt.Value
		globals   [len(frames)]string
	)
	skipped, shown := 0, max(levels, 0)
	if levels > len(frames) {
		skipped, shown = levels-tracebackHead-tracebackTail, tracebackHead+tracebackTail
	}
	for i := range shown {
		switch {
		case i == 0:
			frames[i], _ = m.Frame(t, level)
		case i == tracebackHead && skipped > 0:
			frames[i], _ = m.Frame(t, level+i+skipped)
		default:
			frames[i], _ = frames[i-1].Caller()
		}
		functions[i] = frames[i].Value
	}
	work := interp.ValueWork.Times(all) + m.GlobalNames(functions[:shown], globals[:shown])
	text := append(make([]byte, 0, 1024), "\nstack traceback:"...)
	for i := range shown {
		if i == tracebackHead && skipped > 0 {
			// The reference's count leaves out the level that this line replaces.
			text = appendAll(text, "\n\t...\t(skipping ", strconv.Itoa(skipped-1), " levels)")
		}
		text = appendLevel(m, text, &frames[i], globals[i])
	}
	return text, work
}

func appendAll(text []byte, parts ...string) []byte {
	for _, part := range parts {
		text = append(text, part...)
	}
	return text
}

// appendPosition starts the line of a level.
func appendPosition(text []byte, f *interp.Frame) []byte {
	if f.Function == nil {
		return append(text, "\n\t[C]:"...)
	}
	text = appendAll(text, "\n\t", f.Function.ShortSource(), ":")
	if line := f.Line(); line > 0 {
		text = append(strconv.AppendInt(text, int64(line), 10), ':')
	}
	return text
}

// appendDefinition ends the line of a Lua function that has no name.
func appendDefinition(text []byte, f *interp.Function) []byte {
	if f.Source.LineDefined == 0 {
		return append(text, " in main chunk"...)
	}
	text = appendAll(text, " in function <", f.ShortSource(), ":")
	return append(strconv.AppendInt(text, int64(f.Source.LineDefined), 10), '>')
}

// appendLevel appends the line of a level whose function has that global name.
func appendLevel(m *interp.Machine, text []byte, f *interp.Frame, global string) []byte {
	text = appendPosition(text, f)
	kind, name := f.Name()
	// Lua 5.5 prefers the name in the code.
	if global != "" && (kind == "" || m.Rules.Messages != frontend.Messages55) {
		kind, name = "function", global
	}
	switch {
	case kind != "":
		text = appendAll(text, " in ", kind, " '", name, "'")
	case f.Function == nil:
		text = append(text, " in ?"...)
	default:
		text = appendDefinition(text, f.Function)
	}
	if f.IsTailCall() {
		text = append(text, "\n\t(...tail calls...)"...)
	}
	return text
}
