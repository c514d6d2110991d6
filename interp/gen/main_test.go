package main

import (
	"bytes"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"testing"
)

func TestFastLoopIsCurrent(t *testing.T) {
	want, err := generate()
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := os.ReadFile("../fast.go"); !bytes.Equal(bytes.ReplaceAll(got, []byte("\r\n"), []byte("\n")), want) {
		t.Error("interp/fast.go is stale: run go generate ./interp")
	}
}

// A helper that Go no longer inlines would make the loop spill pc and base
// everywhere, which no result shows.
func TestFastLoopKeepsRegisters(t *testing.T) {
	if runtime.GOARCH != "amd64" && runtime.GOARCH != "arm64" || testing.Short() {
		t.Skip("reads the machine code of amd64 or arm64")
	}
	archive, err := exec.Command("go", "list", "-export", "-f", "{{.Export}}", "..").Output()
	if err != nil {
		t.Skipf("no go command: %v", err)
	}
	listing, err := exec.Command("go", "tool", "objdump", "-s", `\)\.fast(Hooked)?$`, strings.TrimSpace(string(archive))).Output()
	if err != nil {
		t.Skipf("no objdump: %v", err)
	}
	calls := regexp.MustCompile(`R_CALL(?:ARM64)?:(\S+)`).FindAllSubmatch(listing, -1)
	if len(calls) == 0 {
		t.Fatal("found no calls in the fast loop")
	}
	intended := regexp.MustCompile(`\(\*Machine\)\.|\.(TableBarrier|FindQuickly)$|\.stepLoop$|^runtime\.(morestack|panicdivide)`)
	for _, call := range calls {
		if !intended.Match(call[1]) {
			t.Errorf("the fast loop calls %s", call[1])
		}
	}
}
