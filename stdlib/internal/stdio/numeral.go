package stdio

// maxNumeral is the length of the longest numeral that Lua reads after 5.1.
const maxNumeral = 200

// A byteClass is a set of the roles that bytes have in a numeral.
type byteClass uint8

const (
	sign byteClass = 1 << iota
	zero
	decimal
	hexLetter
	letterX
	point
	letterE
	letterP
)

var classOf = [256]byteClass{
	'+': sign, '-': sign, '.': point, 'x': letterX, 'X': letterX, 'p': letterP, 'P': letterP, '0': zero | decimal,
	'1': decimal, '2': decimal, '3': decimal, '4': decimal, '5': decimal, '6': decimal, '7': decimal, '8': decimal, '9': decimal,
	'a': hexLetter, 'b': hexLetter, 'c': hexLetter, 'd': hexLetter, 'e': hexLetter | letterE, 'f': hexLetter,
	'A': hexLetter, 'B': hexLetter, 'C': hexLetter, 'D': hexLetter, 'E': hexLetter | letterE, 'F': hexLetter,
}

// A numeralReader consumes bytes for as long as they could continue a numeral.
type numeralReader struct {
	f    *File
	text []byte
	// spill is nil if the numeral has a greatest length.
	spill   Spill
	stopped bool // at the end of the file, or after an error
	tooLong bool
	err     error
}

func (r *numeralReader) peek() (byte, bool) {
	if !r.stopped && r.f.next == len(r.f.in) {
		var more bool
		more, r.err = r.f.fill()
		r.stopped = !more
	}
	if r.stopped {
		return 0, false
	}
	return r.f.in[r.f.next], true
}

func (r *numeralReader) accept(set byteClass) bool {
	c, ok := r.peek()
	if !ok || classOf[c]&set == 0 {
		return false
	}
	if len(r.text) == maxNumeral && r.spill == nil {
		r.tooLong, r.stopped = true, true
		return false
	}
	r.text = append(r.text, c)
	r.f.next++
	return true
}

func (r *numeralReader) acceptRun(set byteClass) (found bool) {
	for r.accept(set) {
		if found = true; len(r.text) >= maxBufferSize {
			r.spill(r.text)
			r.text = r.text[:0]
		}
	}
	return found
}

// acceptWord consumes a word in either case. Like scanf, it also consumes the
// byte at which the input departs from it.
func (r *numeralReader) acceptWord(word string) bool {
	for i := range len(word) {
		c, ok := r.peek()
		if !ok {
			return false
		}
		if r.f.next++; c|0x20 != word[i] {
			return false
		}
	}
	return true
}

// acceptUnsigned consumes the longest prefix of a numeral. It returns how many
// bytes at its end are an exponent without digits.
func (r *numeralReader) acceptUnsigned() (dangling int) {
	digits, exponent := decimal, letterE
	sawDigit := r.accept(zero)
	if sawDigit && r.accept(letterX) {
		digits, exponent, sawDigit = decimal|hexLetter, letterP, false
	}
	sawDigit = r.acceptRun(digits) || sawDigit
	if r.accept(point) {
		sawDigit = r.acceptRun(digits) || sawDigit
	}
	mantissa := len(r.text)
	if sawDigit && r.accept(exponent) {
		r.accept(sign)
		if !r.acceptRun(decimal) {
			return len(r.text) - mantissa
		}
	}
	return 0
}

// SkipSpace consumes white space, and tells skipped how much, piece by piece.
// It reports whether anything follows.
func (f *File) SkipSpace(skipped func(bytes int)) (more bool, err error) {
	for {
		from := f.next
		for f.next < len(f.in) && (f.in[f.next] == ' ' || f.in[f.next]-'\t' <= '\r'-'\t') {
			f.next++
		}
		if skipped(f.next - from); f.next < len(f.in) {
			return true, nil
		}
		if more, err := f.fill(); !more {
			return false, err
		}
	}
}

// takePlainNumeral consumes digits with at most one point, if the buffer also has
// what ends them. Otherwise it returns nil.
func (f *File) takePlainNumeral() []byte {
	allowed := decimal | point
	for i, c := range f.in[f.next:min(f.next+maxNumeral, len(f.in))] {
		switch class := classOf[c]; {
		case class&allowed != 0:
			allowed &^= class & point
		case class == 0 && i > 0:
			return f.take(i)
		default:
			return nil
		}
	}
	return nil
}

// ReadNumeral consumes and returns the longest prefix of a numeral. The caller's
// conversion decides whether it is a whole one.
func (f *File) ReadNumeral() ([]byte, error) {
	if numeral := f.takePlainNumeral(); numeral != nil {
		return numeral, nil
	}
	r := numeralReader{f: f, text: f.Scratch()}
	r.accept(sign)
	if r.acceptUnsigned(); r.tooLong {
		return nil, nil
	}
	return r.text, r.err
}

// ScanNumeral is ReadNumeral as Lua 5.1 has it from glibc's scanf. That takes
// any length, "inf" and "nan", and drops an exponent without digits.
func (f *File) ScanNumeral(spill Spill) ([]byte, error) {
	if numeral := f.takePlainNumeral(); numeral != nil {
		return numeral, nil
	}
	r := numeralReader{f: f, text: f.Scratch(), spill: spill}
	r.accept(sign)
	switch c, _ := r.peek(); c | 0x20 {
	case 'n':
		if r.acceptWord("nan") {
			return append(r.text, "nan"...), r.err
		}
	case 'i':
		if !r.acceptWord("inf") {
			break
		}
		if c, _ := r.peek(); c|0x20 != 'i' || r.acceptWord("inity") {
			return append(r.text, "inf"...), r.err
		}
	default:
		dangling := r.acceptUnsigned()
		return r.text[:len(r.text)-dangling], r.err
	}
	return nil, r.err
}
