package main

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/luajitgo/luajitgo"
)

func parse(t *testing.T, line string) *options {
	t.Helper()
	o, err := parseOptions(strings.Fields(line))
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	return o
}

func TestScriptEndsOptions(t *testing.T) {
	for line, want := range map[string]int{
		"lua": 0, "lua --": 0, "lua a -v": 1, "lua -e x - -v": 3, "lua -joff -- -v": 3, "lua -lm -l m a": 4,
	} {
		if o := parse(t, line); o.script != want || o.banner {
			t.Errorf("%s: script at %d, banner %v", line, o.script, o.banner)
		}
	}
}

func TestOptionValues(t *testing.T) {
	o := parse(t, "/bin/luajit -ea -W -l b -Ohotloop=3 -Ohotexit=4 --timeout=2s --max-memory=32M --max-steps=9")
	if want := []action{{execute, "a"}, {warnings, ""}, {require, "b"}}; !slices.Equal(o.actions, want) {
		t.Errorf("actions: %v", o.actions)
	}
	if s := o.state; s.Dialect != luajitgo.LuaJIT || s.JIT.HotLoop != 3 || s.JIT.HotExit != 4 ||
		s.MaxMemory != 32<<20 || o.timeout != 2*time.Second || s.MaxSteps != 9 {
		t.Errorf("got %+v", o)
	}
	b := parse(t, "lua --bench a --json b --svg=c -- --d").bench
	if !slices.Equal(b.Files, []string{"a", "b", "--d"}) || !b.JSON || b.SVG != "c" {
		t.Errorf("got %+v", b)
	}
}

func TestBadOptions(t *testing.T) {
	for line, want := range map[string]string{
		"-vv":                       "unrecognized option '-vv'",
		"---":                       "unrecognized option '---'",
		"--stats=1":                 "unrecognized option '--stats=1'",
		"-e":                        "'-e' needs argument",
		"-l -v":                     "'-l' needs argument",
		"-Ohotloop=0":               "from 1 to",
		"--timeout=5":               "with its unit",
		"--timeout":                 "with its unit",
		"--max-memory=1X":           "such as 512K",
		"--max-memory=99999999999G": "such as 512K",
		"--max-steps=-1":            "positive",
		"--lua=5.2":                 "5.1, 5.4, 5.5 or luajit",
		"--json a.lua":              "needs '--bench'",
		"--bench -ex":               "cannot be combined",
	} {
		if _, err := parseOptions(strings.Fields("lua " + line)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
}
