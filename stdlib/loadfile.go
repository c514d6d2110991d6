package stdlib

import (
	"errors"
	"io/fs"
	"strings"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/internal/stdio"
)

// A FileError says why a script could not be read.
type FileError struct {
	Action string // "open" or "read"
	Name   string
	Err    error
}

func (e *FileError) Error() string {
	text := e.Err.Error()
	if _, ok := errors.AsType[*fs.PathError](e.Err); ok {
		text, _ = stdio.Describe(e.Err)
	}
	return "cannot " + e.Action + " " + e.Name + ": " + text
}

func (e *FileError) Unwrap() error { return e.Err }

// loadFile compiles the named file, or standard input if name is nil, into a
// function whose first upvalue is env. The mode is that of load. It is a
// collection point, and the result is not rooted.
func (c *Config) loadFile(m *interp.Machine, name *string, mode string, env gcrt.Value) (gcrt.Value, error) {
	f, chunkName := &c.watchedStreams(m).Stdin, "=stdin"
	if name != nil {
		chunkName = "@" + *name
		var err error
		m.Push(env) // opening can run finalizers
		f, err = c.open(m, chunkName[1:], "r")
		if m.Pop(); err != nil {
			return gcrt.Nil, &FileError{"open", chunkName[1:], err}
		}
		defer f.Close()
	}
	return c.loadStream(m, f, chunkName, mode, env)
}

// LoadFile is loadfile for the host. An empty name stands for standard input.
func (c *Config) LoadFile(m *interp.Machine, name string, env gcrt.Value) (gcrt.Value, error) {
	if name == "" {
		return c.loadFile(m, nil, "bt", env)
	}
	return c.loadFile(m, &name, "bt", env)
}

func (c *Config) loadStream(m *interp.Machine, f *stdio.File, chunkName, mode string, env gcrt.Value) (gcrt.Value, error) {
	text, err := readScript(m, f)
	if err == nil {
		text, err = frontend.ScriptText(text)
	}
	if err != nil {
		return gcrt.Nil, &FileError{"read", chunkName[1:], err}
	}
	return c.LoadChunk(m, text, chunkName, mode, env)
}

// maxScriptSize stops a read from an endless device or reader function.
const maxScriptSize = 1<<31 - 1

func readScript(m *interp.Machine, f *stdio.File) (string, error) {
	text := newGatherer(m)
	last, _, err := f.ReadBytes(maxScriptSize, text.spill)
	if text.size+int64(len(last)) == maxScriptSize {
		text.drop()
		return "", errors.New("file is larger than 2 GiB")
	}
	return text.goString(last), err
}

// LoadChunk compiles source text or reads a binary chunk, as the mode allows.
// chunkName must not be a view of the Lua heap. It is a collection point, and
// its error may be [gcrt.ErrMemory].
func (c *Config) LoadChunk(m *interp.Machine, text, chunkName, mode string, env gcrt.Value) (gcrt.Value, error) {
	proto, err := c.compile(m, text, chunkName, mode, frontend.Options{Depth: m.Depth})
	if err != nil {
		return gcrt.Nil, err
	}
	return c.instantiate(m, proto, env)
}

// compile takes the Depth and More of opt. It is a collection point.
func (c *Config) compile(m *interp.Machine, text, chunkName, mode string, opt frontend.Options) (*frontend.Proto, error) {
	if c.Sandbox || c.TextOnly {
		mode = strings.ReplaceAll(mode, "b", "")
	}
	kind := "text"
	if frontend.IsBinary(text) {
		kind = "binary"
	}
	if strings.IndexByte(mode, kind[0]) < 0 {
		if m.Rules.Messages == frontend.MessagesLuaJIT {
			return nil, errors.New("attempt to load chunk with wrong mode")
		}
		return nil, errors.New("attempt to load a " + kind + " chunk (mode is '" + mode + "')")
	}
	m.Spend(loadWork + sourceWork.Times(len(text)))
	c.chunks.makeWay(m)
	if kind == "binary" {
		return frontend.UndumpPieces(text, opt.More, chunkName, m.Dialect)
	}
	if opt.Dialect = m.Dialect; len(text) > frontend.TokensPerPoll || opt.More != nil {
		opt.Poll = m.Poll
	}
	return frontend.Compile(text, chunkName, opt)
}

func (c *Config) instantiate(m *interp.Machine, main *frontend.Proto, env gcrt.Value) (gcrt.Value, error) {
	if !c.chunks.admit(m, main) {
		return gcrt.Nil, gcrt.ErrMemory
	}
	return m.Load(main, env).Value(), nil
}
