//go:build cgo && linux && (amd64 || arm64)

package capi_test

import (
	"context"
	"os"
	"runtime"
	"testing"

	"github.com/luajitgo/luajitgo"
)

func TestFFICallsC(t *testing.T) {
	script, err := os.ReadFile("testdata/foreign.lua")
	if err != nil {
		t.Fatal(err)
	}
	for _, jit := range []luajitgo.JITOptions{{Off: true}, eager} {
		options := luajitgo.Options{Dialect: luajitgo.LuaJIT, FFI: true, JIT: jit}
		out, stats := run(t, options, module(t, luajitgo.Lua51, "foreign"), "foreign.lua", string(script))
		if out != "done\n" || !jit.Off && stats.JIT.Unavailable == nil && stats.JIT.Entries == 0 {
			t.Errorf("printed %q, with %+v", out, stats.JIT)
		}
	}
}

func TestClosedStatesGiveTheirCallbacksBack(t *testing.T) {
	for range 3 {
		s := open(t, luajitgo.Options{Dialect: luajitgo.LuaJIT, FFI: true}, "")
		defer runtime.KeepAlive(s)
		_, err := s.Run(context.Background(), "callbacks", `
			for i = 1, 1500 do assert(require "ffi".cast("int (*)(void)", function() return i end)() == i) end`)
		if err != nil {
			t.Fatal(err)
		}
		s.Close(context.Background())
	}
}
