package gcrt

import "unsafe"

// Userdata is a Go value or a block of raw memory, with a metatable. Its user
// values follow it. If it has no handle, a [Block] follows those.
type Userdata struct {
	Header
	NumValues uint8
	Form      UserdataForm
	Handle    Handle
	Meta      Addr
}

// UserdataForm says what a userdata is the start of. Only a plain one has user values.
type UserdataForm uint8

// The forms.
const (
	PlainForm UserdataForm = iota
	ViewForm
	CDataForm
)

// Value returns u as a value.
func (u *Userdata) Value() Value { return Value{uint64(AddrOf(u)), TagUserdata} }

// UserValue returns user value i, counting from zero.
func (u *Userdata) UserValue(i int) Value { return u.values()[i] }

func (u *Userdata) values() []Value {
	return unsafe.Slice(At[Value](AddrOf(u)+Addr(unsafe.Sizeof(*u))), u.NumValues)
}

func (u *Userdata) valuesEnd() int { return int(unsafe.Sizeof(*u)) + ValueSize*int(u.NumValues) }

func (u *Userdata) size() int {
	switch {
	case u.Form == ViewForm:
		return At[View](AddrOf(u)).size()
	case u.Form == CDataForm:
		return At[CData](AddrOf(u)).size()
	case !u.HasBlock():
		return u.valuesEnd()
	}
	return u.valuesEnd() + blockTail(u.Block().Size)
}

// NewUserdata returns a userdata whose handle holds data.
func (h *Heap) NewUserdata(data any, values uint8) *Userdata {
	head := Userdata{Header: Header{Tag: TagUserdata}, NumValues: values}
	u := At[Userdata](h.alloc(head.valuesEnd()))
	*u = head
	clear(u.values())
	u.Handle = h.newHandle(AddrOf(u), data)
	return u
}

// Block is a userdata's raw memory, aligned to 16 bytes as malloc's is. Up to
// MaxInlineBlock bytes follow it in the userdata's own cell.
type Block struct {
	Bytes Addr
	Size  int64
}

// MaxInlineBlock leaves a cell small, however many user values it has.
const MaxInlineBlock = 2 << 10

// blockTail returns how much of its userdata's cell a block takes.
func blockTail(size int64) int {
	if size > MaxInlineBlock {
		size = 0
	}
	return int(unsafe.Sizeof(Block{})) + roundUp(int(size))
}

// HasBlock reports whether u holds raw memory, and no Go value.
func (u *Userdata) HasBlock() bool { return u.Handle == NoHandle && u.Form != CDataForm }

// Block returns the memory of a userdata that has some.
func (u *Userdata) Block() *Block { return At[Block](AddrOf(u) + Addr(u.valuesEnd())) }

// NewBlock returns a userdata with size undefined bytes.
func (h *Heap) NewBlock(size int64, values uint8) *Userdata {
	if size < 0 || size > maxObject || size != int64(int(size)) {
		panic(ErrMemory)
	}
	head := Userdata{Header: Header{Tag: TagUserdata}, NumValues: values}
	u := At[Userdata](h.alloc(head.valuesEnd() + blockTail(size)))
	*u = head
	clear(u.values())
	block := Block{AddrOf(u.Block()) + Addr(unsafe.Sizeof(Block{})), size}
	if size > MaxInlineBlock {
		block.Bytes = h.alloc(roundUp(int(size)))
	}
	*u.Block() = block
	return u
}

// keepBlock marks u's memory, if that lies outside its cell.
func (h *Heap) keepBlock(u *Userdata) {
	var outside *Block
	if u.Form == CDataForm {
		outside = At[CData](AddrOf(u)).outside()
	} else if u.HasBlock() && u.Block().Size > MaxInlineBlock {
		outside = u.Block()
	}
	if outside != nil {
		h.keep(outside.Bytes, roundUp(int(outside.Size)))
	}
}
