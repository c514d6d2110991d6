//go:build cgo && unix

// Package cside is the half of the C API that is written in C, and the project's
// only use of cgo. It is machinery, with no stable API.
//
// The C files define every entry point of every version. They move and read values
// in the Lua heap themselves, and ask package goside for the rest; protocol.h says
// how. The same files, compiled alone, are the libraries that cmd/liblua writes.
//
// The package imports nothing of the engine, so a change there compiles no C.
package cside

/*
#cgo CFLAGS: -O2 -fno-strict-aliasing -fvisibility=hidden
#cgo LDFLAGS: -rdynamic
#cgo linux LDFLAGS: -ldl

#include <stdio.h>
#include <stdlib.h>

#include "protocol.h"
*/
import "C"

import (
	"errors"
	"syscall"
	"unsafe"
)

// Serve answers a request about a thread, or zero. Package goside sets it.
var Serve func(thread, request uintptr)

//export luajitgo_serve_request
func luajitgo_serve_request(thread, request C.uintptr_t) { Serve(uintptr(thread), uintptr(request)) }

// Call runs a C function of some kind on a thread whose registers are saved.
func Call(thread uintptr, callee Callee, function uintptr, a, b, c int) Outcome {
	return Outcome(C.luajitgo_call(C.uintptr_t(thread), C.int(callee), C.uintptr_t(function), C.intptr_t(a), C.intptr_t(b), C.intptr_t(c)))
}

// Attach readies the C side for a state that is about to run a module.
func Attach(shared uintptr) { C.luajitgo_attach(C.uintptr_t(shared)) }

// StandIn returns one of the [GoFunctions] C functions that can stand for a Go one.
func StandIn(index int) uintptr { return uintptr(C.luajitgo_go_function(C.int(index))) }

// HasFFI reports whether this target has the code for the FFI's calls.
func HasFFI() bool { return bool(C.luajitgo_has_ffi()) }

// GiveCallback has one of the [Callbacks] run a slot of a state, and returns its code.
func GiveCallback(number int, shared uintptr, slot int) uintptr {
	return uintptr(C.luajitgo_give_callback(C.int(number), C.uintptr_t(shared), C.int(slot)))
}

// Reallocate calls a lua_Alloc.
func Reallocate(allocator, data, block uintptr, oldSize, newSize int64) uintptr {
	return uintptr(C.luajitgo_reallocate(C.uintptr_t(allocator), C.uintptr_t(data), C.uintptr_t(block), C.size_t(oldSize), C.size_t(newSize)))
}

// Exit is C's exit.
func Exit(status int) { C.exit(C.int(status)) }

// Getenv reads C's environment.
func Getenv(name string) (string, bool) {
	text := C.CString(name)
	defer C.free(unsafe.Pointer(text))
	value := C.getenv(text)
	return C.GoString(value), value != nil
}

// Environ returns all of C's environment. It is not nil.
func Environ() []string {
	all := []string{}
	for p := C.luajitgo_environment(); p != nil && *p != nil; p = (**C.char)(unsafe.Add(unsafe.Pointer(p), unsafe.Sizeof(*p))) {
		all = append(all, C.GoString(*p))
	}
	return all
}

// A Library is a handle from dlopen.
type Library uintptr

// OpenLibrary is dlopen.
func OpenLibrary(file string, global bool) (Library, error) {
	text := C.CString(file)
	defer C.free(unsafe.Pointer(text))
	var failure *C.char
	return Library(C.luajitgo_open_library(text, C.bool(global), &failure)), takeFailure(&failure)
}

// Function is dlsym. The zero library is the whole process.
func (l Library) Function(name string) (uintptr, error) {
	text := C.CString(name)
	defer C.free(unsafe.Pointer(text))
	var failure *C.char
	return uintptr(C.luajitgo_find_function(C.uintptr_t(l), text, &failure)), takeFailure(&failure)
}

func takeFailure(text **C.char) error {
	if *text == nil {
		return nil
	}
	defer C.free(unsafe.Pointer(*text))
	return errors.New(C.GoString(*text))
}

// A File is a FILE*.
type File uintptr

// The modes of setvbuf.
const (
	Unbuffered    = C._IONBF
	LineBuffered  = C._IOLBF
	FullyBuffered = C._IOFBF
)

func fileResult(n C.int64_t) (int64, error) {
	if n < 0 {
		return 0, syscall.Errno(-n)
	}
	return int64(n), nil
}

func fileError(n C.int64_t) error {
	_, err := fileResult(n)
	return err
}

// StandardFile returns stdin, stdout or stderr.
func StandardFile(descriptor int) File { return File(C.luajitgo_standard_file(C.int(descriptor))) }

// AdoptFile is fdopen on a copy of a descriptor.
func AdoptFile(descriptor int, mode string) (File, error) {
	text := C.CString(mode)
	defer C.free(unsafe.Pointer(text))
	file, err := fileResult(C.luajitgo_adopt_file(C.int(descriptor), text))
	return File(file), err
}

// ReadSome reads at most a line, and returns zero only at the end or for an error.
func (f File) ReadSome(p []byte) (int, error) {
	n, err := fileResult(C.luajitgo_read_file(C.uintptr_t(f), (*C.char)(unsafe.Pointer(unsafe.SliceData(p))), C.size_t(len(p))))
	return int(n), err
}

// Unread is ungetc for each byte of p, the last first.
func (f File) Unread(p []byte) {
	C.luajitgo_unread_file(C.uintptr_t(f), (*C.char)(unsafe.Pointer(unsafe.SliceData(p))), C.size_t(len(p)))
}

// WriteString is fwrite.
func (f File) WriteString(s string) (int, error) {
	if s == "" {
		return 0, nil
	}
	n, err := fileResult(C.luajitgo_write_file(C.uintptr_t(f), (*C.char)(unsafe.Pointer(unsafe.StringData(s))), C.size_t(len(s))))
	return int(n), err
}

// Seek is fseeko, whose origins are those of package io, and then ftello.
func (f File) Seek(offset int64, whence int) (int64, error) {
	return fileResult(C.luajitgo_seek_file(C.uintptr_t(f), C.int64_t(offset), C.int(whence)))
}

// Flush is fflush.
func (f File) Flush() error { return fileError(C.luajitgo_flush_file(C.uintptr_t(f))) }

// SetMode is setvbuf.
func (f File) SetMode(mode int) error {
	return fileError(C.luajitgo_buffer_file(C.uintptr_t(f), C.int(mode)))
}

// Close is fclose.
func (f File) Close() error { return fileError(C.luajitgo_close_file(C.uintptr_t(f))) }

// Closer returns the closef of the files that Go has shared with C.
func Closer() uintptr { return uintptr(C.luajitgo_file_closer()) }

// Start has the C side watch for forks and for the process's exit.
func Start() { C.luajitgo_start() }
