package format

import (
	"math"
	"math/bits"
	"slices"

	"github.com/luajitgo/luajitgo/internal/number"
)

// AppendString appends text, cut to the precision and padded to the width.
func (s *Spec) AppendString(dst []byte, text string) []byte {
	if s.Precision >= 0 {
		text = text[:min(len(text), int(s.Precision))]
	}
	return s.pad(append(dst, text...), len(dst), -1)
}

// AppendInt appends n under one of the verbs d, i, u, o, x and X.
func (s *Spec) AppendInt(dst []byte, n int64) []byte {
	magnitude, prefix := uint64(n), ""
	var digits, digitBits int
	switch s.Verb {
	case 'o':
		digits, digitBits = (bits.Len64(magnitude)+2)/3, 3
		if s.Flags&Alt != 0 {
			digits++
		}
	case 'x', 'X':
		digits, digitBits = (bits.Len64(magnitude)+3)/4, 4
		if s.Flags&Alt != 0 && n != 0 {
			if prefix = "0x"; s.Verb == 'X' {
				prefix = "0X"
			}
		}
	case 'u':
		digits = number.DecimalDigits(magnitude)
	default:
		if prefix = s.plus(); n < 0 {
			prefix, magnitude = "-", -magnitude
		}
		digits = number.DecimalDigits(magnitude)
	}
	switch {
	case s.Precision >= 0: // it cancels the '0' flag
		digits = max(digits, int(s.Precision))
	case s.Flags&(Zero|Left) == Zero:
		digits = max(digits, int(s.Width)-len(prefix), 1)
	default:
		digits = max(digits, 1)
	}
	spaces := int(s.Width) - len(prefix) - digits
	if s.Flags&Left == 0 {
		dst, spaces = appendCopies(dst, ' ', spaces), 0
	}
	for i := range len(prefix) {
		dst = append(dst, prefix[i])
	}
	dst = slices.Grow(dst, digits)[:len(dst)+digits]
	if text := dst[len(dst)-digits:]; digitBits == 0 {
		number.PutDecimal(text, magnitude)
	} else {
		alphabet := "0123456789abcdef"
		if s.Verb == 'X' {
			alphabet = "0123456789ABCDEF"
		}
		for i := digits - 1; i >= 0; i, magnitude = i-1, magnitude>>digitBits {
			text[i] = alphabet[magnitude&(1<<digitBits-1)]
		}
	}
	return appendCopies(dst, ' ', spaces)
}

// AppendFloat appends f under one of the verbs a, A, e, E, f, g and G.
func (s *Spec) AppendFloat(dst []byte, f float64) []byte {
	start := len(dst)
	if math.Signbit(f) {
		dst, f = append(dst, '-'), math.Abs(f)
	} else if plus := s.plus(); plus != "" {
		dst = append(dst, plus[0])
	}
	digits := len(dst)
	dst = number.AppendFloatC(dst, f, s.Verb, int(s.Precision), s.Flags&Alt != 0)
	if !(f <= math.MaxFloat64) {
		digits = -1 // "inf" and "nan" are padded with spaces.
	} else if s.Verb|0x20 == 'a' {
		digits += len("0x")
	}
	return s.pad(dst, start, digits)
}

// plus returns the sign of a number that is not negative.
func (s *Spec) plus() string {
	switch {
	case s.Flags&Plus != 0:
		return "+"
	case s.Flags&Space != 0:
		return " "
	}
	return ""
}

func appendCopies(dst []byte, c byte, count int) []byte {
	for range count {
		dst = append(dst, c)
	}
	return dst
}

// pad widens dst[start:]. Zeros go at the offset zerosAt, and a negative one
// rules them out.
func (s *Spec) pad(dst []byte, start, zerosAt int) []byte {
	missing := int(s.Width) - (len(dst) - start)
	switch {
	case missing <= 0:
		return dst
	case s.Flags&Left != 0:
		return insert(dst, len(dst), ' ', missing)
	case s.Flags&Zero != 0 && zerosAt >= 0:
		return insert(dst, zerosAt, '0', missing)
	}
	return insert(dst, start, ' ', missing)
}

// insert puts count copies of c before dst[at].
func insert(dst []byte, at int, c byte, count int) []byte {
	end := len(dst)
	dst = appendCopies(dst, c, count)
	copy(dst[at+count:], dst[at:end])
	for i := range count {
		dst[at+i] = c
	}
	return dst
}
