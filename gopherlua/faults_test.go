package lua

import (
	"testing"

	"github.com/luajitgo/luajitgo/test/faults"
)

// hostScenario passes each kind of object both ways, and resumes a thread.
func hostScenario(L *LState, p *faults.Probe) (string, error) {
	L.SetContext(p.Context)
	defer L.RemoveContext()
	tick := func(L *LState) int {
		if err := p.Callback(); err != nil {
			L.RaiseError("%v", err)
		}
		return 0
	}
	var result string
	err := L.GPCall(func(L *LState) int {
		L.Register("tick", tick)
		L.Register("box", func(L *LState) int {
			ud, meta := L.NewUserData(), L.NewTable()
			meta.RawSetString("__index", L.CheckTable(1))
			ud.Metatable = meta
			L.Push(ud)
			return tick(L) + 1
		})
		L.Register("through", func(L *LState) int {
			L.Call(L.GetTop()-1, MultRet)
			return L.GetTop()
		})
		chunk, err := L.LoadString(`
			local boxes = {}
			for i = 1, 3 do boxes[i] = through(box, {name = "n" .. i}) end
			pcall(through, error, {})
			for _, b in ipairs(boxes) do tick() coroutine.yield(b.name, b) end`)
		if err != nil {
			panic(err)
		}
		th, cancel := L.NewThread()
		defer cancel()
		for {
			state, err, values := L.Resume(th, chunk)
			if err != nil {
				panic(err)
			}
			if state == ResumeOK {
				return 0
			}
			result += values[0].String() + L.GetField(values[1], "name").String()
		}
	}, LNil)
	return result, err
}

func TestEveryFault(t *testing.T) {
	faults.Search(t, "n1n1n2n2n3n3", func() faults.Subject {
		L := NewState()
		return faults.Subject{
			Host: &L.w.State,
			Run: func(p *faults.Probe) (string, error) {
				defer L.SetTop(0)
				return hostScenario(L, p)
			},
			Close: func() error {
				L.Close()
				L.w.State.Close() // which Go's collector would do in its time
				return nil
			},
		}
	})
}
