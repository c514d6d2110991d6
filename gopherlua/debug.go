package lua

import (
	"strconv"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// Debug describes a function. [LState.GetInfo] fills it.
type Debug struct {
	Name            string
	What            string
	Source          string
	CurrentLine     int
	NUpvalues       int
	LineDefined     int
	LastLineDefined int

	// The function is at this level of owner's stack. It is looked up at each use,
	// since the engine's frames move.
	owner *LState
	level int
}

// frame returns the function at a level; 0 is the running one.
func (ls *LState) frame(level int) (interp.Frame, bool) {
	if ls == nil || level < 0 {
		return interp.Frame{}, false
	}
	t := ls.raw().Thread()
	if c := ls.w.caller; c.state == ls {
		t = gcrt.At[gcrt.Thread](c.thread)
	}
	return ls.w.m.Frame(t, level)
}

func sourceName(chunkName string) string {
	if strings.HasPrefix(chunkName, "@") || strings.HasPrefix(chunkName, "=") {
		return chunkName[1:]
	}
	return chunkName
}

func (ls *LState) position(f interp.Frame) string {
	if f.Function == nil {
		return "[G]:"
	}
	return ls.w.m.Dialect.ShortSource(f.Function.Source.ChunkName()) + ":" + strconv.Itoa(f.Line()) + ":"
}

// scriptPosition is Where for the first Lua function from a level on.
func (ls *LState) scriptPosition(level int) string {
	for f, ok := ls.frame(level); ok; f, ok = f.Caller() {
		if f.Function != nil {
			return ls.position(f)
		}
	}
	return ""
}

// Where returns "source:line:" for a level of the stack, or "" if there is none.
func (ls *LState) Where(level int) string {
	if f, ok := ls.frame(level); ok {
		return ls.position(f)
	}
	return ""
}

func frameName(f interp.Frame) string {
	if f.Function != nil && f.Function.Source.LineDefined == 0 {
		return "main chunk"
	}
	if _, name := f.Name(); name != "" && name != "?" {
		return name
	}
	return "(anonymous)"
}

func (ls *LState) calleeName() string {
	if f, ok := ls.frame(0); ok {
		return frameName(f)
	}
	return "(anonymous)"
}

// GetStack names the function at a level of the stack, until that next changes.
func (ls *LState) GetStack(level int) (*Debug, bool) {
	if _, ok := ls.frame(level); !ok {
		return &Debug{}, false
	}
	return &Debug{owner: ls, level: level}, true
}

// GetInfo fills the fields of dbg that the letters S, l, n and u select, and
// returns the function for the letter f. If what starts with '>', it describes
// fn instead of the level that dbg names.
func (ls *LState) GetInfo(what string, dbg *Debug, fn LValue) (LValue, error) {
	what, given := strings.CutPrefix(what, ">")
	f, active := dbg.owner.frame(dbg.level)
	if active = active && !given; active {
		fn = ls.w.lift(f.Value)
	}
	subject, ok := fn.(*LFunction)
	if !ok {
		return LNil, ls.newError(LString("can not get debug info(an object in not a function)"))
	}
	result := LNil
	for _, letter := range what {
		switch letter {
		case 'f':
			result = subject
		case 'S':
			dbg.describeSource(subject)
		case 'l':
			if dbg.CurrentLine = -1; active {
				dbg.CurrentLine = f.Line()
			}
		case 'u':
			dbg.NUpvalues = len(subject.Upvalues)
		case 'n':
			if active {
				dbg.Name = frameName(f)
			}
		default:
			return LNil, ls.newError(LString("invalid what: " + string(letter)))
		}
	}
	return result, nil
}

func (dbg *Debug) describeSource(fn *LFunction) {
	if fn.IsG {
		dbg.What = "G"
		return
	}
	p := fn.Proto
	dbg.What, dbg.Source, dbg.LineDefined, dbg.LastLineDefined = "Lua", p.SourceName, p.LineDefined, p.LastLineDefined
	if p.LineDefined == 0 {
		dbg.What = "main"
	}
}

// GetLocal returns local variable no, from 1. The name is empty if there is none.
func (ls *LState) GetLocal(dbg *Debug, no int) (string, LValue) {
	f, ok := dbg.owner.frame(dbg.level)
	if !ok {
		return "", LNil
	}
	name, v := f.Local(no)
	return name, dbg.owner.w.lift(v)
}

// SetLocal assigns to what GetLocal returns, and returns its name.
func (ls *LState) SetLocal(dbg *Debug, no int, lv LValue) string {
	f, ok := dbg.owner.frame(dbg.level)
	if !ok || f.Function == nil {
		return ""
	}
	return f.SetLocal(no, dbg.owner.w.lower(lv))
}

// GetUpvalue returns upvalue no of a Lua function, from 1. The name is empty if
// there is none.
func (ls *LState) GetUpvalue(fn *LFunction, no int) (string, LValue) {
	if fn.IsG || no < 1 || no > len(fn.Upvalues) {
		return "", LNil
	}
	return fn.Proto.DbgUpvalues[no-1], fn.Upvalues[no-1].Value()
}

// SetUpvalue assigns to what GetUpvalue returns, and returns its name.
func (ls *LState) SetUpvalue(fn *LFunction, no int, lv LValue) string {
	name, _ := ls.GetUpvalue(fn, no)
	if name != "" {
		fn.Upvalues[no-1].SetValue(lv)
	}
	return name
}
