package stdlib

import (
	"math"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// A decoder reads what an encoder writes. It passes no collection point, so
// what it has made so far needs no root.
type decoder struct {
	meter
	rest             string
	keys, metatables gcrt.Value
	// promised counts the entries that the open tables have yet to read. Each takes
	// a byte at least, so false counts cannot claim memory out of proportion.
	promised int64
	// sandboxed rules out light userdata, which a script could not otherwise forge.
	sandboxed bool
}

func (d *decoder) expect(n int64) {
	if n > int64(len(d.rest)) {
		d.m.Errorf("unexpected end of buffer")
	}
}

func (d *decoder) take(n uint32) (bytes string) {
	d.expect(int64(n))
	bytes, d.rest = d.rest[:n], d.rest[n:]
	return bytes
}

func (d *decoder) littleEndian(size uint32) (n uint64) {
	for i, c := range []byte(d.take(size)) {
		n |= uint64(c) << (8 * i)
	}
	return n
}

func (d *decoder) count() uint32 {
	switch first := uint32(d.take(1)[0]); {
	case first < wireOneByte:
		return first
	case first < wireLongCount:
		return (first-wireOneByte)<<8 + uint32(d.take(1)[0]) + wireOneByte
	}
	return uint32(d.littleEndian(4))
}

// reference reads the number of an entry in a list of the options.
func (d *decoder) reference(list gcrt.Value, tag gcrt.Tag) (entry gcrt.Value) {
	i := int64(d.count()) + 1
	if !list.IsNil() {
		entry = d.m.GetInt(list.Table(), i)
	}
	if entry.Tag != tag {
		d.m.Errorf("cannot deserialize dictionary index %d", i)
	}
	return entry
}

func (d *decoder) value(depth int) gcrt.Value {
	d.add(interp.ValueWork)
	tag := wireTag(d.count())
	switch {
	case tag >= wireString:
		text := d.take(uint32(tag - wireString))
		d.add(interp.CopyWork.Times(len(text)))
		return d.m.NewString(text).Value()
	case tag == wireFloat:
		return interp.Narrowed(math.Float64frombits(d.littleEndian(8)))
	case tag == wireInt32:
		return gcrt.Int(int64(int32(d.littleEndian(4))))
	case tag >= wireInt64 && tag <= wireComplex:
		return d.cdata(tag)
	case tag == wireNil:
		return gcrt.Nil
	case tag == wireFalse || tag == wireTrue:
		return gcrt.Bool(tag == wireTrue)
	case tag == wireKey:
		return d.reference(d.keys, gcrt.TagString)
	case tag == wireMetatable:
		meta := d.reference(d.metatables, gcrt.TagTable)
		t := d.table(wireTag(d.count()), depth)
		d.m.SetMetatable(t, meta.Table())
		return t.Value()
	case tag == wireNull:
		return gcrt.Value{Tag: gcrt.TagLight}
	case (tag == wireLight32 || tag == wireLight64) && !d.sandboxed:
		return gcrt.Value{Bits: d.littleEndian(4 << (tag - wireLight32)), Tag: gcrt.TagLight}
	}
	return d.table(tag, depth).Value()
}

func (d *decoder) table(tag wireTag, depth int) *gcrt.Table {
	m := d.m
	if tag < wireTable || tag >= wireMetatable {
		m.Errorf("cannot deserialize tag 0x%02x", uint32(tag))
	}
	if depth == maxWireDepth {
		m.Errorf("too deep to serialize")
	}
	var first, end, keys int64
	if tag&wireFromOne != 0 {
		first = 1
	}
	if tag&(wireFromZero|wireFromOne) != 0 {
		end = int64(d.count())
	}
	if tag&wireHasKeys != 0 {
		keys = int64(d.count())
	}
	d.promised += max(end-first, 0) + keys
	d.expect(d.promised)

	t := m.NewTable(int(max(end-1, 0)), int(keys))
	for i := first; i < end; i++ {
		d.promised--
		// A list keeps its holes, and so its length.
		if element := [...]gcrt.Value{d.value(depth + 1)}; i > 0 {
			m.SetList(t, int(i-1), element[:])
		} else {
			m.SetInt(t, 0, element[0])
		}
	}
	for range keys {
		d.promised--
		key := d.value(depth + 1)
		if gcrt.ValidKey(key) && !m.Get(t, key).IsNil() {
			m.Errorf("duplicate table key")
		}
		m.RawSet(t, key, d.value(depth+1))
	}
	return t
}

func (c *Config) bufferDecode(m *interp.Machine) int {
	b := checkBuffer(m)
	d := decoder{
		meter: meter{m: m}, rest: b.text(), sandboxed: c.Sandbox,
		keys: b.owner.UserValue(bufferKeys), metatables: b.owner.UserValue(bufferMetatables),
	}
	m.Push(d.value(0))
	b.consume(b.len() - len(d.rest))
	return 1
}

// decodeString is buffer.decode.
func (c *Config) decodeString(m *interp.Machine) int {
	unbuffer(m, 1)
	d := decoder{meter: meter{m: m}, rest: m.CheckString(1), sandboxed: c.Sandbox}
	m.Push(d.value(0))
	if d.rest != "" {
		m.Errorf("left-over data in buffer")
	}
	return 1
}
