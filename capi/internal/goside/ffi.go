//go:build cgo && unix

package goside

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/luajitgo/luajitgo/capi/internal/cside"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ffi"
	"github.com/luajitgo/luajitgo/stdlib"
)

// linker is a state as the FFI sees it.
type linker state

var _ [unsafe.Sizeof(ffi.Frame{})]byte = [unsafe.Sizeof(cside.Frame{})]byte{}

// scriptInput finds the first library that a linker script names.
var scriptInput = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?m)^(?:GROUP|INPUT)\s*\(\s*([^\s)]+)`) })

// Load follows a linker script, which is what libm.so and libc.so usually are.
func (l *linker) Load(file string, global bool) (gcrt.Addr, error) {
	handle, err := cside.OpenLibrary(file, global)
	if err != nil {
		path, _, _ := strings.Cut(err.Error(), ":")
		if match := scriptInput().FindSubmatch(startOfFile(path)); match != nil {
			handle, err = cside.OpenLibrary(string(match[1]), global)
		}
	}
	if err == nil {
		(*state)(l).prepareForC()
	}
	return gcrt.Addr(handle), err
}

func startOfFile(path string) []byte {
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	start, _ := io.ReadAll(io.LimitReader(f, 4096)) // what could be read is enough
	return start
}

// Symbol also looks in libm for the whole process, which may not have needed that itself.
func (l *linker) Symbol(library gcrt.Addr, name string) (gcrt.Addr, error) {
	address, err := cside.Library(library).Function(name)
	if err != nil && library == 0 {
		if libm, missing := cside.OpenLibrary("libm.so.6", false); missing == nil {
			if address, missing = libm.Function(name); missing == nil {
				err = nil
			}
		}
	}
	return gcrt.Addr(address), err
}

func (l *linker) Call(fn gcrt.Addr, f *ffi.Frame) {
	s := (*state)(l)
	if !s.isPrepared {
		s.prepareForC()
	}
	switch s.callC(cside.CallForeign, uintptr(fn), int(gcrt.AddrOf(f)), 0, 0) {
	case cside.Raised:
		s.m.Throw(s.failure)
	case cside.Unwinding:
		s.unwind()
	case cside.Yielded:
		s.m.Errorf("attempt to yield across a call through the FFI")
	}
}

func (l *linker) File(v gcrt.Value) (gcrt.Addr, bool) {
	s := (*state)(l)
	shared, isFile := stdlib.ShareFile(s.m, v, s.openStream)
	if shared == nil {
		return 0, isFile
	}
	return gcrt.Addr(shared.(stream).file), true
}

// callbacksTaken says which of the process's callbacks some state has.
var callbacksTaken [cside.Callbacks]atomic.Bool

// Callback takes one for as long as the state's heap lasts.
func (l *linker) Callback(slot int) (gcrt.Addr, error) {
	s, number := (*state)(l), -1
	s.prepareForC()
	lease := s.m.NewUserdata(gcrt.Release(func() {
		if number >= 0 {
			callbacksTaken[number].Store(false)
		}
	}), 0)
	for i := range callbacksTaken {
		if callbacksTaken[i].CompareAndSwap(false, true) {
			number = i
			s.m.Set(s.roots[rootFunctions].Table(), lease.Value(), gcrt.Bool(true))
			return gcrt.Addr(cside.GiveCallback(number, uintptr(gcrt.AddrOf(s)), slot)), nil
		}
	}
	return 0, fmt.Errorf("too many callbacks (the process can have %d)", cside.Callbacks)
}

// callBack is OpCallBack, for a slot and the address of a frame.
func (s *state) callBack(r *request) {
	ffi.Of(s.m).RunCallback(int(r.args[0]), gcrt.At[ffi.Frame](gcrt.Addr(r.args[1])))
}
