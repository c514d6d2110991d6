local probe = require "probe"

print("errors")
print(pcall(probe.add, 1, {}))
print(pcall(function() probe.add() end))
print(pcall(function() local t = {add = probe.add} t:add() end))
print(select("#", pcall(probe.raise, false)), probe.pcall(error, 12))
print(probe.pcall(probe.call, probe.call, function() error("deep") end))
print(probe.xpcall(function(e) return e .. " at " .. debug.getinfo(2, "S").what end, function() probe.raise("raised") end))
print(select(2, probe.xpcall(function(e) error(e) end, error)))
print(probe.pcall(nil))
local function recurse() return 1 + probe.call(recurse) end
print(select(2, pcall(recurse)):match("C stack overflow"))
local function recurseProtected() local _, e = probe.pcall(recurseProtected) return e end
print(recurseProtected():match("C stack overflow"))
print(probe.pcall(probe.object, 2^62))

print("functions")
local count = probe.counter(10)
print(count(), count(), probe.swapupvalue(count, 1, 0))
print(count(), debug.getupvalue(count, 1))
print(debug.getinfo(count, "u").nups, probe.repush(probe.add) == probe.add)
print(probe.repush(string.rep)("ab", 2), probe.calldirectly(math.max, 1, 5, 3))
print((require "probe.inner"), select(2, pcall(require, "probe.absent")):match("no module 'probe.absent'"))

print("threads")
local main, isMain = probe.self()
print(isMain, coroutine.wrap(function() return select(2, probe.self()) end)())
local co = coroutine.create(function()
  print(probe.callon(main, function(a) return a, probe.self() == main end, "on main"))
  print(probe.callon(main, error, "failed on main"))
  print(probe.yield("kept", 1, 2))
  print(pcall(probe.call, coroutine.yield))
  return "done"
end)
print(coroutine.resume(co))
print(probe.resume(co, "again"))
print((probe.resume(co)))
local empty, ready = probe.newthread(), probe.newthread("below", function(...) return coroutine.yield(...) end)
print(coroutine.status(empty), coroutine.status(ready), coroutine.resume(empty))
print(probe.callon(empty, math.max, 1, 2))
print(probe.resume(ready, 1))
print(probe.resume(ready, 2))
if _VERSION ~= "Lua 5.1" then
  print(probe.resume(ready, function() return "reused" end))
  print(probe.resume(ready, error, "failure"))
end
print(coroutine.status(ready), pcall(probe.yield))

print("values")
local finalized = 0
for _, size in ipairs{0, 1, 100, 5000, 100000} do
  local u, aligned, address = probe.object(size, {__gc = function() finalized = finalized + 1 end})
  print(aligned, tostring(u) == "userdata: " .. address)
end
collectgarbage()
collectgarbage()
print(finalized, probe.allocate(), probe.collector())
local pieces, text = probe.repeated("piece", 5000)
print(#text, text == table.concat(pieces))
local formatted, long = probe.format(("long"):rep(100))
print(formatted:gsub("[\128-\255]", string.byte), #long)

print("chunks")
local function reader(...)
  local list, i = {...}, 0
  return function() i = i + 1 return list[i] == "fail" and error("reader", 0) or list[i] end
end
print(probe.load(reader("return ", "1 +", " 2"))())
print(probe.load(reader("return ", "+")))
print(pcall(probe.load, reader("return ", "fail")))
print(probe.reload(function(a) return a * 2 end)(21))
print(probe.loadfile("no such file"))
local path = os.tmpname()
local file = assert(io.open(path, "w"))
file:write("#!comment\nreturn debug.getinfo(1, 'l').currentline")
file:close()
print(probe.loadfile(path)())
os.remove(path)
