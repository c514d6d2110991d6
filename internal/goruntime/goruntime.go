// Package goruntime checks what the engine assumes of Go's runtime beyond what Go
// promises. It is machinery, with no stable API.
//
// The tests run every experiment, and so vouch for the releases that they have
// passed on. On any other release a process runs each once, when it first needs to.
package goruntime

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unsafe"
)

// checkedReleases are those whose every minor version needs no experiment.
var checkedReleases = []string{"go1.26"}

// isChecked takes a result of runtime.Version. One that names experiments, as in
// "go1.26.0-X:name", is not checked.
func isChecked(version string) bool {
	return slices.ContainsFunc(checkedReleases, func(release string) bool {
		minor, ok := strings.CutPrefix(version, release+".")
		return ok && strings.Trim(minor, "0123456789") == ""
	})
}

func prove(version string, experiment func() error) error {
	if isChecked(version) {
		return nil
	}
	if err := experiment(); err != nil {
		return fmt.Errorf("the runtime of %s is not as luajitgo expects: %w", version, err)
	}
	return nil
}

var (
	heapStays = sync.OnceValue(func() error { return prove(runtime.Version(), tryHeap) })
	goroutine = sync.OnceValue(func() error { return prove(runtime.Version(), tryGoroutine) })
)

// CheckHeap returns an error unless objects on Go's heap keep their addresses.
func CheckHeap() error { return heapStays() }

// CheckAll returns an error unless machine code can run: Go's heap stays put, and
// goroutines are laid out as the back end expects.
func CheckAll() error {
	if err := CheckHeap(); err != nil {
		return err
	}
	return goroutine()
}

// tryHeap gives a copying or compacting collector every reason to move some
// objects: they are young, of many sizes, and far apart.
func tryHeap() error {
	const kept, apart = 64, 64
	var objects [kept][]*int
	var addresses [kept]uintptr
	for i := range kept {
		for range apart {
			objects[i] = make([]*int, 1<<(i%12))
		}
		addresses[i] = uintptr(unsafe.Pointer(&objects[i][0]))
	}
	runtime.GC()
	for i, object := range objects {
		if uintptr(unsafe.Pointer(&object[0])) != addresses[i] {
			return errors.New("its collector moves objects")
		}
	}
	return nil
}
