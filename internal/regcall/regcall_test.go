package regcall

import (
	"runtime"
	"strings"
	"testing"
	"unsafe"
)

func TestResultsSurviveGoCollections(t *testing.T) {
	if runtime.GOARCH != "amd64" && runtime.GOARCH != "arm64" {
		t.Skip("no calls by registers here")
	}
	if !Available() {
		t.Fatal("the registers are not as assumed")
	}
	done := make(chan struct{})
	defer close(done)
	go func() {
		for {
			select {
			case <-done:
				return
			default:
				runtime.GC()
			}
		}
	}()
	suffix := "!"
	fn := FuncOf(func(n int, s string) (bool, string) { return true, strings.Repeat(s, n) + suffix })
	for i := range 100000 {
		var f Frame
		text := strings.Clone("ab")
		f.Words[0], f.Words[2] = uint64(i%9), 2
		f.SetPointer(1, unsafe.Pointer(unsafe.StringData(text)))
		f.Call(fn, 1<<1)
		want := strings.Repeat("ab", i%9) + "!"
		if got := unsafe.String((*byte)(f.Pointers[1]), f.Words[2]); got != want {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
}
