//go:build linux && cgo

package main

import (
	"strings"
	"testing"
)

func TestLuaJITHost(t *testing.T) {
	needLibraries(t)
	got := shell(t, t.TempDir(), "cc $STRICT $SOURCE/testdata/luajit.c -o host"+luaJIT.flags()+" && $OURS ./host")
	if want := strings.Repeat("501 1 3 1 0 1 4 1099511627776LL false\n", 2); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// TestLuaJITPrograms compares Debian's programs on LuaJIT and on our library.
func TestLuaJITPrograms(t *testing.T) {
	for name, p := range map[string]struct {
		needs        []string
		before, rest string
	}{
		"nvim": {[]string{"nvim"}, "", `nvim --headless -u NONE -i NONE -c "luafile $SOURCE/testdata/nvim.lua" -c 'qa!' 2>&1`},
		"love": {[]string{"love", "xvfb-run"}, "xvfb-run -a", "love $SOURCE/../../examples/love --frames 240 last.png && cksum last.png"},
	} {
		t.Run(name, func(t *testing.T) {
			need(t, p.needs...)
			needLibraries(t)
			if linked := shell(t, "", "$OURS ldd $(command -v "+name+")"); !strings.Contains(linked, dir+"/"+luaJIT.soname()) {
				t.Skipf("%s is not linked with LuaJIT", name)
			}
			want := shell(t, t.TempDir(), p.before+" "+p.rest)
			if got := shell(t, t.TempDir(), p.before+" $OURS "+p.rest); got != want || strings.Count(got, "\n") < 2 {
				t.Errorf("got:\n%s\nwant:\n%s", got, want)
			}
		})
	}
}
