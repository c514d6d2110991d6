package main

import (
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/luajitgo/luajitgo/gcrt"
)

// TestTour holds the listings of docs/tour.md to what its program dumps, in order.
func TestTour(t *testing.T) {
	if gcrt.Stress {
		t.Skip("collections change what is recorded")
	}
	blocks := regexp.MustCompile("(?s)```(\\w+)\n(.*?)```").FindAllStringSubmatch(readFile(t, "../../docs/tour.md"), -1)
	dir := t.TempDir()
	writeFile(t, dir, "tour.lua", blocks[0][2])
	o := invocation{dir: dir, args: []string{"-jdump", "tour.lua"}}.run(t)
	o.expect(t, 0, "1275\t1275\n1225.5\n", "")
	if runtime.GOARCH != "amd64" || strings.HasPrefix(lua(t, "-e", "for _ = 1, 1000 do end print(require('jit').status())").stdout, "false") {
		t.Skip("the listings are those of amd64")
	}
	dump := regexp.MustCompile(`(?m)^[0-9a-f]{6,}  `).ReplaceAllString(o.stderr, "")
	dump = regexp.MustCompile(`(?m)^(j\w+) 0x\w+$`).ReplaceAllString(dump, "$1 ADDRESS")
	rest := dump
	for _, block := range blocks[1:] {
		for lines := range strings.SplitSeq(block[2], "...\n") {
			var found bool
			if _, rest, found = strings.Cut(rest, lines); !found {
				t.Fatalf("docs/tour.md has\n%s\nbut at that place the dump does not:\n%s", lines, dump)
			}
		}
	}
}
