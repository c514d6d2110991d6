package luagen

// A class is a set of Lua values that keep an invariant.
type class uint8

const (
	noClass class = iota

	// A clock is a small integer that nothing assigns, such as a loop counter.
	classClock
	// In 5.1 an int is only likely to be integral, and may be any number.
	classInt
	classFloat
	classNum
	classBool
	// A short string has at most 64 bytes. Only these are stored, so that
	// strings cannot grow from one iteration to the next.
	classShort
	classStr

	// A record owns the ints i and j, the float f and the number n. It may
	// have a record in link, anything in v, w and the keys of KEYS, and one of
	// the helper metatables.
	classRecord
	// An object has the metatable A, B or C, and owns or inherits i, j, f, n,
	// the short string s, and every member that the program uses.
	classObject
	// A map has any keys and holes, so its length is never taken.
	classMap

	// A sequence has at least four elements and no holes. It may also hold an
	// element at 0, -1 or 1.5.
	classInts
	classFloats
	classNums
	classShorts
	classRecords
	classValues

	// A value is a number, boolean, short string, record or sequence.
	classValue
	// classAny adds nil to that.
	classAny

	classFunc
)

// classNames spells the classes in rules.
var classNames = map[string]class{
	"clock": classClock, "int": classInt, "flt": classFloat, "num": classNum, "bool": classBool,
	"short": classShort, "str": classStr, "rec": classRecord, "obj": classObject, "map": classMap,
	"ints": classInts, "flts": classFloats, "nums": classNums, "shorts": classShorts,
	"recs": classRecords, "vals": classValues, "val": classValue, "any": classAny,
}

// elements gives the class of what each kind of sequence holds.
var elements = map[class]class{
	classInts: classInt, classFloats: classFloat, classNums: classNum,
	classShorts: classShort, classRecords: classRecord, classValues: classValue,
}

// storable lists the classes of variables. Repeats make a class more common.
var storable = []class{
	classInt, classInt, classInt, classInt, classFloat, classFloat, classFloat, classNum, classNum, classBool, classShort,
	classAny, classAny, classRecord, classRecord, classObject, classObject, classMap,
	classInts, classFloats, classNums, classShorts, classRecords, classValues,
}

var sequences = []class{classInts, classInts, classFloats, classNums, classNums, classShorts, classRecords, classValues}

// A typ is a class, with a signature if it is classFunc.
type typ struct {
	class class
	sig   *signature
}

func of(c class) typ { return typ{class: c} }

func types(classes ...class) []typ {
	ts := make([]typ, len(classes))
	for i, c := range classes {
		ts[i] = of(c)
	}
	return ts
}

// fits reports whether a value of type t may stand where want is needed.
func (t typ) fits(want typ) bool {
	if t == want {
		return true
	}
	switch want.class {
	case classInt:
		return t.class == classClock
	case classNum:
		return t.class == classClock || t.class == classInt || t.class == classFloat
	case classStr:
		return t.class == classShort
	case classValue:
		return t.fits(of(classNum)) || t.class == classBool || t.class == classShort ||
			t.class == classRecord || elements[t.class] != noClass
	case classAny:
		return t.fits(of(classValue))
	}
	return false
}

// A rank orders functions so that calls cannot form a cycle.
type rank int

// topRank is that of the main chunk.
const topRank rank = 3

// room is how many times over a function of this rank may run its statements.
func (r rank) room() int { return [...]int{1, 4, 10}[r] }

// A signature is what a caller may assume of a function, or callable table.
type signature struct {
	params  []typ
	results []typ // more may follow, which fit classAny
	vararg  bool  // takes further arguments of classAny
	rank    rank
	pure    bool // writes only to its own locals, so expressions may call it
	raises  bool // must be called under protection
	yields  bool // must be called in a coroutine; yields classAny and is resumed with an int
}

// isStep reports whether s maps a clock to anything. A metamethod, an iterator
// or a coroutine can then stand in for the function.
func (s *signature) isStep() bool {
	return !s.vararg && len(s.params) == 1 && s.params[0].class == classClock &&
		len(s.results) == 1 && s.results[0].class == classAny
}
