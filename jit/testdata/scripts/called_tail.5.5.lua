-- A tail call from a __call metamethod leaves no level of its own.
local function blame(n)
  if n % 100 == 0 then print(debug.getinfo(2, "S").what, debug.getinfo(2, "l").currentline) end
  return n
end
local object = setmetatable({}, {__call = function(_, n) return blame(n) end})
for i = 1, 300 do object(i) end

local events = {}
debug.sethook(function(event) events[#events + 1] = event end, "r")
object(1)
debug.sethook()
print(table.concat(events, " "))
