package frontend

import (
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"strings"
	"sync"
	"unsafe"
)

// A compiler's records and buffers are used again by the next compilation, so a
// chunk allocates only what its prototypes keep, each piece at its final size.

var compilers = sync.Pool{New: func() any { return &compiler{ownBreak: symbol{text: spellings[tokBreak]}} }}

// maxKept is the length up to which a table or buffer is worth keeping.
const maxKept = 4096

// recycle empties c for the next compilation.
func (c *compiler) recycle() {
	for c.current != nil { // an error has left it open
		c.current.drafts.discard(c.current.proto)
		c.current.retire()
	}
	c.symbols.reset()
	c.otherSlots.reset()
	c.variablePool.reset()
	c.blockPool.reset()
	c.chunkName, c.poll, c.decoded = "", nil, nil
	c.src, c.read, c.own = "", nil, nil
	c.dropped, c.held, c.pos, c.tokens, c.hasAhead = 0, Held{}, 0, 0, false
	c.tok.kind, c.tok.value.sym, c.ahead.value.sym = 0, nil, nil
	c.env, c.ownBreak.label, c.ownBreak.waiting, c.globalScope = nil, nil, nil, globalScope{}
	compilers.Put(c)
}

// An arena hands out zeroed records, which last until it is reset.
type arena[T any] struct {
	slabs []*[slabSize]T
	used  int
}

const slabSize = 64

func (a *arena[T]) new() *T {
	if a.used == len(a.slabs)*slabSize {
		a.slabs = append(a.slabs, new([slabSize]T))
	}
	a.used++
	return a.at(a.used - 1)
}

func (a *arena[T]) at(i int) *T { return &a.slabs[uint(i)/slabSize][uint(i)%slabSize] }

func (a *arena[T]) reset() {
	if a.used > maxKept {
		*a = arena[T]{}
	}
	for i := 0; i < a.used; i += slabSize {
		clear(a.slabs[i/slabSize][:min(a.used-i, slabSize)])
	}
	a.used = 0
}

// Both tables hash with a random seed, so that no source text can crowd them.
var (
	textSeed       = maphash.MakeSeed()
	slotMultiplier = rand.Uint64() | 1
)

const firstBuckets = 64

// symbolTable finds the one symbol of a text.
type symbolTable struct {
	all     arena[symbol]
	buckets []*symbol // a power of two
	// A prototype must not keep the source alive.
	texts textStore
}

// intern returns the symbol of text. expected bounds the bytes of text to come.
func (t *symbolTable) intern(text string, expected int) *symbol {
	hash := uint32(maphash.String(textSeed, text))
	if len(t.buckets) > 0 {
		for sym := *t.bucket(hash); sym != nil; sym = sym.next {
			if sym.hash == hash && sym.text == text {
				return sym
			}
		}
	}
	return t.add(t.texts.keep(text, expected), hash)
}

func (t *symbolTable) bucket(hash uint32) **symbol { return &t.buckets[int(hash)&(len(t.buckets)-1)] }

// add makes the symbol of a new text, which it keeps as it is.
func (t *symbolTable) add(text string, hash uint32) *symbol {
	if t.all.used >= len(t.buckets) {
		t.buckets = make([]*symbol, max(4*len(t.buckets), firstBuckets))
		for i := range t.all.used {
			t.link(t.all.at(i))
		}
	}
	sym := t.all.new()
	sym.text, sym.hash = text, hash
	t.link(sym)
	return sym
}

func (t *symbolTable) link(sym *symbol) {
	head := t.bucket(sym.hash)
	sym.next, *head = *head, sym
}

// A textStore copies short texts into shared blocks.
type textStore struct {
	room []byte
	used int
}

// keep returns a copy of text. expected bounds the bytes of the chunk that follow.
func (t *textStore) keep(text string, expected int) string {
	const longest, leastRoom, mostRoom, shareOfChunk = 128, 32, 4096, 8
	if len(text) > longest || text == "" {
		return strings.Clone(text)
	}
	if len(text) > len(t.room) {
		t.room = make([]byte, len(text)+min(max(expected/shareOfChunk, min(expected, leastRoom), t.used/2), mostRoom))
	}
	kept := unsafe.String(&t.room[0], copy(t.room, text))
	t.room, t.used = t.room[len(text):], t.used+len(text)
	return kept
}

func (t *symbolTable) reset() {
	if len(t.buckets) > maxKept {
		t.buckets = nil
	} else {
		for i := range t.all.used {
			*t.bucket(t.all.at(i).hash) = nil
		}
	}
	t.all.reset()
	t.texts = textStore{}
}

// slotTable is to numbers, booleans and nil what symbol.slot is to strings.
type slotTable struct {
	entries []slotEntry // a power of two, at most half full
	used    int
}

type slotEntry struct {
	bits  uint64
	slot  int32
	kind  ConstKind
	taken bool
}

// find returns the entry of a literal, which is new if its slot is zero.
func (t *slotTable) find(kind ConstKind, payload uint64) *slotEntry {
	if 2*t.used >= len(t.entries) {
		old := t.entries
		t.entries, t.used = make([]slotEntry, max(4*len(old), 16)), 0
		for _, e := range old {
			if e.taken {
				*t.find(e.kind, e.bits) = e
			}
		}
	}
	high, low := bits.Mul64(payload, slotMultiplier)
	for i := (high ^ low) * slotMultiplier >> 32; ; i++ {
		e := &t.entries[i&uint64(len(t.entries)-1)]
		if !e.taken {
			e.bits, e.kind, e.taken = payload, kind, true
			t.used++
		}
		if e.bits == payload && e.kind == kind {
			return e
		}
	}
}

func (t *slotTable) reset() {
	if t.used > 0 {
		// Clearing must not cost a small chunk much.
		if len(t.entries) > min(maxKept, 64*t.used) {
			t.entries = nil
		}
		clear(t.entries)
	}
	t.used = 0
}

// drafts are the buffers in which a function's prototype grows.
type drafts struct {
	code      []Instruction
	lines     []int32
	constants []Constant
	upvalues  []UpvalueDesc
	protos    []*Proto
	locals    []LocalVar
}

// lend makes the empty buffers p's.
func (d *drafts) lend(p *Proto) {
	p.Code, p.Lines, p.Constants, p.Upvalues, p.Protos, p.Locals = d.code, d.lines, d.constants, d.upvalues, d.protos, d.locals
}

// discard empties the buffers of a prototype that will not be finished.
func (d *drafts) discard(p *Proto) {
	if len(p.Code) > maxKept {
		*d = drafts{}
		return
	}
	clear(p.Constants)
	clear(p.Upvalues)
	clear(p.Protos)
	clear(p.Locals)
	*d = drafts{p.Code[:0], p.Lines[:0], p.Constants[:0], p.Upvalues[:0], p.Protos[:0], p.Locals[:0]}
}

// takeBack gives p lists of its own.
func (d *drafts) takeBack(p *Proto) {
	if n := len(p.Code); n <= maxKept {
		both := make([]Instruction, 2*n)
		lines := unsafe.Slice((*int32)(unsafe.Pointer(&both[n])), n)
		copy(both, p.Code)
		copy(lines, p.Lines)
		d.code, d.lines, p.Code, p.Lines = p.Code[:0], p.Lines[:0], both[:n:n], lines
	} else {
		detach(&p.Code, &d.code)
		detach(&p.Lines, &d.lines)
	}
	detach(&p.Constants, &d.constants)
	detach(&p.Upvalues, &d.upvalues)
	detach(&p.Protos, &d.protos)
	detach(&p.Locals, &d.locals)
}

// detach gives a list memory of its own, and keeps its buffer if that is worth it.
func detach[T any](list, buffer *[]T) {
	if len(*list) == 0 {
		*list = nil
	} else {
		*buffer = replaceWithCopy(list)
	}
}

// replaceWithCopy leaves a long list that wastes little as it is.
func replaceWithCopy[T any](list *[]T) (buffer []T) {
	s := *list
	if len(s) > maxKept && cap(s)-len(s) <= len(s)/4 {
		return nil
	}
	own := make([]T, len(s))
	copy(own, s)
	if *list = own; len(s) > maxKept {
		return nil
	}
	clear(s)
	return s[:0]
}
