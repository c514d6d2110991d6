package frontend

import (
	"fmt"
	"strconv"
	"strings"
)

// Error is why a chunk was refused. Its text is the message that Lua gives.
type Error struct {
	Message string
	// Incomplete is set if source text ended too early, so that more lines might mend it.
	Incomplete bool
	// Line and Reason are parts of Message; both are zero if it has no position.
	// Reason leaves out the text that Message cites, which is Near.
	Line         int
	Reason, Near string
	// Offset is where in the source the cited text ends.
	Offset int
}

func (e *Error) Error() string { return e.Message }

// catch ends the panic by which an [Error] leaves the compiler or the chunk reader.
func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case *Error:
		*err = r
	default:
		panic(r)
	}
}

func (s *scanner) errorOnLine(line int, message string) *Error {
	err := &Error{Message: s.dialect.sourceInErrors(s.chunkName) + ":" + strconv.Itoa(line) + ": " + message}
	err.Line, err.Offset = line, s.dropped+s.pos
	err.Reason, err.Near, _ = strings.Cut(message, " near ")
	return err
}

// fail stops the compilation with a message that cites no token.
func (s *scanner) fail(format string, args ...any) {
	line := s.line
	if s.blamesConsumedLine {
		line = s.consumedLine
	}
	panic(s.errorOnLine(line, fmt.Sprintf(format, args...)))
}

// failNear stops the compilation with a message that cites the current token.
func (s *scanner) failNear(format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	switch s.tok.kind {
	case tokEOF:
		s.failAtEOF(message)
	case tokName: // the only kind that the scanner looks past
		s.failInText(message, s.tok.value.sym.text)
	case tokNumber:
		s.failInText(message, strings.ReplaceAll(s.src[s.tok.start:s.tok.end], "_", "")) // as LuaJIT reads it
	case tokString:
		// The value, within the delimiters as they were written.
		text, width := s.src[s.tok.start:s.tok.end], 1
		if text[0] == '[' {
			width = strings.IndexByte(text[1:], '[') + 2
		}
		s.failInText(message, text[:width]+s.tok.value.sym.text+text[len(text)-width:])
	case 0: // the reference cites nothing for a NUL byte
	default:
		message += " near " + s.describeKind(s.tok.kind)
	}
	panic(s.errorOnLine(s.line, message))
}

func (s *scanner) failInText(message, text string) {
	text, _, _ = strings.Cut(text, "\x00")
	panic(s.errorOnLine(s.line, message+" near '"+text+"'"))
}

func (s *scanner) failAtEOF(message string) {
	err := s.errorOnLine(s.line, message+" near "+s.describeKind(tokEOF))
	err.Incomplete = true
	panic(err)
}

// describeKind returns a kind of token as messages show it.
func (s *scanner) describeKind(kind tokenKind) string {
	text := spellings[kind]
	switch isControl := kind < ' ' || kind == 0x7f; {
	case kind >= tokEOF && !s.oldMessages:
		return text
	case text != "":
	case isControl && s.oldMessages:
		text = fmt.Sprintf("char(%d)", kind)
	case isControl || kind > 0x7f && !s.oldMessages:
		text = fmt.Sprintf(`<\%d>`, kind)
	default:
		text = string([]byte{byte(kind)})
	}
	return "'" + text + "'"
}

// checkLimit fails if the function needs more than limit of something.
func (f *function) checkLimit(count, limit int, what string) {
	if count > limit {
		f.failLimit(limit, what)
	}
}

func (f *function) failLimit(limit int, what string) {
	where := "main function"
	if f.parent != nil {
		where = fmt.Sprintf("function at line %d", f.proto.LineDefined)
	}
	if f.oldMessages {
		f.fail("%s has more than %d %s", where, limit, what)
	}
	f.failNear("too many %s (limit is %d) in %s", what, limit, where)
}

// failCapacity reports a full table, for which the reference gives no position.
func failCapacity(limit int, what string) {
	panic(&Error{Message: fmt.Sprintf("too many %s (limit is %d)", what, limit)})
}
