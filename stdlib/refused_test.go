package stdlib

import (
	"testing"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// A finalizer or a hook can start between a call and the constructor that takes
// its results. If the stack is refused room for it, the results must stay as
// they are, and the finalizer due.
func TestRefusedStackLeavesOpenResultsAlone(t *testing.T) {
	for name, setup := range map[string]string{
		"finalizer": `function arm() setmetatable({}, {__gc = function() ran = true end}) end`,
		"hook":      `function arm() debug.sethook(function() ran = true end, "", 1) end`,
	} {
		t.Run(name, func(t *testing.T) {
			s := newTestState(t)
			// fill returns as many values as leave one slot of the stack free, and
			// sets a cap that refuses it more. A hook gets that room from some garbage.
			fill := func(m *interp.Machine) int {
				m.HasRoom(4096)
				m.Heap.Collect()
				m.SetSize(0)
				for m.Top < m.Limit {
					m.Push(gcrt.Int(1))
				}
				m.SetField(m.Globals, "count", gcrt.Int(int64(m.Size())))
				if name == "hook" {
					m.NewLongString(200 << 10)
				}
				m.SetLimit(m.Bytes() + 100<<10)
				if name == "finalizer" {
					m.Raise(gcrt.InterruptCollect)
				}
				return m.Size()
			}
			s.Protect(func() { s.SetField(s.Globals, "fill", s.NewFunction(fill, interp.BuiltinNone)) })
			s.mustRun(t, "=test", setup+`
				collectgarbage("stop")
				arm()
				list = {fill()}
				debug.sethook()`)
			s.SetLimit(0)
			s.mustRun(t, "=check", `collectgarbage() print(#list - count, ran)`)
			if got, want := s.output.String(), "0\ttrue\n"; got != want {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
}

// An instruction that has raised an error must not run again because there is no
// room to call the message handler.
func TestRefusedHandlerDoesNotRepeatTheInstruction(t *testing.T) {
	s := newTestState(t)
	calls := 0
	// squeeze ends the stack with its caller's frame, and caps it there.
	squeeze := func(m *interp.Machine) int {
		if calls++; calls > 1 { // collecting again would allow retries without end
			return m.Return(m.Arg(1))
		}
		thread := m.Thread()
		caller, _ := m.Frame(thread, 1)
		m.ResizeStack(thread, int(caller.Base()-thread.Stack)/gcrt.ValueSize+int(caller.Function.Source.MaxStack))
		m.Base, m.Top, m.Limit = thread.Base, thread.Top, thread.Limit
		m.Heap.Collect()
		m.SetLimit(m.Bytes() + 200<<10)
		return m.Return(m.Arg(1))
	}
	s.Protect(func() { s.SetField(s.Globals, "squeeze", s.NewFunction(squeeze, interp.BuiltinNone)) })
	s.mustRun(t, "=test", `
		local object = setmetatable({}, {__concat = squeeze})
		local function dive(n)
			do local a, b, c, d, e, f, g, h, i, j, k, l end
			if n == 0 then return nil .. "a" .. object end
			return (dive(n - 1))
		end
		print(xpcall(dive, tostring, 5000))`)
	if got, want := s.output.String(), "false\tnot enough memory\n"; got != want || calls != 1 {
		t.Errorf("got %q after %d calls, want %q after one", got, calls, want)
	}
}
