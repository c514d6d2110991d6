local probe = require "probe"

print("frames")
local upvalue = 1
local function described(a, b, ...)
  for level = 0, 1 do print((probe.describe(level))) end
  print(probe.swaplocal(1, 2, "new"))
  print(b, upvalue, probe.swaplocal(1, 50, 0))
end
described(1, 2)
local function inner() local a, b = probe.describe(1), probe.describe(2) print(a, (b:match("^%a+"))) end
local function tail() return inner() end
tail()
print(probe.describe(100))
print((probe.describe(print)), select(2, probe.describe(tail)) == tail)
print((probe.describe((loadstring or load)("return 1"))))
local function reads() return upvalue end
print(probe.swapupvalue(reads, 1, "swapped"))
print(upvalue, probe.swapupvalue(reads, 2, 0))

print("hooks")
local call, ret, line, count = 1, 2, 4, 8
local log = {}
function onhook(event, at, name) log[#log + 1] = event .. ":" .. at .. ":" .. tostring(name) end
local function twice(x)
  return probe.add(x, x) + 0
end
probe.sethook(nil, "log", call + ret + line)
twice(1)
print(probe.sethook(nil, "none"))
print(table.concat(log, " "))

probe.sethook(nil, "fail", count, 1000)
print(debug.gethook())
print(coroutine.resume(coroutine.create(function() while true do end end)))
print(pcall(function() while true do end end))
print(probe.sethook(nil, "none"))
print((debug.gethook()))

local lines = {}
debug.sethook(function(_, at) lines[#lines + 1] = at end, "l")
probe.unhooked(function()
  twice(1)
end)
twice(2)
debug.sethook()
print(table.concat(lines, " "))

print("yielding hooks")
local function work(...)
  local sum = 0
  for i = 1, 300 do
    sum = sum + select("#", twice(i), ...) + #{twice(i), ...}
  end
  return sum, ...
end
-- After such a yield, Lua 5.1's reference calls the hook again, and loses count of open results.
for _, hook in ipairs(_VERSION == "Lua 5.1" and {} or {{count, 1}, {count, 7}, {count, 500}, {line, 0}}) do
  local co, yields, results = coroutine.create(work), -1
  probe.sethook(co, "yield", hook[1], hook[2])
  repeat
    results, yields = {coroutine.resume(co, "a", "b")}, yields + 1
  until coroutine.status(co) == "dead"
  print(yields > 5, (unpack or table.unpack)(results))
end
