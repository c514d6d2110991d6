package stdlib

import (
	"os"
	"strings"
	"syscall"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/internal/stdio"
)

// C is what the libraries need of the C API.
type C interface {
	// OpenLibrary loads a shared library; a global one lends its symbols to later ones.
	OpenLibrary(file string, global bool) (CLibrary, error)
	// Getenv and Environ read C's environment. Go's is a copy that C does not update.
	Getenv(name string) (string, bool)
	Environ() []string
	// StreamOf returns the stream in a userdata that C made as a file, if it is large enough for one.
	StreamOf(*gcrt.Userdata) (Stream, bool)
	// CloseStream is the body of close for such a file, which is argument 1.
	CloseStream() int
}

// A CLibrary returns its functions by name. They are not rooted.
type CLibrary func(name string) (gcrt.Value, error)

// Stream and Buffering are those of the files that C and Lua share.
type (
	Stream    = stdio.Stream
	Buffering = stdio.Buffering
)

// The modes of setvbuf.
const (
	Unbuffered    = stdio.Unbuffered
	LineBuffered  = stdio.LineBuffered
	FullyBuffered = stdio.FullyBuffered
)

// A StreamOpener makes a stream of a descriptor, given the mode for fdopen.
type StreamOpener = func(descriptor int, mode string) (Stream, error)

// AttachC lets the libraries load C modules, and share files and the environment
// with C. Unlike the rest of c, this can be set after they are open.
func (c *Config) AttachC(m *interp.Machine, api C) {
	c.c, m.Foreign.Library = api, c
	c.streams().Environ = api.Environ
}

// ShareOutput moves standard output and error to C's streams, if they are the
// process's own, so that what C and Lua write comes out in order.
func (c *Config) ShareOutput(open StreamOpener) {
	files := c.streams()
	for _, f := range [...]*stdio.File{&files.Stdout, &files.Stderr} {
		if f.OS() == os.Stdout || f.OS() == os.Stderr {
			_ = f.Share(open) // C has those streams already
		}
	}
}

// ShareInput is ShareOutput for standard input, whose reads then heed no interrupt.
func (c *Config) ShareInput(open StreamOpener) { _ = c.streams().Stdin.Share(open) }

// ShareFile returns the stream of v, if that is a file of the io library. The stream
// is nil if the file was closed before C first asked, or has no descriptor.
func ShareFile(m *interp.Machine, v gcrt.Value, open StreamOpener) (_ Stream, isFile bool) {
	f, isFile := objectOf[*stdio.File](m, v)
	if !isFile {
		return nil, false
	}
	if err := f.Share(open); err != nil {
		text, _ := stdio.Describe(err)
		m.Errorf("cannot share a file with C: %s", text)
	}
	return f.Stream(), true
}

// IsFile reports whether v is a file that the io library made.
func IsFile(m *interp.Machine, v gcrt.Value) bool {
	_, ok := objectOf[*stdio.File](m, v)
	return ok
}

// fileOf returns the file that v is, whether the io library made it or C did.
func fileOf(m *interp.Machine, v gcrt.Value) (*stdio.File, bool) {
	if f, ok := objectOf[*stdio.File](m, v); ok {
		return f, true
	}
	c, ok := m.Foreign.Library.(*Config)
	if !ok || !madeByC(v) || !gcrt.RawEqual(metatableValue(v.Userdata().Meta), m.Field(m.Registry, fileType)) {
		return nil, false
	}
	stream, ok := c.c.StreamOf(v.Userdata())
	return c.streams().Borrow(stream), ok
}

func madeByC(v gcrt.Value) bool {
	return v.Tag == gcrt.TagUserdata && v.Userdata().HasBlock() && v.Userdata().Form == gcrt.PlainForm
}

func closeFileOfC(m *interp.Machine) int { return m.Foreign.Library.(*Config).c.CloseStream() }

func (c *Config) getenv(name string) (string, bool) {
	if c.c != nil {
		return c.c.Getenv(name)
	}
	return syscall.Getenv(name) // unlike package os it keeps no name, which may be a view
}

const noCLibraries = "C libraries need the luajitgo command built with cgo (CGO_ENABLED=1 and a C compiler), or a Go host that calls capi.Enable"

// searchC looks for a C library of the module's name.
func (c *Config) searchC(m *interp.Machine) int {
	module := m.CheckString(1)
	return c.searchCLibrary(m, module, module)
}

// searchCRoot looks in a library that holds a whole family of modules.
func (c *Config) searchCRoot(m *interp.Machine) int {
	module := m.CheckString(1)
	root, _, nested := strings.Cut(module, ".")
	if !nested {
		return 0
	}
	return c.searchCLibrary(m, root, module)
}

func (c *Config) searchCLibrary(m *interp.Machine, name, module string) int {
	file, found := c.searchField(m, name, "cpath")
	if !found {
		return 1
	}
	if c.c == nil { // an excuse and not an error, so that a later searcher can supply the module
		m.PushString("file '" + file + "' is a C library: " + noCLibraries)
		return 1
	}
	library, err := c.c.OpenLibrary(file, false)
	var loader gcrt.Value
	if err == nil {
		if loader, err = openerOf(m, library, module); err != nil && name != module {
			m.PushString("no module '" + module + "' in file '" + file + "'")
			return 1
		}
	}
	if err != nil {
		m.Errorf("error loading module '%s' from file '%s':\n\t%v", module, file, err)
	}
	m.Push(loader)
	m.PushString(file)
	return 2
}

// openerOf returns the function that opens a module. A hyphen in its name sets off
// a version: what follows it, or in Lua 5.1 what precedes it.
func openerOf(m *interp.Machine, library CLibrary, module string) (gcrt.Value, error) {
	const prefix = "luaopen_"
	before, after, versioned := strings.Cut(strings.ReplaceAll(module, ".", "_"), "-")
	if !versioned {
		return library(prefix + before)
	}
	if !m.Rules.OldModules {
		if loader, err := library(prefix + before); err == nil {
			return loader, nil
		}
	}
	return library(prefix + after)
}

func (c *Config) packageLoadLib(m *interp.Machine) int {
	file, name := checkPath(m, 1), m.CheckString(2)
	fail := func(message, stage string) int {
		m.Push(gcrt.Nil)
		m.PushString(message)
		m.PushString(stage)
		return 3
	}
	if c.c == nil {
		return fail(noCLibraries, "absent")
	}
	onlyLink := strings.HasPrefix(name, "*") && !m.Rules.NoGlobalLinks
	library, err := c.c.OpenLibrary(file, onlyLink)
	if err != nil {
		return fail(err.Error(), "open")
	}
	if onlyLink {
		return m.Return(gcrt.Bool(true))
	}
	fn, err := library(name)
	if err != nil {
		return fail(err.Error(), "init")
	}
	return m.Return(fn)
}

// CollectGarbage is the dialect's collectgarbage.
func CollectGarbage(m *interp.Machine) int {
	switch {
	case m.Rules.LuaJITLibraries:
		return baseCollectGarbageLuaJIT(m)
	case m.Rules.Version == frontend.Lua51:
		return baseCollectGarbage51(m)
	case m.Rules.Version == frontend.Lua55:
		return baseCollectGarbage55(m)
	}
	return baseCollectGarbage(m)
}
