package luajitgo_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/luajitgo/luajitgo"
)

func TestAccessWithMetamethods(t *testing.T) {
	s, ctx := open(t, luajitgo.Options{}), t.Context()
	proxy := s.run(`log = {} return setmetatable({}, {
		__index = function(_, k) while k == "spin" do end return k .. "!" end, __newindex = log, __len = function() return log.n end})`)
	check(s.SetIndex(ctx, proxy, "n", 3))
	if v, n := must(s.Index(ctx, proxy, "k")), must(s.Len(ctx, proxy)); v.String() != "k!" || n != 3 || !proxy.Table().Get("n").IsNil() {
		t.Errorf("got %v and %d", v, n)
	}
	u := &unit{}
	check(s.SetIndex(ctx, must(s.ValueOf(u)), "At", point{1, 2}))
	if u.At.Y != 2 || must(s.Index(ctx, luajitgo.String(""), "rep")).Function() == nil || must(s.Len(ctx, luajitgo.String("ab"))) != 2 {
		t.Error("a bound value or a string was mishandled")
	}
	check(s.SetIndex(ctx, proxy, "n", "three"))
	_, badLength := s.Len(ctx, proxy)
	_, badObject := s.Index(ctx, luajitgo.Int(1), "k")
	foreign := s.SetIndex(ctx, proxy, 1, must(open(t, luajitgo.Options{}).NewTable()))
	for want, err := range map[string]error{"length is not an integer": badLength, "attempt to index a number": badObject, "another State": foreign} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithTimeout(ctx, time.Millisecond)
	defer cancel()
	if _, err := s.Index(ctx, proxy, "spin"); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestBuildingASequence(t *testing.T) {
	s := open(t, luajitgo.Options{MaxMemory: 8 << 20})
	list := must(s.NewTableSize(100, 2))
	check(list.Append(1, "two", 3.5))
	check(list.Append(luajitgo.Int(4)))
	s.set("list", list)
	s.expect(`return table.concat(list, " ")`, "1 two 3.5 4")
	for _, size := range [][2]int{{1 << 30, 0}, {0, math.MaxInt}, {math.MaxInt, 0}} {
		if _, err := s.NewTableSize(size[0], size[1]); !errors.Is(err, luajitgo.ErrMemory) {
			t.Errorf("%v: got %v", size, err)
		}
	}
	if _, err := s.NewTableSize(-1, 0); err == nil || (*luajitgo.Table)(nil).Append(1) == nil {
		t.Error("a negative size or a nil table was accepted")
	}
}

func TestDumpedChunkLoadsAgain(t *testing.T) {
	for _, dialect := range []luajitgo.Dialect{luajitgo.Lua51, luajitgo.Lua54, luajitgo.Lua55} {
		s, chunk := open(t, luajitgo.Options{Dialect: dialect}), must(luajitgo.Compile("a.lua", "\nreturn debug.getinfo(1).currentline == 2", dialect))
		for _, strip := range []bool{false, true} {
			again := must(luajitgo.Compile("a.luac", string(must(chunk.Dump(strip))), dialect))
			if hasLines := must(must(s.Load(again, nil)).Call(t.Context())).Bool(); hasLines == strip {
				t.Errorf("Lua %v, strip %v: lines %v", dialect, strip, hasLines)
			}
		}
	}
}

func TestBorrowedString(t *testing.T) {
	s := open(t, luajitgo.Options{})
	s.set("count", func(c luajitgo.Call) error {
		text := c.BorrowString(1)
		check(c.State().Collect(c.Context()))
		return c.Return(luajitgo.Int(int64(strings.Count(text, "1"))))
	})
	s.expect(`local s = "" for i = 1, 1000 do s = s .. "12" end return count(s) + count(111)`, "1003")
	s.fails(`count({})`, "string expected, got table")
}
