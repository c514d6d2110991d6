package gcrt

import "unsafe"

// CData is a userdata that holds a value of a C type. Unlike a [View] it keeps
// nothing else alive, and two for one address are different objects.
type CData struct {
	Userdata
	// Word is the value of a number or a pointer, and otherwise its address. It never changes.
	Word uint64
	// Type means something only to the FFI.
	Type uint32
	// Size counts the bytes that it owns. They follow it in its cell, or else a
	// [Block] does that says where they are.
	Size uint32
}

// The offsets and the size that machine code relies on.
const (
	CDataWord     = int32(unsafe.Offsetof(CData{}.Word))
	CDataType     = int32(unsafe.Offsetof(CData{}.Type))
	CDataOwned    = int32(unsafe.Offsetof(CData{}.Size))
	CDataSize     = 32
	MaxCDataAlign = granule // of bytes that lie in the cell
)

var _ [CDataSize]byte = [unsafe.Sizeof(CData{})]byte{}

// IsCData reports whether v is C data.
func (v Value) IsCData() bool { return v.Tag == TagUserdata && v.Userdata().Form == CDataForm }

// CData returns the C data in v.
func (v Value) CData() *CData { return At[CData](v.Addr()) }

// CDataCell returns the size of a cell that holds so many bytes.
func CDataCell(bytes int) int { return CDataSize + roundUp(bytes) }

// Payload returns the address of c's value.
func (c *CData) Payload() Addr {
	if c.Size != 0 {
		return Addr(c.Word)
	}
	return AddrOf(&c.Word)
}

// outside returns where c's bytes are, if they are not in its cell.
func (c *CData) outside() *Block {
	if end := AddrOf(c) + CDataSize; c.Size != 0 && Addr(c.Word) != end {
		return At[Block](end)
	}
	return nil
}

func (c *CData) size() int {
	if c.outside() != nil {
		return CDataCell(int(unsafe.Sizeof(Block{})))
	}
	return CDataCell(int(c.Size))
}

func (h *Heap) newCData(meta *Table, typ uint32, room int) *CData {
	c := At[CData](h.alloc(CDataCell(room)))
	*c = CData{Userdata: Userdata{Header: Header{Tag: TagUserdata}, Form: CDataForm, Meta: AddrOf(meta)}, Type: typ}
	return c
}

// NewCWord returns C data that is all in its Word.
func (h *Heap) NewCWord(meta *Table, typ uint32, word uint64) *CData {
	c := h.newCData(meta, typ, 0)
	c.Word = word
	return c
}

// NewCBytes returns C data that owns size bytes, which are zero. align is a power of two.
func (h *Heap) NewCBytes(meta *Table, typ uint32, size, align int64) *CData {
	var c *CData
	if size == 0 || size <= MaxInlineBlock && align <= MaxCDataAlign {
		c = h.newCData(meta, typ, int(size))
		c.Word = uint64(AddrOf(c) + CDataSize)
	} else {
		padded := size + max(align-MaxCDataAlign, 0)
		if padded > maxObject || padded+granule != int64(int(padded+granule)) {
			panic(ErrMemory)
		}
		block := Block{h.alloc(roundUp(int(padded))), padded}
		c = h.newCData(meta, typ, int(unsafe.Sizeof(block)))
		*At[Block](AddrOf(c) + CDataSize) = block
		c.Word = (uint64(block.Bytes) + uint64(align-1)) &^ uint64(align-1)
	}
	c.Size = uint32(size)
	clear(bytesAt(Addr(c.Word), int(size)))
	return c
}
