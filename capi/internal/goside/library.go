//go:build cgo && unix

package goside

import (
	"io"
	"os"
	"sync/atomic"
	"syscall"

	"github.com/luajitgo/luajitgo/capi/internal/cside"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib"
)

// library is a state as the standard libraries see it.
type library state

func (*library) Getenv(name string) (string, bool) { return cside.Getenv(name) }
func (*library) Environ() []string                 { return cside.Environ() }

// hasLoaded says that the process has loaded a module.
var hasLoaded atomic.Bool

// Exit ends the process as C's exit does, if it has loaded a module that could care.
func Exit(status int) {
	if hasLoaded.Load() {
		cside.Exit(status)
	}
	os.Exit(status)
}

// prepareForC comes before the state first runs code from a shared library.
func (s *state) prepareForC() {
	hasLoaded.Store(true)
	cside.Attach(uintptr(gcrt.AddrOf(s)))
	s.enrol()
	s.host.Library.ShareOutput(s.openStream)
	s.isPrepared = true
}

func (l *library) OpenLibrary(file string, global bool) (stdlib.CLibrary, error) {
	s := (*state)(l)
	if err := checkVersion(file, s.version); err != nil {
		return nil, err
	}
	handle, err := cside.OpenLibrary(file, global)
	if err != nil {
		return nil, err
	}
	s.prepareForC()
	return func(name string) (gcrt.Value, error) {
		code, err := handle.Function(name)
		if err != nil {
			return gcrt.Nil, err
		}
		if m := s.m; m.Rules.Environments { // where every function has an environment of its own
			return m.NewNativeLike(s.roots[rootCaller].Native(), gcrt.Addr(code), []gcrt.Value{m.ThreadGlobals()}).Value(), nil
		}
		return s.lightFunction(gcrt.Addr(code)), nil
	}, nil
}

// luaStream is luaL_Stream. Lua 5.1 has only the file, which is NULL once closed.
type luaStream struct {
	file   cside.File
	closer uintptr
}

// stream is a [stdlib.Stream] on what C sees as a file's userdata.
type stream struct {
	*luaStream
	hasCloser bool
}

func (s stream) Closed() bool { return s.file == 0 || s.hasCloser && s.closer == 0 }

func (s stream) Read(p []byte) (int, error) {
	if s.Closed() {
		return 0, syscall.EBADF
	}
	n, err := s.file.ReadSome(p)
	if n == 0 && err == nil {
		err = io.EOF
	}
	return n, err
}

// WriteString can meet a closed stream, since print does not ask.
func (s stream) WriteString(text string) (int, error) {
	if s.Closed() {
		return 0, syscall.EBADF
	}
	return s.file.WriteString(text)
}

func (s stream) Unread(p []byte)                              { s.file.Unread(p) }
func (s stream) Seek(offset int64, whence int) (int64, error) { return s.file.Seek(offset, whence) }
func (s stream) Flush() error                                 { return s.file.Flush() }

func (s stream) SetBuffering(mode stdlib.Buffering) error {
	return s.file.SetMode([...]int{stdlib.Unbuffered: cside.Unbuffered, stdlib.LineBuffered: cside.LineBuffered, stdlib.FullyBuffered: cside.FullyBuffered}[mode])
}

func (s stream) Close() error {
	if s.Closed() {
		return nil
	}
	file := s.file
	s.file = 0
	if s.hasCloser {
		s.closer = 0
	}
	return file.Close()
}

// openStream is a [stdlib.StreamOpener].
func (s *state) openStream(descriptor int, mode string) (_ stdlib.Stream, err error) {
	shared := &luaStream{closer: cside.Closer()}
	if descriptor <= syscall.Stderr {
		shared.file = cside.StandardFile(descriptor)
	} else {
		shared.file, err = cside.AdoptFile(descriptor, mode)
	}
	return stream{shared, !s.m.Rules.OldFiles}, err
}

// toStream is OpToStream, for a userdata that holds a Go value. It answers with an address.
func (s *state) toStream(r *request) {
	switch shared, isFile := stdlib.ShareFile(s.m, r.values[0], s.openStream); {
	case !isFile:
		r.result = int64(r.values[0].Bits)
	case shared == nil:
		s.closedStream = luaStream{}
		r.result = int64(gcrt.AddrOf(&s.closedStream))
	default:
		r.result = int64(gcrt.AddrOf(shared.(stream).luaStream))
	}
}

func (l *library) StreamOf(u *gcrt.Userdata) (stdlib.Stream, bool) {
	block := u.Block()
	return stream{gcrt.At[luaStream](block.Bytes), !l.m.Rules.OldFiles}, block.Size >= int64((*state)(l).streamSize())
}

// CloseStream calls the file's closef, or in Lua 5.1 the __close of its environment.
func (l *library) CloseStream() int {
	s, m := (*state)(l), l.m
	m.SetSize(1)
	file, closer := stream{gcrt.At[luaStream](m.Arg(1).Userdata().Block().Bytes), !m.Rules.OldFiles}, gcrt.Nil
	if file.hasCloser {
		closer = s.lightFunction(gcrt.Addr(file.closer))
	} else if env := m.Environment(m.Arg(1)); env.Tag == gcrt.TagTable {
		closer = m.Field(env.Table(), "__close")
	}
	if !closer.IsFunction() {
		return m.Return(gcrt.Bool(file.Close() == nil))
	}
	m.Push(closer)
	m.Push(m.Arg(1))
	if file.hasCloser {
		file.closer = 0
	}
	m.Call(1, interp.AllResults)
	return m.Size() - 1
}
