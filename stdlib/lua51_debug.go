package stdlib

import (
	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

func adaptDebug51(m *interp.Machine, _ *Config, t *gcrt.Table) {
	removeFields(m, t, "getuservalue", "setuservalue", "setcstacklimit", "upvalueid", "upvaluejoin")
	setExports(m, t, []export{
		{name: "getfenv", fn: debugGetFEnv},
		{name: "setfenv", fn: debugSetFEnv},
		{name: "setmetatable", fn: debugSetMetatable51},
		{name: "traceback", fn: debugTraceback51},
	})
}

func hasEnvironment(v gcrt.Value) bool {
	return v.IsFunction() || v.Tag == gcrt.TagUserdata || v.Tag == gcrt.TagThread
}

func debugGetFEnv(m *interp.Machine) int {
	if v := m.CheckAny(1); hasEnvironment(v) {
		return m.Return(m.Environment(v))
	}
	return m.Return(gcrt.Nil)
}

func debugSetFEnv(m *interp.Machine) int {
	v, env := m.Arg(1), m.CheckTable(2)
	if !hasEnvironment(v) {
		m.Errorf("'setfenv' cannot change environment of given object")
	}
	m.SetEnvironment(v, env.Value())
	return m.Return(v)
}

func debugSetMetatable51(m *interp.Machine) int {
	debugSetMetatable(m)
	return m.Return(gcrt.Bool(true))
}

// debugTraceback51 returns a nil message as it is, like any other that is not text.
func debugTraceback51(m *interp.Machine) int {
	if _, arg := threadArg(m); arg <= m.Size() && m.Arg(arg).IsNil() {
		return m.Return(gcrt.Nil)
	}
	return debugTraceback(m)
}

// A long traceback of Lua 5.1 shows the levels below the first number, and this
// many of the oldest.
const (
	tracebackHead51 = 12
	tracebackTail51 = 10
)

// traceback51 is traceback in the format of Lua 5.1, with the levels of tail calls.
func traceback51(m *interp.Machine, t *gcrt.Thread, first int64) ([]byte, interp.Work) {
	var levels int64
	for f, ok := m.Frame(t, 0); ok; f, ok = f.Caller() {
		levels += 1 + f.LostLevels()
	}
	gap, gapEnd := max(first, tracebackHead51), levels-tracebackTail51
	if gapEnd-gap < 2 {
		gap, gapEnd = levels, levels
	}
	text := []byte("\nstack traceback:")
	var start int64 // the level of f
	for f, ok := m.Frame(t, 0); ok && first >= 0; f, ok = f.Caller() {
		end := start + 1 + f.LostLevels()
		for level := max(start, first); level < end; level++ {
			switch {
			case level >= gap && level < gapEnd:
				if level == gap {
					text = append(text, "\n\t..."...)
				}
				level = gapEnd - 1
			case level > start:
				text = append(text, "\n\t(tail call): ?"...)
			default:
				text = appendLevel51(m, text, &f)
			}
		}
		start = end
	}
	return text, interp.ValueWork.Times(m.Levels(t))
}

func appendLevel51(m *interp.Machine, text []byte, f *interp.Frame) []byte {
	text = appendPosition(text, f)
	switch kind, name := f.Name(); {
	case kind != "":
		return appendAll(text, " in function '", name, "'")
	case f.Function == nil && m.Rules.Messages == frontend.MessagesLuaJIT:
		return appendAll(text, " at ", interp.Address(f.Value))
	case f.Function == nil:
		return append(text, " ?"...)
	}
	return appendDefinition(text, f.Function)
}

// add51 is add for what Lua 5.1 describes differently. If the description is of
// a level that a tail call left, its function is nil.
func (d *description) add51(option byte) bool {
	switch {
	case option == 'r' || option == 't':
		return false
	case option == 'u' && d.fn.IsNil():
		d.setInt("nups", 0)
	case option == 'u' && !d.m.Rules.LuaJITLibraries:
		d.setInt("nups", countUpvalues(d.m, d.fn))
	case option == 'n' && d.fn.IsNil():
		d.setString("namewhat", "")
		d.setString("name", "")
	case option == 'S' && d.fn.IsNil():
		d.addSource()
		d.setString("source", "=(tail call)")
		d.setString("short_src", "(tail call)")
		d.setString("what", "tail")
	default:
		return d.add(option)
	}
	return true
}
