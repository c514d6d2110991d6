//go:build amd64 || arm64

package backend_test

import (
	"bytes"
	"os"
	"testing"

	"github.com/luajitgo/luajitgo/backend"
)

func TestMappingsDoNotGrowWithStates(t *testing.T) {
	mappings := func() int {
		list, err := os.ReadFile("/proc/self/maps")
		if err != nil {
			t.Skip(err)
		}
		return bytes.Count(list, []byte("\n"))
	}
	if testing.Short() {
		t.Skip("an emulator lists mappings in its own way")
	}
	target, before := newMachine(t).target, mappings()
	all := make([]*backend.Pages, 2000)
	for i := range all {
		pages, err := backend.NewPages(target)
		if err == nil {
			err = pages.Add(make([]byte, 5000))
		}
		if all[i] = pages; err != nil {
			t.Fatal(err)
		}
	}
	for half := range 2 {
		if added := mappings() - before; added > len(all)/10 {
			t.Errorf("%d states with code take %d mappings", len(all)>>half, added)
		}
		for i := half; i < len(all); i += 2 {
			all[i].Close()
		}
	}
}
