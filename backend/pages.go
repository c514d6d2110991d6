package backend

import (
	"errors"
	"fmt"
	"os"
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/goruntime"
)

// Capacity is the address space that a state reserves for code, once it has any.
const Capacity = 32 << 20

// ErrFull says that a state's pages have no room for more code.
var ErrFull = errors.New("the code pages are full")

// Pages holds a state's machine code. A page is writable only while Go writes
// to it, and then it is not executable.
type Pages struct {
	target Target
	start  gcrt.Addr
	// The prelude ends at first, and the code at next.
	first, next gcrt.Addr
}

// Patch is bytes to write over code.
type Patch struct {
	At   gcrt.Addr
	Code []byte
}

// NewPages reserves pages and writes the target's prelude. It fails where the
// system refuses executable memory, or Go's runtime is not as machine code expects.
func NewPages(target Target) (*Pages, error) {
	if err := goruntime.CheckAll(); err != nil {
		return nil, err
	}
	prelude, err := target.Prelude()
	if err != nil {
		return nil, err
	}
	start, err := reserve()
	if err != nil {
		return nil, fmt.Errorf("reserving code pages: %w", err)
	}
	p := &Pages{target: target, start: start, next: start}
	if err := p.Add(prelude); err != nil {
		p.Close()
		return nil, err
	}
	p.first = p.next
	return p, nil
}

// Prelude returns the address of the prelude.
func (p *Pages) Prelude() gcrt.Addr { return p.start }

// Next returns the address that Add will put code at.
func (p *Pages) Next() gcrt.Addr { return p.next }

// Size returns the bytes in use.
func (p *Pages) Size() int { return int(p.next - p.first) }

// Add appends code, and applies patches with it.
func (p *Pages) Add(code []byte, patches ...Patch) error {
	const alignment = 32
	end := (p.next + gcrt.Addr(len(code)) + alignment - 1) &^ (alignment - 1)
	if end > p.start+Capacity {
		return ErrFull
	}
	if err := p.Write(append([]Patch{{p.next, code}}, patches...)...); err != nil {
		return err
	}
	p.next = end
	return nil
}

// Write applies patches. Neighbours in the list that are near each other share
// one change of protection.
func (p *Pages) Write(patches ...Patch) error {
	const near = 96 << 10 // for a wider range, Linux flushes the whole TLB
	page := gcrt.Addr(os.Getpagesize())
	for len(patches) > 0 {
		from, to, n := patches[0].At, patches[0].At, 0
		for ; n < len(patches) && patches[n].At+near > from && patches[n].At < to+near; n++ {
			from, to = min(from, patches[n].At), max(to, patches[n].At+gcrt.Addr(len(patches[n].Code)))
		}
		from, to = from&^(page-1), (to+page-1)&^(page-1)
		if err := protect(from, int(to-from), writable); err != nil {
			return fmt.Errorf("making code pages writable: %w", err)
		}
		for _, patch := range patches[:n] {
			copy(memory(patch.At, len(patch.Code)), patch.Code)
		}
		if err := protect(from, int(to-from), executable); err != nil {
			return fmt.Errorf("making code pages executable: %w", err)
		}
		for _, patch := range patches[:n] {
			p.target.Flush(patch.At, len(patch.Code))
		}
		patches = patches[n:]
	}
	return nil
}

// Close frees the pages.
func (p *Pages) Close() { release(p.start) }

type access uint8

const (
	writable access = iota
	executable
)

func memory(a gcrt.Addr, n int) []byte { return unsafe.Slice((*byte)(a.Pointer()), n) }
