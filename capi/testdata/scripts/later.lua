-- versions: 5.4 5.5
local probe = require "probe"

local function drive(f, ...)
  local co = coroutine.create(f)
  local function show(...)
    print(...)
    if coroutine.status(co) == "suspended" then return show(coroutine.resume(co, "resumed")) end
  end
  show(coroutine.resume(co, ...))
end

local function closable(name, action)
  return setmetatable({}, {__close = function(_, cause) print("close", name, cause) if action then action(name) end end})
end

print("continuations")
print(probe.callk(math.max, 1, 2))
drive(probe.callk, math.max, 1, 2)
drive(probe.callk, coroutine.yield, 1)
drive(probe.yieldk, "kept", "yielded")
drive(probe.callk, probe.callk, probe.pcallk, nil, probe.yieldk, "kept")
drive(probe.pcallk, nil, error, "at once")
drive(function() return select(2, probe.pcallk(string.upper, function() coroutine.yield() error("later", 0) end)) end)
drive(probe.pcallk, nil, function() local _ <close> = closable("unwinding", coroutine.yield) error("first", 0) end)
drive(function() return pcall(probe.callk, function() coroutine.yield() error("through", 0) end) end)
drive(probe.call, probe.callk, coroutine.yield)
drive(probe.callk, function() return coroutine.isyieldable(), probe.call(coroutine.isyieldable) end)
drive(probe.callk, drive, probe.callk, coroutine.yield, "inner")
local sum = 0
for i in coroutine.wrap(function() for i = 1, 300 do probe.callk(coroutine.yield, i) probe.yieldk(0, i) end end) do
  sum = sum + i
end
print(sum)

print("slots to close")
for _, how in ipairs{"return", "settop", "closeslot", "error"} do
  print(pcall(probe.closing, how, closable("a"), closable("b"), function() end))
end
print(pcall(probe.closing, "return", closable("a"), closable("b", error), function() end))
print(pcall(probe.closing, "return", false, {}, function() end))
drive(probe.closing, "return", closable("a", coroutine.yield), closable("b", coroutine.yield), function() end)

print("threads")
local co = coroutine.create(function() local _ <close> = closable("pending") probe.callk(coroutine.yield) end)
coroutine.resume(co)
print(probe.traceback(co))
print(probe.closethread(co))
print(probe.resume(co, function() local _ <close> = closable("failed") error("cause", 0) end))
print(coroutine.close(co))
local main = coroutine.running()
probe.extraspace(main, 77)
co = coroutine.create(print)
print(probe.extraspace(co), probe.extraspace(co, 5), probe.extraspace(main))
print(debug.getregistry()[2] == _G, debug.getregistry()[_VERSION == "Lua 5.4" and 1 or 3] == main)
debug.getregistry()[2] = {marker = "other globals"}
print(load("return marker")(), probe.reload(function() return marker end)())
debug.getregistry()[2] = _G

print("the rest")
print(probe.tolstring(setmetatable({}, {__tostring = function() return "0x10" end})))
print(probe.tolstring(1e100), probe.tolstring(nil))
local a, b = 1, 2
local function first() return a end
print(probe.join(first, function() return b end), first())
print(probe.warned(function() warn("one ", "two") end))
print(probe.results())
local file = io.tmpfile()
print(probe.closefile(file), io.type(file), probe.closefile(file))
