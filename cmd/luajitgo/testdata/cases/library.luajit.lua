-- Where LuaJIT's libraries and messages differ from those of Lua 5.1.
local function reason(...) return (select(2, pcall(...))) end

print(math.random(), math.random(100))
for _, seed in ipairs{42, -1.5, 2^53} do
  math.randomseed(seed)
  local sum = 0
  for i = 1, 300 do
    sum = sum + math.random() + math.random(i) + math.random(-i, 7) + math.random(i / 4) + math.random(9, i % 20)
  end
  print(("%.17g"):format(sum))
end
print(math.log(8, 2), ("%.17g"):format(math.log(1000, 10)), ("%.17g"):format(math.deg(1.1)))
local nan, last = 0 / 0
for _ = 1, 300 do last = ("%f %5g %s "):format(nan, -nan, -nan) .. math.max(0.5, nan) .. math.min(nan, 0.5) end
print(last, nan, -nan)
io.write(nan, -nan, "\n")
print(tonumber"0b101", "-0b11" + 0, tonumber"1\0", tonumber("-ff", 16), tonumber("- 1", 16), tonumber"1LL")

local named = setmetatable({}, {__tostring = function() return "named" end})
print(("%s %q %5s %s %a %F %p"):format(named, named, nil, true, 1, 1 / 0, nil))
print(("%q"):format("\r\0001\n\200") == '"\\13\\0001\\\n\200"')
print(reason(string.format, "%y"), reason(string.format, "%d"))
print(reason(assert, false, named), reason(xpcall, print, 1))
print(loadstring == load or loadstring(function() end) ~= nil, load("return 1", "x", "b"))
print(#string.dump(reason, "s") < #string.dump(reason, "d"), collectgarbage"isrunning")
print(coroutine.isyieldable(), coroutine.wrap(coroutine.isyieldable)())
print(package.searchpath("a", "?.x;?.y"))
print(jit.version_num, jit.version:match"^LuaJIT 2%.1%.%d+$" ~= nil, require"jit" == jit, require"jit.opt" == jit.opt)

local function varargs(a, ...) return debug.getlocal(1, -1) end
local info = debug.getinfo(varargs, "u")
print(info.nparams, info.isvararg, debug.getlocal(varargs, 1), varargs(1, 2))
local x, y = 1, 2
local function getX() return x end
local function getY() return y end
debug.upvaluejoin(getX, 1, getY, 1)
print(getX(), debug.upvalueid(getX, 1) == debug.upvalueid(getY, 1), reason(debug.upvalueid, getX, 2))
local function describe() local i = debug.getinfo(1, "n") return i.namewhat .. " " .. i.name end
local object = setmetatable({}, {__index = describe, __add = describe})
print(object.x, object + 1)

-- A tail call leaves no level, even when it calls a library function.
local function inner() error("deep", 2) end
local function middle() return inner() end
local function fail() return error("here") end
print(reason(function()
  middle()
end), reason(function()
  fail()
end))
print(reason(function() local t = {} t[1].x = 1 end), reason(function() coroutine.yield() end))
print(reason(loadstring("error'x' -- " .. ("long "):rep(20))))
