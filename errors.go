package luajitgo

import (
	"errors"
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib"
)

// The causes of errors, for [errors.Is]. A call whose context ended matches
// [context.Canceled] or [context.DeadlineExceeded].
var (
	// ErrSyntax is a chunk that does not compile.
	ErrSyntax = errors.New("syntax error")
	// ErrIncomplete is an ErrSyntax that more lines of source could mend.
	ErrIncomplete = fmt.Errorf("%w: chunk ends too early", ErrSyntax)
	// ErrMemory is memory refused by [Options.MaxMemory] or by the system.
	ErrMemory = errors.New("not enough memory")
	// ErrStepLimit is a call that took more than [Options.MaxSteps].
	ErrStepLimit = errors.New("step limit exceeded")
	// ErrInterrupted is the error that [State.Interrupt] raises.
	ErrInterrupted = errors.New("interrupted!") //lint:ignore ST1005 the reference's message
	// ErrClosed is the use of a state, or of its objects, after [State.Close].
	ErrClosed = errors.New("luajitgo: State is closed")
)

// An Error is the failure of a script. It wraps its cause, if that was one of
// this package's Err values, the end of a context, an [*ExitError], a
// [*PanicError] or the error of a host's function.
type Error struct {
	// Message is the text of the error, with its position if Lua gave one.
	Message string
	// Value is what the script raised. It is nil for errors that no script can catch.
	Value Value
	// Source and Line locate the innermost Lua function that was running, or a
	// syntax error. They are zero if unknown.
	Source string
	Line   int
	// Traceback is the stack at the error, as debug.traceback writes it. It is
	// empty for syntax and memory errors.
	Traceback string

	cause error
}

// Error returns the message.
func (e *Error) Error() string { return e.Message }

// Unwrap returns the cause, or nil.
func (e *Error) Unwrap() error { return e.cause }

// An ExitError is the cause when a script calls os.exit. See [Options.OnExit].
type ExitError struct{ Code int }

// Error names the status.
func (e *ExitError) Error() string { return fmt.Sprintf("exit status %d", e.Code) }

// A PanicError is the cause when a host's function panics.
type PanicError struct {
	Value any    // what was passed to panic
	Stack string // Go's stack at that moment, which scripts never see
}

// Error describes the panic.
func (e *PanicError) Error() string { return fmt.Sprintf("panic in Go function: %v", e.Value) }

// Unwrap returns the panic's value if that is an error.
func (e *PanicError) Unwrap() error {
	err, _ := e.Value.(error)
	return err
}

// failures follows an error from where it is raised to the call that returns it.
type failures struct {
	// caught is what the message handler made of the latest error.
	caught *Error
	// raised is the latest Go error that became a Lua one. Scripts expect
	// strings, so the two are matched again by their text, which survives
	// pcall and a second error().
	raised     error
	raisedText string
}

// raise returns the Lua error for a Go one.
func (s *State) raise(err error, message string) gcrt.Value {
	s.raised, s.raisedText = err, message
	return s.m.NewString(message).Value()
}

// raiseFromHost is raise for the error of a Func. One that came from this
// state's own script goes on with its value unchanged.
func (s *State) raiseFromHost(err error) gcrt.Value {
	if e, ok := err.(*Error); ok && e != nil && !e.Value.IsNil() {
		if v, foreign := s.lower(e.Value); foreign == nil {
			s.raised, s.raisedText = e.cause, e.Message
			return v
		}
	}
	return s.raise(err, s.m.Where(1)+err.Error())
}

func (s *State) errorOfPanic(cause any) gcrt.Value {
	s.busy, s.activeCall = true, 0
	err := &PanicError{cause, string(debug.Stack())}
	return s.raise(err, s.m.Where(1)+err.Error())
}

// handleError is the message handler of every call from Go.
func (s *State) handleError(m *interp.Machine) int {
	m.SetSize(1)
	v := m.Arg(1)
	err := s.scriptError(v)
	s.locate(err, m.Thread(), 1)
	s.caught = err
	return m.Return(v)
}

// scriptError describes an error value that is rooted. It may call __tostring.
func (s *State) scriptError(v gcrt.Value) *Error {
	m := s.m
	err := &Error{Value: s.lift(v)}
	if v.Tag == gcrt.TagString {
		err.Message = err.Value.String()
	} else if v.IsNumber() {
		err.Message = string(m.AppendNumber(nil, v))
	} else {
		err.Message = "(error object is a " + v.Tag.TypeName() + " value)"
		if toString := m.Meta(v, gcrt.EventToString); !toString.IsNil() && m.Depth < interp.MaxDepth {
			m.Push(toString)
			m.Push(v)
			status := m.PCall(1, 1, gcrt.Nil)
			if text := m.Pop(); status == interp.OK && text.Tag == gcrt.TagString {
				err.Message = strings.Clone(text.Str().View())
			}
		}
	}
	if s.raised != nil && strings.HasSuffix(err.Message, s.raisedText) {
		err.cause = s.raised
	} else if err.Message == ErrMemory.Error() {
		err.cause = ErrMemory
	}
	return err
}

// locate fills in where thread t is, from a level of its stack.
func (s *State) locate(err *Error, t *gcrt.Thread, level int) {
	err.Traceback = stdlib.Traceback(s.m, t, level)
	for f, ok := s.m.Frame(t, level); ok; f, ok = f.Caller() {
		if f.Function != nil {
			err.Source, err.Line = s.m.Dialect.ShortSource(f.Function.Source.ChunkName()), max(f.Line(), 0)
			return
		}
	}
}

// failure returns the error of a protected call that left v on the stack.
func (s *State) failure(status interp.Status, v gcrt.Value) error {
	caught := s.caught
	s.caught = nil
	switch {
	case s.halted != nil:
		return s.halted
	case status == interp.OutOfMemory:
		return s.memoryError()
	case caught != nil && caught.Value.is(s.normalizeNumber(v)):
		return caught
	case caught != nil && caught.Value.IsNil() && s.m.Rules.NilErrorIsText && String("<no error object>").is(v):
		return caught // the text took the place of nil after the handler
	}
	return s.scriptError(v) // the handler itself failed
}

// is reports whether v is the host's form of raw.
func (v Value) is(raw gcrt.Value) bool {
	if v.tag == gcrt.TagString && raw.Tag == gcrt.TagString {
		return v.text() == raw.Str().View()
	}
	return v.tag == raw.Tag && (v.bits == raw.Bits || !v.tag.HasPayload())
}

func (s *State) memoryError() *Error {
	return &Error{Message: ErrMemory.Error(), Value: String(ErrMemory.Error()), cause: ErrMemory}
}
