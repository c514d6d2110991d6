package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/luajitgo/luajitgo/frontend"
)

// TestStoredChunks runs what string.dump wrote in each revision of the format,
// and expects the reference's output for its source. The files stand for what
// users have stored: never rewrite one to pass the test.
func TestStoredChunks(t *testing.T) {
	// OpLoadKX needs 2¹⁷ constants.
	used := map[frontend.Opcode]bool{frontend.OpLoadKX: true}
	for _, dialect := range []frontend.Dialect{frontend.Lua51, frontend.Lua54, frontend.Lua55, frontend.LuaJIT} {
		paths, _ := filepath.Glob("testdata/chunks/*." + dialect.String() + ".chunk")
		if len(paths) == 0 {
			t.Errorf("no chunk of Lua %v", dialect)
		}
		for _, path := range paths {
			main, err := frontend.Undump(readFile(t, path), "@"+path, dialect)
			if err != nil {
				t.Fatal(err)
			}
			noteOpcodes(main, used)
			t.Run(filepath.Base(path), func(t *testing.T) {
				inEachMode(t, func(t *testing.T, m mode) {
					m.run(t, invocation{args: []string{"--lua=" + dialect.String(), path}}).
						expect(t, 0, readFile(t, strings.TrimSuffix(path, "chunk")+"out"), "")
				})
			})
		}
	}
	for op := range frontend.Opcode(frontend.NumOpcodes) {
		if !used[op] {
			t.Errorf("no stored chunk has %v", op)
		}
	}
}

func noteOpcodes(p *frontend.Proto, used map[frontend.Opcode]bool) {
	for _, i := range p.Code {
		used[i.Op()] = true
	}
	for _, inner := range p.Protos {
		noteOpcodes(inner, used)
	}
}
