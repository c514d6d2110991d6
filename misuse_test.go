package luajitgo_test

import (
	"context"
	"fmt"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/luajitgo/luajitgo"
)

func TestObjectTypesDoNotConvert(t *testing.T) {
	types := []reflect.Type{reflect.TypeFor[*luajitgo.Table](), reflect.TypeFor[*luajitgo.Function](), reflect.TypeFor[*luajitgo.Coroutine]()}
	for _, from := range types {
		for _, to := range types {
			if from != to && from.ConvertibleTo(to) {
				t.Errorf("%v converts to %v", from, to)
			}
		}
	}
}

func TestCopyOfATableKeepsItAlive(t *testing.T) {
	s := open(t, luajitgo.Options{})
	copied := *s.run(`return setmetatable({}, {__gc = function() finalized = true end})`).Table()
	for range 3 {
		runtime.GC()
		check(s.Collect(t.Context()))
	}
	s.expect(`return finalized`, "nil")
	if s.set("t", &copied); !s.run(`return t`).Equal(copied.Value()) {
		t.Error("the copy is another table")
	}
}

func TestCopyOfAStatePanics(t *testing.T) {
	s := open(t, luajitgo.Options{})
	copied := new(luajitgo.State)
	reflect.ValueOf(copied).Elem().Set(reflect.ValueOf(s.State).Elem()) // vet refuses the plain assignment
	check(s.Close(t.Context()))
	for i, use := range []func(){func() { copied.NewTable() }, func() { copied.Close(t.Context()) }} {
		if cause := fmt.Sprint(panicOf(use)); !strings.Contains(cause, "was copied") {
			t.Errorf("use %d: got %s", i, cause)
		}
	}
}

// A meddler is a stream that uses its own state.
type meddler struct{ use func() }

func (m *meddler) Write(p []byte) (int, error) {
	m.use()
	return len(p), nil
}

func TestStreamCannotUseItsStateDuringTheLastFlush(t *testing.T) {
	var stream meddler
	s := open(t, luajitgo.Options{Stdout: &stream})
	inner := s.run(`return function() print "inner" end`).Function()
	for i, use := range []func(){func() { inner.Call(t.Context()) }, func() { s.NewTable() }} {
		stream.use = use
		if cause := fmt.Sprint(panicOf(func() { s.run(`io.write "outer"`) })); !strings.Contains(cause, "one of its own streams") {
			t.Errorf("use %d: got %s", i, cause)
		}
	}
	stream.use = func() { s.Close(t.Context()) }
	s.run(`io.write "outer"`)
	s.expect(`return 1 + 1`, "2")
}

func TestErrorRaisedInAnotherStateLeavesBothUsable(t *testing.T) {
	outer, inner := open(t, luajitgo.Options{}), open(t, luajitgo.Options{})
	outer.set("visit", func(c luajitgo.Call) error {
		inner.set("misuse", func() { c.Int(1) })
		_, err := inner.Run(t.Context(), "inner", "misuse()")
		return c.Return(luajitgo.Bool(err != nil && strings.Contains(err.Error(), "another state")))
	})
	outer.expect(`return visit("no number")`, "true")
	for _, s := range []state{outer, inner} {
		s.expect(`return select(2, pcall(error, "x"))`, "x")
	}
}

func TestGoexitInAFuncLeavesTheStateUsable(t *testing.T) {
	scripts := map[string]string{
		"plain":     `exit()`,
		"hot loop":  `for i = 1, 300 do pcall(i == 300 and exit or type, i) end`,
		"coroutine": `coroutine.wrap(function() coroutine.wrap(exit)() end)()`,
		"sort":      `table.sort({3, 2, 1}, exit)`,
		"nested":    `through(function() through(exit) end)`,
		"handler":   `xpcall(error, exit)`,
		"closing":   `local co = coroutine.create(function() local _ <close> = setmetatable({}, {__close = exit}) coroutine.yield() end) coroutine.resume(co) coroutine.close(co)`,
		"finalizer": `setmetatable({}, {__gc = exit}) collectgarbage()`,
	}
	for name, script := range scripts {
		t.Run(name, func(t *testing.T) {
			s := open(t, luajitgo.Options{})
			s.set("exit", runtime.Goexit)
			s.set("through", func(f func() error) error { return f() })
			f := s.run(`return function()
				local _ <close> = setmetatable({}, {__close = function() closed = true end})
				` + script + ` returned = true end`).Function()
			var wg sync.WaitGroup
			wg.Go(func() { f.Call(context.Background()) })
			wg.Wait()
			got := s.run(`return ("%s %s %s"):format(closed, returned, select(2, coroutine.running()))`)
			if got.String() != "true nil true" {
				t.Errorf("closed, returned and in the main thread: %v", got)
			}
			if err := s.Close(t.Context()); err != nil {
				t.Errorf("Close: %v", err)
			}
		})
	}
}

type panickingWriter struct{}

func (panickingWriter) Write([]byte) (int, error) { panic("no log") }

func TestPanicInTheLogLeavesTheStateClosable(t *testing.T) {
	s := open(t, luajitgo.Options{JIT: luajitgo.JITOptions{Log: panickingWriter{}}})
	if s.Stats().JIT.Unavailable != nil {
		t.Skip("nothing logs without a compiler")
	}
	if cause := panicOf(func() { s.run(`for _ = 1, 1000 do end`) }); cause != "no log" {
		t.Errorf("panicked with %v", cause)
	}
	if err := s.Close(t.Context()); err != nil {
		t.Errorf("Close: %v", err)
	}
}
