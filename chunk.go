package luajitgo

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/stdlib"
)

// A Chunk is a compiled script. It is immutable, so any number of states can
// load it on any goroutines.
type Chunk struct {
	proto  *frontend.Proto
	binary bool
}

// Compile compiles source text, or reads a binary chunk.
//
// The name appears in messages. It is taken for that of a file, whose source
// may start with a byte-order mark or a "#!" line, unless it starts with "=".
// The error is an [*Error] that matches [ErrSyntax].
func Compile(name, source string, dialect Dialect) (*Chunk, error) {
	if !dialect.valid() {
		return nil, fmt.Errorf("luajitgo: unknown dialect %d", dialect)
	}
	var err error
	if !strings.HasPrefix(name, "=") {
		if source, err = frontend.ScriptText(source); err != nil {
			return nil, &Error{Message: name + ": " + err.Error(), Source: name, cause: ErrSyntax}
		}
		name = "@" + name
	}
	c := &Chunk{binary: frontend.IsBinary(source)}
	if c.binary {
		c.proto, err = frontend.Undump(source, name, frontend.Dialect(dialect))
	} else {
		c.proto, err = frontend.Compile(source, name, frontend.Options{Dialect: frontend.Dialect(dialect)})
	}
	if err != nil {
		return nil, loadError(err, name)
	}
	return c, nil
}

// Dump returns the chunk in the binary form of string.dump, which [Compile] reads
// in this and every later release. With strip it has no lines or variable names.
func (c *Chunk) Dump(strip bool) ([]byte, error) {
	if c == nil || c.proto == nil {
		return nil, errNoChunk
	}
	return frontend.Dump(c.proto, strip), nil
}

var errNoChunk = errors.New("luajitgo: Chunk did not come from Compile")

func loadError(err error, chunkName string) *Error {
	e := &Error{Message: err.Error(), Value: String(err.Error()), cause: ErrSyntax}
	if fileErr, ok := errors.AsType[*stdlib.FileError](err); ok {
		e.cause = fileErr.Err
		return e
	}
	if syntax, ok := errors.AsType[*frontend.Error](err); ok && syntax.Incomplete {
		e.cause = ErrIncomplete
	}
	e.Source = frontend.ShortSource(chunkName)
	if rest, ok := strings.CutPrefix(e.Message, e.Source+":"); ok {
		line, _, _ := strings.Cut(rest, ":")
		e.Line, _ = strconv.Atoi(line) // zero if the message has none
	}
	return e
}

// Load returns a function that runs the chunk with env as its globals, or with
// the state's if env is nil. All loads of one chunk share their compiled code.
func (s *State) Load(chunk *Chunk, env *Table) (f *Function, err error) {
	switch {
	case chunk == nil || chunk.proto == nil:
		return nil, errNoChunk
	case chunk.proto.Dialect != s.m.Dialect:
		return nil, fmt.Errorf("luajitgo: chunk was compiled for Lua %v, but the State runs Lua %v", chunk.proto.Dialect, s.m.Dialect)
	case chunk.binary && s.host.Library.Sandbox:
		return nil, errors.New("luajitgo: a sandbox loads no binary chunks")
	case env != nil && env.s != s:
		return nil, errForeign
	}
	err = s.allocate(func() error {
		globals := s.m.Globals.Value()
		if env != nil {
			globals = env.object()
		}
		f = s.lift(s.host.Instantiate(chunk.proto, globals).Value()).Function()
		return nil
	})
	return f, err
}

// LoadFile compiles the named file, or the state's standard input if name is
// empty, into a function with the state's globals. It works in a sandbox too,
// since the host chooses the file.
func (s *State) LoadFile(ctx context.Context, name string) (f *Function, err error) {
	var loadErr error
	err = s.perform(ctx, func() {
		var v gcrt.Value
		v, loadErr = s.host.Library.LoadFile(s.m, name, s.m.Globals.Value())
		f = s.lift(v).Function()
	})
	switch {
	case err != nil:
		return nil, err
	case loadErr == gcrt.ErrMemory:
		return nil, s.memoryError()
	case loadErr != nil && name == "":
		return nil, loadError(loadErr, "=stdin")
	case loadErr != nil:
		return nil, loadError(loadErr, "@"+name)
	}
	return f, nil
}

// Run compiles and runs source text with the state's globals, and returns its
// first result. The name is as for [Compile].
func (s *State) Run(ctx context.Context, name, source string) (Value, error) {
	chunk, err := Compile(name, source, Dialect(s.m.Dialect))
	if err != nil {
		return Value{}, err
	}
	f, err := s.Load(chunk, nil)
	if err != nil {
		return Value{}, err
	}
	return f.Call(ctx)
}
