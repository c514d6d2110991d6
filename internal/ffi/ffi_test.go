package ffi_test

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/luajitgo/luajitgo"
)

func run(t *testing.T, options luajitgo.Options, source string) (luajitgo.Stats, error) {
	t.Helper()
	options.Dialect = luajitgo.LuaJIT
	s, err := luajitgo.New(options)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close(context.Background())
	_, err = s.Run(context.Background(), "test", source)
	return s.Stats(), err
}

func TestSemantics(t *testing.T) {
	source, err := os.ReadFile("testdata/semantics.lua")
	if err != nil {
		t.Fatal(err)
	}
	for _, jit := range []luajitgo.JITOptions{{Off: true}, {}, {HotLoop: 1, HotExit: 1}} {
		stats, err := run(t, luajitgo.Options{FFI: true, JIT: jit}, string(source))
		if err != nil {
			t.Errorf("%+v: %v", jit, err)
		}
		if !jit.Off && stats.JIT.Unavailable == nil && stats.JIT.Entries == 0 {
			t.Errorf("%+v: no compiled code ran", jit)
		}
	}
}

func TestOnlyAHostThatAsksGivesPointers(t *testing.T) {
	const source = `
		assert(not pcall(require, "ffi"))
		assert(tostring(1LL + 1) == "2LL" and not pcall(function() return (1LL)[0] end))
		local ok, buffer = pcall(require, "string.buffer")
		if ok then
			local b = buffer.new()
			assert(not b.ref and not b.reserve and not pcall(b.set, b, 4096LL, 8) and not pcall(b.set, b, 1i, 99))
		end`
	for _, options := range []luajitgo.Options{{}, {Libraries: luajitgo.AllLibraries}, {FFI: true, Sandbox: true}} {
		if _, err := run(t, options, source); err != nil {
			t.Errorf("%+v: %v", options, err)
		}
	}
}

func TestLimitsCountCData(t *testing.T) {
	for source, want := range map[string]error{
		`ffi.new("char[?]", 1e8)`: luajitgo.ErrMemory,
		`local t = {} for i = 1, 100 do t[i] = ffi.new("char[100000]") end`:         luajitgo.ErrMemory,
		`for i = 1, 100 do ffi.new("char[100000]") end`:                             nil,
		`local b = ffi.new("char[1000000]") for i = 1, 999 do ffi.fill(b, 1e6) end`: luajitgo.ErrStepLimit,
	} {
		_, err := run(t, luajitgo.Options{FFI: true, MaxMemory: 4 << 20, MaxSteps: 200000}, `local ffi = require "ffi" `+source)
		if !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", source, err, want)
		}
	}
}

func TestCallsSayThatTheyNeedCgo(t *testing.T) {
	for _, source := range []string{`ffi.cdef "int abs(int);" return ffi.C.abs`, `ffi.load "z"`, `ffi.cast("void (*)(void)", print)`} {
		_, err := run(t, luajitgo.Options{FFI: true}, `local ffi = require "ffi" `+source)
		if err == nil || !strings.Contains(err.Error(), "needs cgo") {
			t.Errorf("%s: %v", source, err)
		}
	}
}

func TestTemporariesAreSunk(t *testing.T) {
	stats, err := run(t, luajitgo.Options{FFI: true}, `
		local ffi = require "ffi"
		local vec
		vec = ffi.metatype("struct { float x; short n; }", { __add = function(a, b) return vec(a.x + b.x, a.n + b.n) end })
		local all, hash, p = ffi.new(ffi.typeof("$[4]", vec)), 1ULL, vec(0.5, 1)
		collectgarbage "stop"
		local before = collectgarbage "count"
		for i = 0, 99999 do
			all[i % 4] = all[i % 4] + p + vec(0, 0)
			hash = hash * 31 + (all + 1)[1].n
		end
		assert(all[3].x == 12500 and all[3].n == 25000)
		assert(not jit.status() or collectgarbage "count" - before < 500, "the loop allocated")`)
	if err != nil && stats.JIT.Unavailable == nil {
		t.Error(err)
	}
}
