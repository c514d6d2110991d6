package stdlib

import (
	"strings"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// compileCost estimates the Go memory that compiling needs.
func compileCost(held frontend.Held) int64 {
	const perByte, perFunction = 4, 256
	return perByte*int64(held.Bytes) + perFunction*int64(held.Functions)
}

// hasEnvironmentArg reports whether argument i is present, even as nil. In
// Lua 5.1 only a table counts.
func hasEnvironmentArg(m *interp.Machine, i int) bool {
	return i <= m.Size() && (!m.Rules.Environments || m.Arg(i).Tag == gcrt.TagTable)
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
	if m.Rules.ReservesModeB && strings.Contains(mode, "B") {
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
	var (
		proto *frontend.Proto
		err   error
	)
	if interp.Joinable(m.Arg(1).Tag) {
		text := m.CheckString(1)
		chunkName := chunkNameArg(m, text)
		m.Spend(interp.CopyWork.Times(len(text) + len(mode)))
		if m.MemoryLimit() != 0 && !c.chunks.fits(m, compileCost(frontend.Held{Bytes: len(text), Functions: strings.Count(text, "function")})) {
			return returnLoaded(m, gcrt.Nil, gcrt.ErrMemory)
		}
		proto, err = c.compile(m, text, chunkName, mode, frontend.Options{Depth: m.Depth})
	} else if proto, err = c.compilePieces(m, chunkNameArg(m, "=(load)"), mode); proto == nil && err == nil {
		m.Insert(m.Size(), gcrt.Nil)
		return 2
	}
	if err != nil {
		return returnLoaded(m, gcrt.Nil, err)
	}
	env := m.ThreadGlobals() // as the reader has left them
	if ownEnv {
		env = m.Arg(4)
	}
	fn, err := c.instantiate(m, proto, env)
	return returnLoaded(m, fn, err)
}

// chunkNameArg returns argument 2 on Go's heap.
func chunkNameArg(m *interp.Machine, fallback string) string {
	name, _, _ := strings.Cut(m.OptString(2, fallback), "\x00")
	m.Spend(interp.CopyWork.Times(len(name)))
	return strings.Clone(name)
}

// compilePieces compiles what the function in argument 1 returns, and calls that
// only as the compiler needs more. If the reader fails, both results are nil,
// and its error is on the stack.
func (c *Config) compilePieces(m *interp.Machine, chunkName, mode string) (proto *frontend.Proto, err error) {
	reader, depth := m.CheckFunction(1), m.Depth
	m.Push(m.NewFunction(func(m *interp.Machine) int {
		r := pieceReader{config: c, meter: meter{m: m}, limit: maxScriptSize}
		opt := frontend.Options{Depth: depth}
		first := r.next(frontend.Held{})
		if first != "" {
			opt.More = r.next
		}
		proto, err = c.compile(m, first, chunkName, mode, opt)
		return 0
	}, interp.BuiltinNone))
	m.Push(reader)
	if m.PCall(1, 0, gcrt.Nil) == interp.Aborted {
		m.Abort(m.Pop())
	}
	return proto, err
}

// A pieceReader calls the function in argument 1, and keeps its last piece in the frame.
type pieceReader struct {
	config *Config
	meter
	// limit bounds the bytes that the compiler holds.
	limit int
}

func (r *pieceReader) next(held frontend.Held) string {
	m := r.m
	if held.Bytes > r.limit {
		m.Throw(m.NewString(m.Where(2) + "reader function returned more than 2 GiB").Value())
	}
	if m.MemoryLimit() != 0 && !r.config.chunks.fits(m, compileCost(held)) {
		panic(gcrt.ErrMemory)
	}
	m.SetSize(1)
	piece := m.Apply(m.Arg(1))
	if piece.IsNil() {
		return ""
	}
	if !interp.Joinable(piece.Tag) {
		m.Throw(m.NewString(m.Where(2) + "reader function must return a string").Value())
	}
	m.Push(piece)
	text := m.CheckString(2)
	r.add(conversionWork + sourceWork.Times(len(text)))
	return text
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
