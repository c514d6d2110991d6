//go:build cgo && unix

package goside

import (
	"github.com/luajitgo/luajitgo/capi/internal/cside"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// The arguments of collectgarbage for the options of lua_gc, and for its parameters.
var (
	collectorOptions = [...]string{
		cside.GCStop: "stop", cside.GCRestart: "restart", cside.GCStep: "step", cside.GCSetPause: "setpause",
		cside.GCSetStepMul: "setstepmul", cside.GCIsRunning: "isrunning", cside.GCGenerational: "generational",
		cside.GCIncremental: "incremental", cside.GCParam: "param",
	}
	collectorParameters = [...]string{"minormul", "majorminor", "minormajor", "pause", "stepmul", "stepsize"}
)

// collect is OpCollect, for a [cside.GCOption] and its arguments. A change of mode
// answers with the option of the previous one.
func (s *state) collect(r *request) {
	m := s.m
	switch option := cside.GCOption(r.args[0]); {
	case m.Finalizing() && !m.Rules.OldCollector, option == cside.GCParam && uint64(r.args[1]) >= uint64(len(collectorParameters)):
		r.result = -1
	case option == cside.GCCollect: // these three must work when no memory is left
		m.Collect()
		m.Fits(0) // a host's allocator gets back what the heap no longer needs
	case option == cside.GCCount:
		r.result = m.Bytes() >> 10
	case option == cside.GCCountBytes:
		r.result = m.Bytes() & (1<<10 - 1)
	default:
		r.result = s.collectGarbage(option, r.args[1:])
	}
}

func (s *state) collectGarbage(option cside.GCOption, arguments []int64) int64 {
	m := s.m
	m.Push(s.roots[rootCollectGarbage])
	m.PushString(collectorOptions[option])
	for i, n := range arguments {
		if option == cside.GCParam && i == 0 {
			m.PushString(collectorParameters[n])
		} else {
			m.Push(gcrt.Int(n))
		}
	}
	status := m.PCall(1+len(arguments), 1, gcrt.Nil)
	switch v := m.Pop(); {
	case status != interp.OK:
		m.Throw(v)
	case v.IsNumber():
		return int64(v.Number())
	case v.Tag == gcrt.TagString && v.Str().View() == collectorOptions[cside.GCGenerational]:
		return int64(cside.GCGenerational)
	case v.Tag == gcrt.TagString:
		return int64(cside.GCIncremental)
	case v.Truthy():
		return 1
	}
	return 0
}
