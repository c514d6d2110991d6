package ir

import "math"

// Place says what a load or store touches.
type Place struct {
	Class Class
	// Width and Scale are 1, 2, 4 or 8 bytes. A Float of Width 4 is a float32 in
	// memory, which a store rounds to. An Int is stored by its low bytes; outside
	// the class Foreign it must fit them, unsigned.
	Width, Scale uint8
	// Signed makes a load of a narrow Int extend its sign.
	Signed bool
	Offset int32
	// Key tells places of one class apart whatever their addresses: two with
	// different keys, neither of them zero, never overlap.
	Key uint32
}

// Stored returns the bytes that a store of a value leaves in p.
func (p Place) Stored(t Type, bits uint64) uint64 {
	if t == Float && p.Width == 4 {
		return uint64(math.Float32bits(float32(math.Float64frombits(bits))))
	}
	return bits & (1<<(8*p.Width) - 1)
}

// Class is a kind of place. Places of different classes never overlap.
type Class uint8

// The classes.
const (
	NoClass Class = iota
	// Stack is a slot's payload, tag or link, always relative to Base.
	Stack
	// State is a field of the context or of a thread, told apart by Key.
	State
	// Scratch passes values to and from helpers.
	Scratch
	// Fixed never changes once its object is complete.
	Fixed
	Cell         // the address of an upvalue, in a closure
	UpvaluePlace // where an upvalue's variable is
	UpvalueLink  // the next open upvalue
	UpvalueTag
	UpvalueBits
	Meta
	// Foreign is memory that Go or C laid out. Its views may overlap in any way,
	// unless their Keys say otherwise, and its addresses need no alignment. An
	// OpExec may change all of it, and so may a helper that lists the class.
	Foreign
	// The classes from here on are the contents of tables.
	Shape
	SlotsHeader // where the slots or the dictionary are, and their room
	SlotTag     // also of a dictionary entry
	SlotBits
	DictKeys    // a dictionary's keys and their number
	ArrayHeader // where the array is, its room, and the table's flags
	ArrayKind
	ArrayLen
	ElementTag
	ElementInt
	ElementFloat
	ElementBits // of any other kind of array
	NumClasses
)

var classNames = [NumClasses]string{"", "stack", "state", "scratch", "fixed", "cell", "place", "link", "uptag", "upbits",
	"meta", "foreign", "shape", "slots", "slottag", "slot", "keys", "array", "kind", "len", "elemtag", "elemint", "elemfloat", "elem"}

func (c Class) String() string { return classNames[c] }

// Classes is a set of classes.
type Classes uint64

// Set returns the set of just c.
func (c Class) Set() Classes { return 1 << c }

// TableContents is all that storing into a table can change.
const TableContents = Classes(1<<NumClasses - 1<<Shape)
