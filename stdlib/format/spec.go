// Package format parses and renders the conversions of string.format, as C's
// printf does. It is machinery, with no stable API.
package format

// Flags is a set of a conversion's flag characters.
type Flags uint8

// The flags.
const (
	Left  Flags = 1 << iota // '-'
	Plus                    // '+'
	Space                   // ' '
	Alt                     // '#'
	Zero                    // '0'
)

// MaxLength bounds what a conversion of a number appends: %.99f of the lowest float.
const MaxLength = 420

// Usual is the magnitude below which [Spec.Room] holds for %f.
const Usual = 1e30

// Room bounds what the conversion appends for a number, a character or an address.
func (s *Spec) Room() int { return max(int(s.Width), int(s.Precision)+48) }

// MaxModifiers is the most bytes that Lua accepts between '%' and a verb.
const MaxModifiers = 20

// Spec is one conversion.
type Spec struct {
	// Verb is the byte after the modifiers, or zero at the end of the format.
	Verb      byte
	Flags     Flags
	Width     int8
	Precision int8 // -1 if absent
	// malformed is set if the modifiers are not flags, width and precision in
	// that order, with at most two digits in each number.
	malformed bool
}

var flagOf = [256]Flags{'-': Left, '+': Plus, ' ': Space, '#': Alt, '0': Zero}

// Parse reads the conversion at the start of text, which follows a '%'. It
// returns the number of modifier bytes before the verb, which Lua refuses if
// they exceed [MaxModifiers].
func (s *Spec) Parse(text string) (modifiers int) {
	s.Verb, s.Flags, s.Width, s.Precision, s.malformed = 0, 0, 0, -1, false
	i := 0
	for ; i < len(text) && flagOf[text[i]] != 0; i++ {
		s.Flags |= flagOf[text[i]]
	}
	s.Width, i = twoDigits(text, i)
	if i < len(text) && text[i] == '.' {
		s.Precision, i = twoDigits(text, i+1)
	}
	for ; i < len(text) && (text[i]-'0' <= 9 || text[i] == '.' || flagOf[text[i]] != 0); i++ {
		s.malformed = true
	}
	if i < len(text) {
		s.Verb = text[i]
	}
	return i
}

func twoDigits(text string, i int) (n int8, next int) {
	for end := min(i+2, len(text)); i < end && text[i]-'0' <= 9; i++ {
		n = n*10 + int8(text[i]-'0')
	}
	return n, i
}

// Valid reports whether the modifiers are well formed and suit the verb.
func (s *Spec) Valid() bool {
	allowed := Left
	switch s.Verb {
	case 'c', 'p':
		if s.Precision >= 0 {
			return false
		}
	case 's':
	case 'd', 'i':
		allowed |= Plus | Space | Zero
	case 'u':
		allowed |= Zero
	case 'o', 'x', 'X':
		allowed |= Alt | Zero
	case 'a', 'A', 'e', 'E', 'f', 'g', 'G':
		allowed |= Plus | Space | Alt | Zero
	default:
		return false
	}
	return !s.malformed && s.Flags&^allowed == 0
}

// Malformed reports whether the modifiers are out of order, or have a number of
// more than two digits.
func (s *Spec) Malformed() bool { return s.malformed }
