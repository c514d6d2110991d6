package stdlib

import (
	"io"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/internal/stdio"
)

// A gatherer keeps the parts of a long result on the Lua stack, where they
// count toward the memory cap. It collects, but runs no finalizer, so no script
// can touch the file whose buffer the parts come from.
type gatherer struct {
	meter
	parts int
	size  int64
}

func newGatherer(m *interp.Machine) gatherer { return gatherer{meter: meter{m: m}} }

func (g *gatherer) spill(part []byte) {
	g.add(readWork.Times(len(part)))
	g.m.Reserve(int64(len(part)))
	g.m.Push(g.m.NewStringBytes(part).Value())
	g.parts++
	g.size += int64(len(part))
}

func (g *gatherer) values() []gcrt.Value { return g.m.Values()[g.m.Size()-g.parts:] }

func (g *gatherer) drop() { g.m.SetSize(g.m.Size() - g.parts) }

// luaString joins the parts and last, and drops the parts.
func (g *gatherer) luaString(last []byte) gcrt.Value {
	if g.parts == 0 {
		g.add(readWork.Times(len(last)))
		return g.m.NewStringBytes(last).Value()
	}
	g.spill(last)
	g.m.Reserve(g.size)
	whole := g.m.Join(g.values())
	g.drop()
	return whole.Value()
}

// goString is luaString for a result on Go's heap.
func (g *gatherer) goString(last []byte) string {
	var b strings.Builder
	b.Grow(int(g.size) + len(last))
	for _, part := range g.values() {
		b.WriteString(part.Str().View())
	}
	b.Write(last)
	g.drop()
	return b.String()
}

// read pushes a result for each of the formats in the arguments from first to
// last, or for a line if there are none. It stops after one that is nil.
func read(m *interp.Machine, f *stdio.File, first, last int) (results int, err error) {
	defer f.EndRead()
	if first > last {
		v, err := readLine(m, f, false)
		return m.Return(v), err
	}
	work := meter{m: m}
	for i := first; i <= last; i++ {
		work.add(conversionWork)
		v, err := readFormat(m, f, i)
		if results += m.Return(v); err != nil || v.IsNil() {
			return results, err
		}
	}
	return results, nil
}

func readLine(m *interp.Machine, f *stdio.File, keep bool) (gcrt.Value, error) {
	text := newGatherer(m)
	last, ok, err := f.ReadLine(keep, text.spill)
	if !ok {
		return gcrt.Nil, err
	}
	return text.luaString(last), err
}

// readAll reads a large file straight into its string.
func readAll(m *interp.Machine, f *stdio.File) (gcrt.Value, error) {
	text := newGatherer(m)
	size, err := f.Remaining()
	if err == io.EOF {
		return text.luaString(nil), nil
	} else if err != nil {
		return gcrt.Nil, err
	}
	if size > 0 {
		whole, bytes := newLongString(m, size)
		m.Push(whole)
		n, err := f.ReadInto(bytes)
		if n < len(bytes) || err != nil {
			part := copyString(m, whole.Str().View()[:n])
			m.Pop()
			return part, err
		}
		text.parts, text.size = 1, size
	}
	last, err := f.ReadAll(text.spill)
	if text.parts == 1 && len(last) == 0 {
		return m.Pop(), err
	}
	return text.luaString(last), err
}

func readNumber(m *interp.Machine, f *stdio.File) (gcrt.Value, error) {
	text := newGatherer(m)
	more, err := f.SkipSpace(func(bytes int) { text.add(readWork.Times(bytes)) })
	if !more {
		return gcrt.Nil, err
	}
	var last []byte
	if m.Rules.OldFiles {
		last, err = f.ScanNumeral(text.spill)
	} else {
		last, err = f.ReadNumeral()
	}
	if v, ok := toNumber(m, text.luaString(last)); ok {
		return v, err
	}
	return gcrt.Nil, err
}

func readFormat(m *interp.Machine, f *stdio.File, arg int) (gcrt.Value, error) {
	text := newGatherer(m)
	if m.Arg(arg).IsNumber() {
		count := m.CheckInt(arg)
		if count < 0 {
			m.ArgError(arg, "invalid format")
		}
		last, ok, err := f.ReadBytes(uint64(count), text.spill)
		if !ok {
			return gcrt.Nil, err
		}
		return text.luaString(last), err
	}
	switch format := strings.TrimPrefix(m.CheckString(arg), "*"); format[:min(len(format), 1)] {
	case "l", "L":
		return readLine(m, f, format[0] == 'L')
	case "a":
		return readAll(m, f)
	case "n":
		return readNumber(m, f)
	}
	if m.Rules.Messages.Old() && !strings.HasPrefix(m.CheckString(arg), "*") {
		m.ArgError(arg, "invalid option")
	}
	m.ArgError(arg, "invalid format")
	return gcrt.Nil, nil
}

func fileRead(m *interp.Machine) int {
	n, err := read(m, checkFile(m), 2, m.Size())
	if err != nil {
		return systemFailure(m, "", err)
	}
	return n
}

// checkLineFormats bounds the formats, which become an iterator's upvalues.
func checkLineFormats(m *interp.Machine) {
	const maxFormats = 250
	if m.Size()-1 > maxFormats {
		m.ArgError(maxFormats+2, "too many arguments")
	}
}

func fileLines(m *interp.Machine) int {
	checkFile(m)
	checkLineFormats(m)
	return m.Return(m.NewFunction(nextLine, interp.BuiltinNone, m.Values()...))
}

func nextLine(m *interp.Machine) int          { return iterateFile(m, false) }
func nextLineThenClose(m *interp.Machine) int { return iterateFile(m, true) }

// iterateFile is a step of lines. Its upvalues are the file and the formats.
func iterateFile(m *interp.Machine, closeAtEnd bool) int {
	callee := m.Callee()
	f, ok := fileOf(m, callee.Upvalue(0))
	if !ok || f.Closed() {
		m.Errorf("file is already closed")
	}
	m.SetSize(0)
	for i := range int(callee.NumUpvalues) {
		m.Push(callee.Upvalue(i))
	}
	n, err := read(m, f, 2, m.Size())
	if err != nil {
		text, _ := stdio.Describe(err)
		m.Errorf("%s", text)
	}
	if !m.Arg(m.Size() - n + 1).IsNil() {
		return n
	}
	if closeAtEnd && !f.Standard() {
		_, _ = f.Close() // it was only read
	}
	return 0
}
