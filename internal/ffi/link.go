package ffi

import (
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ctype"
	"github.com/luajitgo/luajitgo/interp"
)

// Linker is the part of the FFI that needs cgo.
type Linker interface {
	// Load opens a shared library; a global one lends its symbols to later ones.
	Load(file string, global bool) (gcrt.Addr, error)
	// Symbol finds a name in a library, or in the whole process if that is zero.
	Symbol(library gcrt.Addr, name string) (gcrt.Addr, error)
	// Call calls a C function from the frame of a Go one. Callbacks may use f for
	// calls of their own, so it is read only before the call and written only after.
	Call(fn gcrt.Addr, f *Frame)
	// File returns the FILE* of a userdata that is a file of the library io.
	File(gcrt.Value) (gcrt.Addr, bool)
	// Callback returns code that passes its arguments to [State.RunCallback].
	Callback(slot int) (gcrt.Addr, error)
}

// Frame has the registers of a call: its arguments before, and its results after.
// Those are in Words[:2] and Floats[:4]. It holds no Go pointers.
type Frame struct {
	Words, Floats [8]uint64
	// Indirect is arm64's x8, which points to the room for a large result.
	Indirect   uint64
	Stack      gcrt.Addr
	StackWords int64
	Errno      int64
}

// Attach lets m's FFI call C.
func Attach(m *interp.Machine, linker Linker) { m.Foreign.Linker = linker }

func (s *State) needLinker() Linker {
	linker, ok := s.m.Foreign.Linker.(Linker)
	if !ok {
		s.fail("the FFI cannot reach C here: that needs cgo and capi.Enable, on amd64 or arm64 under Linux or BSD")
	}
	return linker
}

func (s *State) libErrno(m *interp.Machine) int {
	old := s.errno
	if !m.Arg(1).IsNil() {
		s.errno = int64(s.CheckScalar(1, s.Int))
	}
	return m.Return(gcrt.Int(old))
}

// libraryFile completes a name such as "z".
func libraryFile(name string) string {
	if strings.Contains(name, "/") {
		return name
	}
	if !strings.Contains(name, ".") {
		name += ".so"
	}
	return "lib" + strings.TrimPrefix(name, "lib")
}

// libLoad never closes a library, since its functions may outlive its namespace.
func (s *State) libLoad(m *interp.Machine) int {
	library, err := s.needLinker().Load(libraryFile(strings.Clone(m.CheckString(1))), m.Arg(2).Truthy())
	if err != nil {
		m.Errorf("%s", err)
	}
	return m.Return(s.newNamespace(library))
}

// newNamespace returns the userdata of a library. Its __index is a table of the
// functions and constants found so far, which compiled code folds like any other.
func (s *State) newNamespace(library gcrt.Addr) gcrt.Value {
	m := s.m
	found, foundMeta, meta := m.NewTable(0, 0), m.NewTable(0, 1), m.NewTable(0, 3)
	m.SetField(foundMeta, "__index", m.NewFunction(func(m *interp.Machine) int {
		found, symbol := m.CheckTable(1), s.checkSymbol()
		v := gcrt.Int(symbol.Value)
		if symbol.Class == ctype.External {
			v = s.load(symbol.Type, s.resolve(library, symbol))
		}
		if symbol.Class == ctype.Constant || symbol.Type.Kind == ctype.Function {
			m.SetField(found, m.CheckString(2), v)
		}
		return m.Return(v)
	}, interp.BuiltinNone))
	m.SetMetatable(found, foundMeta)
	m.SetField(meta, "__index", found.Value())
	m.SetField(meta, "__newindex", m.NewFunction(func(m *interp.Machine) int {
		symbol := s.checkSymbol()
		if symbol.Class != ctype.External || symbol.Type.Kind == ctype.Function || !symbol.Type.Assignable() {
			s.fail(writesConstant)
		}
		s.assign(symbol.Type, s.resolve(library, symbol), m.Arg(3))
		return 0
	}, interp.BuiltinNone))
	u := m.NewUserdata(library, 0)
	m.SetUserdataMetatableOnly(u, meta)
	return u.Value()
}

func (s *State) checkSymbol() *ctype.Symbol {
	symbol := s.Lookup(s.m.CheckString(2))
	if symbol == nil || symbol.Class == ctype.Typedef {
		s.fail("missing declaration for symbol '%s'", s.m.CheckString(2))
	}
	return symbol
}

func (s *State) resolve(library gcrt.Addr, symbol *ctype.Symbol) gcrt.Addr {
	address, err := s.needLinker().Symbol(library, symbol.Linkage)
	if err != nil {
		s.fail("cannot resolve symbol '%s': %s", symbol.Linkage, err)
	}
	return address
}
