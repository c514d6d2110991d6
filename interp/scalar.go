package interp

import (
	"math"
	"strings"
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
)

// A Scalar is the type of a boolean or a number in foreign memory. Its bits are
// the low Width bytes of a word.
type Scalar struct {
	Kind  PartKind
	Width uint8
}

// Scalar returns p's type. For another kind of part, no value converts to it.
func (p *Part) Scalar() Scalar { return Scalar{p.Kind, p.Width} }

// LoadScalar reads so many bytes.
func LoadScalar(p unsafe.Pointer, width uint8) uint64 {
	switch width {
	case 8:
		return *(*uint64)(p)
	case 4:
		return uint64(*(*uint32)(p))
	case 2:
		return uint64(*(*uint16)(p))
	}
	return uint64(*(*uint8)(p))
}

// StoreScalar writes the low bytes of bits.
func StoreScalar(p unsafe.Pointer, width uint8, bits uint64) {
	switch width {
	case 8:
		*(*uint64)(p) = bits
	case 4:
		*(*uint32)(p) = uint32(bits)
	case 2:
		*(*uint16)(p) = uint16(bits)
	default:
		*(*uint8)(p) = uint8(bits)
	}
}

// ScalarValue returns a scalar as a value. The bits above its width may be anything.
func (m *Machine) ScalarValue(s Scalar, bits uint64) gcrt.Value {
	spare := (64 - 8*s.Width) % 64
	switch s.Kind {
	case BoolPart:
		return gcrt.Bool(uint8(bits) != 0)
	case IntPart:
		return m.Integer(int64(bits) << spare >> spare)
	case UintPart:
		if bits = bits << spare >> spare; m.DualNumbers {
			return Narrowed(float64(bits))
		}
		return gcrt.Int(int64(bits))
	}
	if s.Width == 4 {
		return gcrt.Float(float64(math.Float32frombits(uint32(bits))))
	}
	return gcrt.Value{Bits: bits, Tag: gcrt.TagFloat}
}

// Bits converts a value of s's own kind. An integer type takes only what fits exactly.
func (s Scalar) Bits(v gcrt.Value) (uint64, bool) {
	spare := (64 - 8*s.Width) % 64
	switch s.Kind {
	case FloatPart:
		if s.Width == 4 {
			return uint64(math.Float32bits(float32(v.Number()))), v.IsNumber()
		}
		return math.Float64bits(v.Number()), v.IsNumber()
	case IntPart:
		n, ok := exactInteger(v)
		return uint64(n), ok && n<<spare>>spare == n
	case UintPart:
		n, ok := exactInteger(v)
		return uint64(n), ok && n >= 0 && uint64(n)<<spare>>spare == uint64(n)
	case BoolPart:
		return uint64(v.Tag - gcrt.TagFalse), v.Tag == gcrt.TagFalse || v.Tag == gcrt.TagTrue
	}
	return 0, false
}

// goStrings has Go's copies of recent short strings, by hash.
type goStrings [128]string

// GoString returns a copy of s that Go may keep. Scripts pass the same few names
// again and again, so most short ones cost no allocation.
func (m *Machine) GoString(s *gcrt.String) string {
	if !s.IsShort() {
		return strings.Clone(s.View())
	}
	if m.goStrings == nil {
		m.goStrings = new(goStrings)
	}
	recent := &m.goStrings[s.Hash()%uint32(len(m.goStrings))]
	if *recent != s.View() {
		*recent = strings.Clone(s.View())
	}
	return *recent
}
