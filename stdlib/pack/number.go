package pack

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

// Holds reports whether an integer field, or the length of a counted one, can
// represent n. Unsigned fields of 8 bytes or more take n as unsigned.
func (f Field) Holds(n int64) bool {
	if f.Size >= 8 {
		return true
	}
	if f.Kind == Signed {
		n += 1 << (8*f.Size - 1)
	}
	return uint64(n)>>(8*f.Size) == 0
}

// AppendInt appends the Size bytes that encode n.
func (f Field) AppendInt(dst []byte, n int64) []byte {
	start := len(dst)
	if f.Size <= 8 && cap(dst)-start >= 8 {
		word := uint64(n)
		if f.BigEndian {
			word = bits.ReverseBytes64(word) >> (64 - 8*f.Size)
		}
		return binary.LittleEndian.AppendUint64(dst, word)[:start+f.Size]
	}
	for range f.Size {
		dst = append(dst, byte(n))
		if f.Kind == Signed {
			n >>= 8
		} else {
			n = int64(uint64(n) >> 8)
		}
	}
	if f.BigEndian {
		slices.Reverse(dst[start:])
	}
	return dst
}

// Int decodes the first Size bytes of data. It reports false if they need
// more than 64 bits.
func (f Field) Int(data string) (n int64, fits bool) {
	at := func(significance int) byte {
		if f.BigEndian {
			return data[f.Size-1-significance]
		}
		return data[significance]
	}
	switch {
	case f.Size > 8 || len(data) < 8:
		for i := range min(f.Size, 8) {
			n |= int64(at(i)) << (8 * i)
		}
	case f.BigEndian:
		n = int64(binary.BigEndian.Uint64([]byte(data[:8])) >> (64 - 8*f.Size))
	default:
		n = int64(binary.LittleEndian.Uint64([]byte(data[:8])) & (1<<(8*f.Size) - 1))
	}
	var extension byte
	if f.Kind == Signed {
		unused := max(64-8*f.Size, 0)
		n = n << unused >> unused
		extension = byte(n >> 63)
	}
	for i := 8; i < f.Size; i++ {
		if at(i) != extension {
			return 0, false
		}
	}
	return n, true
}

// AppendFloat appends the Size bytes that encode x.
func (f Field) AppendFloat(dst []byte, x float64) []byte {
	if f.Size == 4 {
		return f.AppendInt(dst, int64(math.Float32bits(float32(x))))
	}
	return f.AppendInt(dst, int64(math.Float64bits(x)))
}

// Float decodes the first Size bytes of data.
func (f Field) Float(data string) float64 {
	n, _ := f.Int(data)
	if f.Size == 4 {
		return float64(math.Float32frombits(uint32(n)))
	}
	return math.Float64frombits(uint64(n))
}
