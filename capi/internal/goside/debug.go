//go:build cgo && unix

package goside

import (
	"strings"
	"weak"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib"
)

// texts has the C strings that the debug interface has handed out.
type texts struct {
	// names stay for as long as the state. They come from the text of programs.
	names map[string]*byte
	// A chunk's source can be its whole text, and goes with the chunk.
	sources map[weak.Pointer[interp.Function]]*byte
	pruneAt int
	// last makes its text escape to Go's heap, where it does not move.
	last *byte
}

func (t *texts) hold(text string) *byte {
	t.last = cString(text)
	return t.last
}

func (t *texts) name(text string) gcrt.Addr {
	if t.names == nil {
		t.names = map[string]*byte{}
	}
	if t.names[text] == nil {
		t.names[strings.Clone(text)] = cString(text)
	}
	return gcrt.AddrOf(t.names[text])
}

func (t *texts) source(f *interp.Function) gcrt.Addr {
	for f.Parent != nil && f.Parent.Source.ChunkName() == f.Source.ChunkName() {
		f = f.Parent
	}
	key := weak.Make(f)
	if t.sources == nil {
		t.sources = map[weak.Pointer[interp.Function]]*byte{}
	}
	if t.sources[key] == nil {
		if len(t.sources) >= t.pruneAt {
			dropDead(t.sources)
			t.pruneAt = 2*len(t.sources) + 16
		}
		t.sources[key] = cString(f.Source.ChunkName())
	}
	return gcrt.AddrOf(t.sources[key])
}

// answerName answers with a C string, or NULL for an empty name.
func (s *state) answerName(r *request, name string) {
	if name != "" {
		r.result = int64(s.texts.name(name))
	}
}

// A frameID names a frame in a lua_Debug. It is the number of the slot at its base.
type frameID int64

const (
	noFrame frameID = -1
	// lostFrame is a level that a tail call of Lua 5.1 left.
	lostFrame frameID = 0
)

func idOf(t *gcrt.Thread, f interp.Frame) frameID {
	return frameID((f.Base() - t.Stack) / gcrt.ValueSize)
}

// frame finds the frame that a request's first argument names.
func (s *state) frame(r *request) (interp.Frame, bool) {
	t, id := s.m.Thread(), frameID(r.args[0])
	f, ok := s.m.Frame(t, 0)
	for ok && id > lostFrame && idOf(t, f) > id {
		f, ok = f.Caller()
	}
	return f, ok && idOf(t, f) == id
}

// getStack is OpGetStack, for a level. It answers with a frameID.
func (s *state) getStack(r *request) {
	id := noFrame
	if f, lost, ok := s.m.Level(s.m.Thread(), int(r.args[0])); ok && lost {
		id = lostFrame
	} else if ok {
		id = idOf(s.m.Thread(), f)
	}
	r.result = int64(id)
}

// info is struct info.
type info struct {
	name, nameWhat, what, source                                gcrt.Addr
	sourceLength                                                int64
	currentLine, lineDefined, lastLineDefined, upvalues, params int32
	firstTransfer, transfers, extraArguments                    int32
	isVararg, isTailCall                                        bool
	shortSource                                                 [60]byte
}

// getInfo is OpGetInfo, for a frame, the options and the info to fill. It may take a
// function instead of the frame. It answers whether the options are valid.
func (s *state) getInfo(r *request) {
	m, options, out := s.m, r.text(1), gcrt.At[info](gcrt.Addr(r.args[2]))
	var fn gcrt.Value
	frame, active := s.frame(r)
	if active {
		fn = frame.Value
	} else if r.takes > 0 {
		fn = m.Pop()
	}
	var function *interp.Function
	if fn.Tag == gcrt.TagClosure {
		function = m.FunctionOf(fn.Closure().Prototype())
	}

	out.currentLine, out.isVararg = -1, true
	if function != nil {
		out.params, out.isVararg = int32(function.Source.NumParams), function.Source.IsVararg
	}
	out.upvalues = int32(s.countUpvalues(fn))
	if active {
		first, count := frame.Transfer()
		out.firstTransfer, out.transfers = int32(first), int32(count)
		out.currentLine, out.isTailCall, out.extraArguments = int32(frame.Line()), frame.IsTailCall(), int32(frame.ExtraArguments())
	}
	if strings.Contains(options, "S") {
		s.describeSource(out, fn, function)
	}
	if strings.Contains(options, "n") {
		var kind, name string
		if active {
			kind, name = frame.Name()
		}
		if out.nameWhat = s.texts.name(kind); kind != "" || fn.IsNil() {
			out.name = s.texts.name(name)
		}
	}
	if strings.Contains(options, "f") {
		m.Push(fn)
	}
	if strings.Contains(options, "L") {
		m.Push(s.activeLines(function))
	}
	r.answer(strings.Trim(options, m.Wording("SlunLf", "SlunLfrt")) == "")
}

func (s *state) describeSource(out *info, fn gcrt.Value, f *interp.Function) {
	what, source, short := "C", "=[C]", "[C]"
	out.lineDefined, out.lastLineDefined = -1, -1
	switch {
	case fn.IsNil():
		what, source, short = "tail", "=(tail call)", "(tail call)"
		fallthrough
	case f == nil:
		out.source = s.texts.name(source)
	default:
		what, source, short = "Lua", f.Source.ChunkName(), f.ShortSource()
		if f.Source.LineDefined == 0 {
			what = "main"
		}
		out.source, out.lineDefined, out.lastLineDefined = s.texts.source(f), int32(f.Source.LineDefined), int32(f.Source.LastLineDefined)
	}
	out.what, out.sourceLength = s.texts.name(what), int64(len(source))
	copy(out.shortSource[:len(out.shortSource)-1], short)
}

func (s *state) activeLines(f *interp.Function) gcrt.Value {
	if f == nil {
		return gcrt.Nil
	}
	lines := s.m.NewTable(0, 0)
	for pc, line := range f.Source.Lines {
		if f.Source.Code[pc].Op() != frontend.OpVarargPrep {
			s.m.SetInt(lines, int64(line), gcrt.Bool(true))
		}
	}
	return lines.Value()
}

// getLocal is OpGetLocal, for a frame and a number, or for a function and a number.
// It answers with the name, and pushes the value that a frame has.
func (s *state) getLocal(r *request) {
	m, n := s.m, int(r.args[1])
	if fn := r.values[0]; fn.Tag == gcrt.TagClosure {
		s.answerName(r, m.FunctionOf(fn.Closure().Prototype()).Source.LocalName(n, 0))
	} else if f, ok := s.frame(r); ok {
		name, v := f.Local(n)
		if s.answerName(r, name); name != "" {
			m.Push(v)
		}
	}
}

// setLocal is OpSetLocal, for a frame, a number and a value. It answers with the name.
func (s *state) setLocal(r *request) {
	if f, ok := s.frame(r); ok {
		s.answerName(r, f.SetLocal(int(r.args[1]), r.values[0]))
	}
}

func (s *state) countUpvalues(fn gcrt.Value) int {
	switch fn.Tag {
	case gcrt.TagClosure:
		return len(s.m.FunctionOf(fn.Closure().Prototype()).Source.Upvalues)
	case gcrt.TagNative:
		return s.m.OwnUpvalues(fn.Native())
	}
	return 0
}

// upvalue returns the function and the index, from zero, that a request's value i and argument i name.
func (s *state) upvalue(r *request, i int) (fn gcrt.Value, index int, ok bool) {
	return r.values[i], int(r.args[i] - 1), uint64(r.args[i]-1) < uint64(s.countUpvalues(r.values[i]))
}

func (s *state) answerUpvalueName(r *request, fn gcrt.Value, index int) {
	name := ""
	if fn.Tag == gcrt.TagClosure {
		if name = s.m.FunctionOf(fn.Closure().Prototype()).Source.Upvalues[index].Name; name == "" {
			name = "(no name)"
		}
	}
	r.result = int64(s.texts.name(name))
}

// getUpvalue is OpGetUpvalue. It pushes the value, and answers with the name.
func (s *state) getUpvalue(r *request) {
	switch fn, index, ok := s.upvalue(r, 0); {
	case !ok:
	case fn.Tag == gcrt.TagClosure:
		s.m.Push(fn.Closure().Upvalue(index).Get())
		s.answerUpvalueName(r, fn, index)
	default:
		s.m.Push(fn.Native().Upvalue(index))
		s.answerUpvalueName(r, fn, index)
	}
}

// setUpvalue is OpSetUpvalue. It leaves Go functions alone, which trust their upvalues.
func (s *state) setUpvalue(r *request) {
	switch fn, index, ok := s.upvalue(r, 0); {
	case !ok:
	case fn.Tag == gcrt.TagClosure:
		s.m.SetUpvalue(fn.Closure(), index, r.values[1])
		s.answerUpvalueName(r, fn, index)
	case fn.Native().Code != 0:
		s.m.SetNativeUpvalue(fn.Native(), index, r.values[1])
		s.answerUpvalueName(r, fn, index)
	}
}

func (s *state) upvalueID(r *request) {
	if fn, index, ok := s.upvalue(r, 0); ok && fn.Tag == gcrt.TagClosure {
		r.result = int64(gcrt.AddrOf(fn.Closure().Upvalue(index)))
	} else if ok {
		r.result = int64(fn.Native().UpvalueID(index))
	}
}

func (s *state) joinUpvalue(r *request) {
	target, targetIndex, okTarget := s.upvalue(r, 0)
	source, sourceIndex, okSource := s.upvalue(r, 1)
	if !okTarget || !okSource || target.Tag != gcrt.TagClosure || source.Tag != gcrt.TagClosure {
		s.m.Errorf("lua_upvaluejoin needs two upvalues of Lua functions")
	}
	s.m.JoinUpvalue(target.Closure(), targetIndex, source.Closure().Upvalue(sourceIndex))
}

// argError is OpArgError, for the number of an argument and a message.
func (s *state) argError(r *request) { s.m.ArgError(int(r.args[0]), r.text(1)) }

// where is OpWhere, for a level.
func (s *state) where(r *request) { s.m.PushString(s.m.Where(int(r.args[0]))) }

// traceback is OpTraceback, for a thread, a message or NULL, and a level.
func (s *state) traceback(r *request) {
	text := stdlib.Traceback(s.m, r.values[0].Thread(), int(r.args[1]))
	if r.args[0] != 0 {
		text = r.text(0) + "\n" + text
	}
	s.m.PushString(text)
}
