// Package goasm keeps a list of golang-asm instructions and encodes it, for any
// architecture.
package goasm

import (
	"fmt"
	"sync"
	"sync/atomic"

	_ "github.com/luajitgo/luajitgo/backend/internal/goasm/restoreenv"
	"github.com/twitchyliquid64/golang-asm/obj"
	"github.com/twitchyliquid64/golang-asm/objabi"
)

// Arch is one of golang-asm's encoders.
type Arch struct {
	Link *obj.LinkArch

	// The first initialisation of an encoder's tables races with any other.
	initTables sync.Once
	// spare is the list that a lone compiler gets again and again. The pool
	// would lose it at each collection, and whenever the goroutine moves.
	spare atomic.Pointer[List]
	lists sync.Pool
}

// List is a sequence of instructions. It is large and slow to set up, so states
// share a pool of them.
type List struct {
	arch       *Arch
	link       *obj.Link
	slabs      []*[slabSize]obj.Prog
	used       int
	head, tail *obj.Prog
	err        error
}

const slabSize = 256

// Begin returns an empty list.
func (a *Arch) Begin() *List {
	l := a.spare.Swap(nil)
	if l == nil {
		l, _ = a.lists.Get().(*List)
	}
	if l == nil {
		l = &List{arch: a, link: &obj.Link{Arch: a.Link, Headtype: objabi.Hlinux, IsAsm: true}}
		// A bad instruction is reported only here, and bytes still come back.
		l.link.DiagFunc = l.fail
		a.initTables.Do(func() { a.Link.Init(l.link) })
	}
	l.used, l.err = 0, nil
	// An encoder may take the first instruction for a function's header, and drop it.
	l.head = l.allocate()
	l.head.As, l.tail = obj.ANOP, l.head
	return l
}

// End gives up l and its instructions.
func (l *List) End() {
	if !l.arch.spare.CompareAndSwap(nil, l) {
		l.arch.lists.Put(l)
	}
}

func (l *List) fail(format string, args ...any) {
	if l.err == nil {
		l.err = fmt.Errorf("encoding %s: %s", l.arch.Link.Name, fmt.Sprintf(format, args...))
	}
}

// Add appends an instruction without operands.
func (l *List) Add(as obj.As) *obj.Prog {
	p := l.allocate()
	p.As, l.tail.Link, l.tail = as, p, p
	return p
}

// First returns the start of the list.
func (l *List) First() *obj.Prog { return l.head }

// Assemble encodes the instructions, and sets the Pc of each to its offset.
func (l *List) Assemble() ([]byte, error) {
	sym := &obj.LSym{Func: &obj.FuncInfo{Text: l.head}}
	l.arch.Link.Assemble(l.link, sym, l.allocate)
	return sym.P, l.err
}

func (l *List) allocate() *obj.Prog {
	if l.used == len(l.slabs)*slabSize {
		l.slabs = append(l.slabs, new([slabSize]obj.Prog))
	}
	p := &l.slabs[l.used/slabSize][l.used%slabSize]
	l.used++
	*p = obj.Prog{Ctxt: l.link}
	return p
}
