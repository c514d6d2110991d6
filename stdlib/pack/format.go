// Package pack reads the formats of string.pack and string.unpack and encodes
// their numbers. It is machinery, with no stable API.
//
// Native sizes and byte order are those of a 64-bit little-endian C compiler on
// every platform, so that packed data means the same wherever a script runs.
package pack

import (
	"fmt"
	"math"
)

const (
	// MaxIntSize is the widest integer field.
	MaxIntSize = 16

	nativeAlignment = 8
)

// Kind is what a field holds.
type Kind uint8

// The kinds of field.
const (
	Filler     Kind = iota // no value: Size zero bytes
	Signed                 // an integer in two's complement
	Unsigned               // an integer
	Float                  // an IEEE 754 number of 4 or 8 bytes
	Fixed                  // a string, padded with zeros to Size
	Counted                // a string after its length, which takes Size bytes
	Terminated             // a string before a zero byte; Size is 0
)

// Field is one option of a format.
type Field struct {
	Kind      Kind
	BigEndian bool
	Padding   int // zero bytes that align the field
	Size      int
}

// Error is a fault in a format, in the words of Lua's message.
type Error struct {
	Message string
	// BadArgument is set where Lua words the fault as one of argument 1.
	BadArgument bool
}

func (e *Error) Error() string { return e.Message }

// Reader yields the fields of a format in turn. Lua reports a bad option only
// after it has handled those before it, so a format is never read ahead.
type Reader struct {
	// MaxSize is the largest size of a field, or of all together.
	MaxSize int

	rest         string
	bigEndian    bool
	maxAlignment int
}

// Start makes r a reader of format, which ends at its first zero byte.
func (r *Reader) Start(format string) {
	r.MaxSize, r.rest, r.bigEndian, r.maxAlignment = math.MaxInt32, format, false, 1
}

// More reports whether an option remains, other than one that only sets the byte order.
func (r *Reader) More() bool {
	for r.rest != "" && r.rest[0]-'<' <= '>'-'<' {
		r.bigEndian, r.rest = r.rest[0] == '>', r.rest[1:]
	}
	return r.hasOption()
}

func (r *Reader) hasOption() bool { return r.rest != "" && r.rest[0] != 0 }

// Next reads the next option, as a field that follows offset bytes of data.
func (r *Reader) Next(offset int) (Field, *Error) {
	alignOnly := r.rest[0] == 'X'
	kind, size, err := r.option()
	if err != nil {
		return Field{}, err
	}
	field := Field{Kind: kind, BigEndian: r.bigEndian, Size: size}
	if alignOnly {
		if r.hasOption() {
			if kind, size, err = r.option(); err != nil {
				return Field{}, err
			}
		}
		if kind == Fixed || size == 0 {
			return Field{}, &Error{"invalid next option for option 'X'", true}
		}
	}
	if alignment := min(size, r.maxAlignment); alignment > 1 && kind != Fixed {
		if alignment&(alignment-1) != 0 {
			return Field{}, &Error{"format asks for alignment not power of 2", true}
		}
		field.Padding = -offset & (alignment - 1)
	}
	return field, nil
}

func (r *Reader) option() (kind Kind, size int, err *Error) {
	letter := r.rest[0]
	r.rest = r.rest[1:]
	integer := Signed
	if letter < 'a' {
		integer = Unsigned
	}
	switch letter {
	case 'b', 'B':
		return integer, 1, nil
	case 'h', 'H':
		return integer, 2, nil
	case 'l', 'L', 'j', 'J', 'T':
		return integer, 8, nil
	case 'i', 'I':
		size, err = r.intSize(4)
		return integer, size, err
	case 'f':
		return Float, 4, nil
	case 'd', 'n':
		return Float, 8, nil
	case 's':
		size, err = r.intSize(8)
		return Counted, size, err
	case 'z':
		return Terminated, 0, nil
	case 'c':
		if size = r.numeral(-1); size < 0 {
			err = &Error{Message: "missing size for format option 'c'"}
		}
		return Fixed, size, err
	case 'x':
		size = 1
	case '<', '=', '>':
		r.bigEndian = letter == '>'
	case '!':
		r.maxAlignment, err = r.intSize(nativeAlignment)
	case ' ', 'X':
	default:
		err = &Error{Message: "invalid format option '" + string([]byte{letter}) + "'"}
	}
	return Filler, size, err
}

// numeral reads as many digits as cannot overflow, or returns absent.
func (r *Reader) numeral(absent int) int {
	n, length := 0, 0
	for ; length < len(r.rest) && r.rest[length]-'0' <= 9 && n <= (r.MaxSize-9)/10; length++ {
		n = n*10 + int(r.rest[length]-'0')
	}
	if length == 0 {
		return absent
	}
	r.rest = r.rest[length:]
	return n
}

func (r *Reader) intSize(absent int) (int, *Error) {
	size := r.numeral(absent)
	if size < 1 || size > MaxIntSize {
		return 0, &Error{Message: fmt.Sprintf("integral size (%d) out of limits [1,%d]", size, MaxIntSize)}
	}
	return size, nil
}
