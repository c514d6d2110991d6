package stdlib

import "testing"

func TestSetLocalReachesAGoFunctionOnlyFromItsHooks(t *testing.T) {
	s := newTestState(t)
	s.mustRun(t, "=test", `
		local seen, name = {}, "unset"
		table.sort({{3}, {1}, {2}}, function(a, b)
			name = debug.setlocal(2, 1, nil)
			collectgarbage()
			seen[#seen + 1] = select(2, debug.getlocal(2, 1))
			return a[1] < b[1]
		end)
		print(name, seen[1][1][1], seen[1][2][1], seen[1][3][1])

		local function replacing(mask, value)
			debug.sethook(function()
				local info = debug.getinfo(2, "fr")
				if info.func == string.upper then debug.setlocal(2, info.ftransfer, value) end
			end, mask)
			local result = string.upper("old")
			debug.sethook()
			return result
		end
		print(replacing("c", "argument"), replacing("r", "result"))
		print(debug.setlocal(0, 1, 0), debug.setlocal(0, 3, 0), debug.setlocal(0, 4, 0, 0))`)
	const want = "nil\t1\t2\t3\nARGUMENT\tresult\n(C temporary)\t(C temporary)\tnil\n"
	if got := s.output.String(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
