package luajitgo_test

import (
	"os"
	"strings"
	"testing"

	"github.com/luajitgo/luajitgo"
)

// The chunks and their results were written by a release. They must never be
// made again: a later release adds files of its own.
func TestReleasedChunksStillRun(t *testing.T) {
	for name, dialect := range map[string]luajitgo.Dialect{
		"5.1-full": luajitgo.Lua51, "5.1-stripped": luajitgo.Lua51, "5.4-full": luajitgo.Lua54,
		"5.4-stripped": luajitgo.Lua54, "5.5-full": luajitgo.Lua55, "5.5-stripped": luajitgo.Lua55,
	} {
		path := "testdata/released/" + name
		chunk, want := string(must(os.ReadFile(path+".luac"))), strings.TrimSpace(string(must(os.ReadFile(path+".out"))))
		if got := open(t, luajitgo.Options{Dialect: dialect}).run(chunk).String(); got != want {
			t.Errorf("%s\n got %s\nwant %s", name, got, want)
		}
	}
}
