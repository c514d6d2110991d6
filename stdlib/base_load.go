package stdlib

import (
	"errors"
	"strings"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// compileCost estimates the Go memory that compiling a text needs.
func compileCost(text string) int64 {
	const perByte, perFunction = 4, 256
	return perByte*int64(len(text)) + perFunction*int64(strings.Count(text, "function"))
}

// hasEnvironmentArg reports whether argument i is present, even as nil. In
// Lua 5.1 only a table counts.
func hasEnvironmentArg(m *interp.Machine, i int) bool {
	return i <= m.Size() && (!m.Is51() || m.Arg(i).Tag == gcrt.TagTable)
}

// environmentArg returns argument i if it is an environment, or the globals.
// Those stay rooted only until Lua code runs, which can call setfenv.
func environmentArg(m *interp.Machine, i int) gcrt.Value {
	if hasEnvironmentArg(m, i) {
		return m.Arg(i)
	}
	return m.ThreadGlobals()
}

// modeArg returns the kinds of chunk that argument i allows. Lua 5.5 keeps the
// letter B for its hosts.
func modeArg(m *interp.Machine, i int) string {
	mode := m.OptString(i, "bt")
	if m.Is55() && strings.Contains(mode, "B") {
		m.ArgError(i, "invalid mode")
	}
	return mode
}

func returnLoaded(m *interp.Machine, fn gcrt.Value, err error) int {
	if err == nil {
		return m.Return(fn)
	}
	m.Push(gcrt.Nil)
	m.PushString(err.Error())
	return 2
}

func (c *Config) load(m *interp.Machine) int {
	mode, ownEnv := modeArg(m, 3), hasEnvironmentArg(m, 4)
	var text, chunkName string
	if interp.Joinable(m.Arg(1).Tag) {
		text = m.CheckString(1)
		chunkName = m.OptString(2, text)
	} else {
		chunkName = m.OptString(2, "=(load)")
		reader := m.CheckFunction(1)
		m.Push(m.NewFunction(func(m *interp.Machine) int { return readChunk(m, maxScriptSize) }, interp.BuiltinNone))
		m.Push(reader)
		switch m.PCall(1, 1, gcrt.Nil) {
		case interp.OK:
			text = m.CheckString(m.Size())
		case interp.Aborted:
			m.Abort(m.Pop())
		default:
			m.Insert(m.Size(), gcrt.Nil)
			return 2
		}
	}
	if !c.chunks.fits(m, compileCost(text)) {
		return returnLoaded(m, gcrt.Nil, gcrt.ErrMemory)
	}
	env := m.ThreadGlobals() // as the reader has left them
	if ownEnv {
		env = m.Arg(4)
	}
	m.Spend(interp.CopyWork.Times(len(text) + len(chunkName) + len(mode)))
	chunkName, _, _ = strings.Cut(chunkName, "\x00")
	fn, err := c.LoadChunk(m, strings.Clone(text), strings.Clone(chunkName), mode, env)
	return returnLoaded(m, fn, err)
}

// maxCheckedPrefix is how much of a chunk is checked while it is being read, each
// time its length has doubled. The reference stops reading at an error; checking
// all of a long chunk would compile it twice over.
const maxCheckedPrefix = 4096

// isBeyondRepair reports whether text has a syntax error whatever follows it.
func isBeyondRepair(m *interp.Machine, text string) bool {
	if frontend.IsBinary(text) {
		return false
	}
	_, err := frontend.Compile(text, "", frontend.Options{Dialect: m.Dialect, Depth: m.Depth})
	syntax, ok := errors.AsType[*frontend.Error](err)
	return ok && syntax.BeforeEnd
}

// readChunk joins the pieces that the function in argument 1 returns, and
// fails before they exceed limit bytes.
func readChunk(m *interp.Machine, limit int) int {
	var scratch [scratchSize]byte
	b, buf := newBuilder(m), scratch[:0]
	for checked := 0; ; {
		if len(buf) > 0 && len(buf) >= 2*checked && len(buf) <= maxCheckedPrefix {
			if checked = len(buf); isBeyondRepair(m, string(buf)) {
				return m.Return(b.result(buf))
			}
		}
		m.Poll()
		piece := m.Apply(m.Arg(1))
		if piece.IsNil() || piece.Tag == gcrt.TagString && piece.Str().Len() == 0 {
			return m.Return(b.result(buf))
		}
		if !interp.Joinable(piece.Tag) {
			m.Throw(m.NewString(m.Where(2) + "reader function must return a string").Value())
		}
		size := maxNumeral
		if piece.Tag == gcrt.TagString {
			size = piece.Str().Len()
		}
		if size > limit-len(buf) {
			m.Throw(m.NewString(m.Where(2) + "reader function returned more than 2 GiB").Value())
		}
		buf = b.addValue(buf, piece)
	}
}

// fileNameArg returns argument 1, or nil for standard input.
func fileNameArg(m *interp.Machine) *string {
	if m.Arg(1).IsNil() {
		return nil
	}
	return new(m.CheckString(1))
}

func (c *Config) loadfile(m *interp.Machine) int {
	fn, err := c.loadFile(m, fileNameArg(m), modeArg(m, 2), environmentArg(m, 3))
	return returnLoaded(m, fn, err)
}

func (c *Config) dofile(m *interp.Machine) int {
	fn, err := c.loadFile(m, fileNameArg(m), "bt", m.ThreadGlobals())
	if err != nil {
		return m.Fail(m.NewString(err.Error()).Value())
	}
	m.SetSize(0)
	m.Push(fn)
	return m.Forward(interp.AllResults)
}
