package stdlib

import (
	"strings"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// description is the table that debug.getinfo fills, and what it describes.
type description struct {
	m     *interp.Machine
	table *gcrt.Table
	fn    gcrt.Value
	proto *frontend.Proto // nil for a Go function
	// frame is meaningful if the function was asked for by its level.
	frame  interp.Frame
	active bool
}

func debugGetInfo(m *interp.Machine) int {
	t, arg := threadArg(m)
	options := m.OptString(arg+1, m.Wording("flnSu", "flnSrtu"))
	m.Spend(conversionWork.Times(len(options)))
	if strings.HasPrefix(options, ">") {
		m.ArgError(arg+1, "invalid option '>'")
	}
	d := description{m: m, fn: m.Arg(arg)}
	if !d.fn.IsFunction() {
		if _, isLevel := m.ToNumber(d.fn); !isLevel && m.Rules.Messages.Old() {
			m.ArgError(arg, "function or level expected")
		}
		frame, lost, ok := levelArg(m, t, arg)
		if !ok {
			return m.Return(gcrt.Nil)
		}
		if d.fn = gcrt.Nil; !lost {
			d.frame, d.active, d.fn = frame, true, frame.Value
		}
	}
	if d.fn.Tag == gcrt.TagClosure {
		d.proto = m.FunctionOf(d.fn.Closure().Prototype()).Source
	}
	m.Spend(interp.ValueWork.Times(len(options)))
	fields := len(options)
	if strings.Contains(options, "S") {
		fields += 4
	}
	d.table = m.NewTable(0, min(fields+len(options)/2, 16))
	for i := range len(options) {
		if m.Rules.OldDebug && !d.add51(options[i]) || !m.Rules.OldDebug && !d.add(options[i]) {
			m.ArgError(arg+1, "invalid option")
		}
	}
	return m.Return(d.table.Value())
}

func (d *description) setString(key, s string) { d.m.SetField(d.table, key, d.m.NewString(s).Value()) }

func (d *description) setInt(key string, n int) { d.m.SetField(d.table, key, gcrt.Int(int64(n))) }

func (d *description) setBool(key string, b bool) { d.m.SetField(d.table, key, gcrt.Bool(b)) }

// add sets the fields of an option, and reports whether there is such an option.
func (d *description) add(option byte) bool {
	switch option {
	case 'S':
		d.addSource()
	case 'L':
		d.addActiveLines()
	case 'f':
		d.m.SetField(d.table, "func", d.fn)
	case 'l':
		line := -1
		if d.active {
			line = d.frame.Line()
		}
		d.setInt("currentline", line)
	case 'n':
		var kind, name string
		if d.active {
			kind, name = d.frame.Name()
		}
		if d.setString("namewhat", kind); kind != "" {
			d.setString("name", name)
		}
	case 'r':
		var first, count int
		if d.active {
			first, count = d.frame.Transfer()
		}
		d.setInt("ftransfer", first)
		d.setInt("ntransfer", count)
	case 't':
		d.setBool("istailcall", d.active && d.frame.IsTailCall())
		if extra := 0; d.m.Rules.CountsCallChains {
			if d.active {
				extra = d.frame.ExtraArguments()
			}
			d.setInt("extraargs", extra)
		}
	case 'u':
		params := 0
		if d.proto != nil {
			params = int(d.proto.NumParams)
		}
		d.setInt("nups", countUpvalues(d.m, d.fn))
		d.setInt("nparams", params)
		d.setBool("isvararg", d.proto == nil || d.proto.IsVararg)
	default:
		return false
	}
	return true
}

func (d *description) addSource() {
	source, short, what, first, last := "=[C]", "[C]", "C", -1, -1
	if p := d.proto; p != nil {
		source, short = p.ChunkName(), d.m.FunctionOf(d.fn.Closure().Prototype()).ShortSource()
		what, first, last = "Lua", p.LineDefined, p.LastLineDefined
		if first == 0 {
			what = "main"
		}
	}
	d.m.Spend(interp.CopyWork.Times(len(source)))
	d.setString("source", source)
	d.setString("short_src", short)
	d.setInt("linedefined", first)
	d.setInt("lastlinedefined", last)
	d.setString("what", what)
}

func (d *description) addActiveLines() {
	if d.proto == nil {
		return
	}
	d.m.Spend(interp.ValueWork.Times(len(d.proto.Lines)))
	lines := d.m.NewTable(0, 0)
	for pc, line := range d.proto.Lines {
		if d.proto.Code[pc].Op() != frontend.OpVarargPrep {
			d.m.SetInt(lines, int64(line), gcrt.Bool(true))
		}
	}
	d.m.SetField(d.table, "activelines", lines.Value())
}
