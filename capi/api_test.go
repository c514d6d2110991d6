//go:build cgo && unix

package capi_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/luajitgo/luajitgo"
	"github.com/luajitgo/luajitgo/gcrt"
)

var (
	update    = flag.Bool("update", false, "take the scripts' outputs from the reference interpreters")
	firstSeed = flag.Int("from", 1, "the first seed of the random test")
	seeds     = flag.Int("seeds", 60, "how many seeds the random test tries")
)

// TestScripts runs each script in the dialects that its first line names, or in all.
func TestScripts(t *testing.T) {
	paths, _ := filepath.Glob("testdata/scripts/*.lua")
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		name, script := filepath.Base(path), string(text)
		header, _, _ := strings.Cut(script, "\n")
		for _, d := range dialects {
			if strings.HasPrefix(header, "-- versions:") && !strings.Contains(header, d.String()) {
				continue
			}
			t.Run(name+"/"+d.String(), func(t *testing.T) {
				cpath, golden := module(t, d, "probe"), strings.TrimSuffix(path, "lua")+d.String()+".out"
				if *update {
					if err := os.WriteFile(golden, []byte(reference(t, d, cpath, name, script)), 0o666); err != nil {
						t.Fatal(err)
					}
				}
				want, err := os.ReadFile(golden)
				if err != nil {
					t.Fatal(err)
				}
				for _, jit := range []luajitgo.JITOptions{{Off: true}, {}, eager} {
					got, _ := run(t, luajitgo.Options{Dialect: d, JIT: jit}, cpath, name, script)
					compare(t, got, string(want))
				}
			})
		}
	}
}

// TestRandomCalls makes the same random API calls on the reference and here. It also
// compares the compiler with the interpreter, which needs no reference.
func TestRandomCalls(t *testing.T) {
	count := *seeds
	if gcrt.Stress || testing.Short() {
		count = count/10 + 1
	}
	script := fmt.Sprintf(`local run = require "random"
		for seed = %d, %d do print((run(seed, 400):gsub("\n", "\n" .. seed .. ": "))) end`, *firstSeed, *firstSeed+count-1)
	for _, d := range dialects {
		t.Run(d.String(), func(t *testing.T) {
			cpath := module(t, d, "random")
			interpreted, _ := run(t, luajitgo.Options{Dialect: d, JIT: luajitgo.JITOptions{Off: true}}, cpath, "random", script)
			compiled, stats := run(t, luajitgo.Options{Dialect: d, JIT: eager}, cpath, "random", script)
			compare(t, compiled, interpreted)
			if stats.JIT.Entries == 0 && stats.JIT.Unavailable == nil {
				t.Error("no compiled code ran")
			}
			t.Run("reference", func(t *testing.T) { compare(t, interpreted, reference(t, d, cpath, "random", script)) })
		})
	}
}
