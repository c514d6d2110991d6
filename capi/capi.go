// Package capi lets a state load C modules: the shared libraries, such as cjson,
// LPeg and LuaSocket, that are written against Lua's C API.
//
//	lua, err := luajitgo.New(luajitgo.Options{})
//	...
//	err = capi.Enable(lua)
//	...
//	_, err = lua.Run(ctx, "main", `print(require("cjson").encode{1, 2})`)
//
// Importing it makes a program use cgo where that is available, and export the C
// API from its executable. docs/c.md says what a module may do, and how a C program
// can use luajitgo in place of liblua.
package capi

import (
	"errors"

	"github.com/luajitgo/luajitgo"
	"github.com/luajitgo/luajitgo/host"
)

// Enable lets require and package.loadlib load C modules in s, along package.cpath.
// A module is trusted as the host is: no limit of the state binds its own work, and
// a deadline waits for it to return.
//
// Enable refuses a sandbox. Where the program was built without cgo, or for a
// system that is not Unix, its error matches [errors.ErrUnsupported].
func Enable(s *luajitgo.State) error {
	h := host.Of(s)
	switch {
	case h.M.Main == nil:
		return luajitgo.ErrClosed
	case h.Library.Sandbox:
		return errors.New("capi: a sandboxed state cannot load C modules")
	}
	return enable(h)
}

// Exit is os.Exit for a program that may have loaded C modules: it also runs their
// atexit handlers and flushes their files. It suits [luajitgo.Options.OnExit].
func Exit(status int) { exit(status) }
