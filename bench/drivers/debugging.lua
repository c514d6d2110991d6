-- Hooks, errors and the debug library, as sandboxes, test runners, coverage tools and
-- debuggers use them. It runs as idioms.lua does.
local idioms = {}

local function fib(n)
  if n < 2 then return n end
  return fib(n - 1) + fib(n - 2)
end

local Point = {}
Point.__index = Point
function Point.new(x, y) return setmetatable({x = x, y = y}, Point) end
function Point:plus(other) return Point.new(self.x + other.x, self.y + other.y) end

-- work is a little of everything: methods, tables, strings and library calls.
local function work(n)
  local p, words, size = Point.new(0, 0), {}, 0
  for i = 1, n do
    p = p:plus(Point.new(i % 3, 1))
    words[i % 16 + 1] = "w" .. i % 50
    for _, word in ipairs({"a", words[1] or ""}) do size = size + #word end
    if type(p.x) == "number" then size = size + math.floor(p.x / 1000) % 2 end
  end
  return p.x + size
end

local function hooked(hook, mask, count, f, ...)
  debug.sethook(hook, mask, count)
  local result = f(...)
  debug.sethook()
  return result
end

local function nothing() end

idioms["count-every-1"] = function(k) return hooked(nothing, "", 1, work, 20000 * k) end
idioms["count-every-10"] = function(k) return hooked(nothing, "", 10, work, 100000 * k) end
idioms["count-every-100"] = function(k) return hooked(nothing, "", 100, work, 100000 * k) end
idioms["count-every-1000"] = function(k) return hooked(nothing, "", 1000, work, 100000 * k) end

idioms["count-recursion"] = function(k)
  local n = 0
  for _ = 1, k do n = n + hooked(nothing, "", 1000, fib, 29) end
  return n
end

idioms["watchdog-per-call"] = function(k)
  local n = 0
  for _ = 1, 30000 * k do n = n + hooked(error, "", 1e6, work, 3) end
  return n
end

idioms["watchdog-coroutine"] = function(k)
  local co = coroutine.create(function()
    while true do coroutine.yield(work(2)) end
  end)
  debug.sethook(co, nothing, "", 1000)
  local n = 0
  for _ = 1, 50000 * k do n = n + select(2, coroutine.resume(co)) end
  return n
end

idioms["coverage"] = function(k)
  local files = {}
  return hooked(function(_, line)
    local name = debug.getinfo(2, "S").source
    local hits = files[name] or {}
    files[name], hits[line] = hits, (hits[line] or 0) + 1
  end, "l", 0, work, 20000 * k)
end

idioms["lines"] = function(k)
  local n = 0
  return hooked(function() n = n + 1 end, "l", 0, work, 60000 * k)
end

idioms["calls"] = function(k)
  local depth = 0
  return hooked(function(event) depth = depth + (event == "return" and -1 or 1) end, "cr", 0, work, 40000 * k)
end

idioms["call-profiler"] = function(k)
  local calls, names = {}, {}
  return hooked(function()
    local f = debug.getinfo(2, "f").func
    calls[f] = (calls[f] or 0) + 1
    names[f] = names[f] or debug.getinfo(2, "Sn")
  end, "c", 0, work, 30000 * k)
end

idioms["debugger"] = function(k)
  local breakpoints, seen = {[20] = true}, 0
  return hooked(function(event, line)
    if event == "line" and breakpoints[line] and debug.getinfo(2, "nSl").currentline == line then
      for i = 1, math.huge do
        if not debug.getlocal(2, i) then break end
        seen = seen + 1
      end
    end
  end, "crl", 0, work, 20000 * k)
end

-- failing returns an idiom that counts the calls of f that fail.
local function failing(f)
  return function(k)
    local failed, t = 0, {}
    for _ = 1, 200000 * k do
      if not pcall(f, t) then failed = failed + 1 end
    end
    return failed
  end
end

local function index(t) return t.a.b end

idioms["error-index"] = failing(index)
idioms["error-store"] = failing(function(t) t.a.b = 1 end)
idioms["error-arithmetic"] = failing(function(t) return t.a + 1 end)
idioms["error-call"] = failing(function(t) t:missing() end)
idioms["error-compare"] = failing(function(t) return t.a < 1 end)
idioms["error-concat"] = failing(function(t) return "a" .. t.a end)
idioms["error-length"] = failing(function(t) return #t.a end)
idioms["error-loop"] = failing(function(t) for _ = 1, t.a do print() end end)
idioms["error-key"] = failing(function(t) t[t.a] = 1 end)
idioms["error-divide"] = failing(function(t) return 1 % #t end)
idioms["error-argument"] = failing(function(t) return (string.rep(t.a, 2)) end)
idioms["error-message"] = failing(function() error("no") end)
idioms["error-object"] = failing(function(t) error(t) end)
idioms["error-assert"] = failing(function(t) assert(t.a, "no") end)
idioms["error-callback"] = failing(function(t) table.sort({t, t}, index) end)

idioms["error-handled"] = function(k)
  local n = 0
  for _ = 1, 200000 * k do n = n + select(2, xpcall(index, function() return 1 end, {})) end
  return n
end

idioms["error-in-coroutine"] = function(k)
  local n = 0
  for _ = 1, 100000 * k do
    if not coroutine.resume(coroutine.create(index), {}) then n = n + 1 end
  end
  return n
end

idioms["stack-overflow"] = function(k)
  local function down() return 1 + down() end
  local n = 0
  for _ = 1, 5 * k do n = n + (pcall(down) and 0 or 1) end
  return n
end

idioms["deep-traceback"] = function(k)
  local function down(depth)
    if depth == 0 then return debug.traceback():find("...", 1, true) and 1 or 0 end
    return (down(depth - 1))
  end
  local n = 0
  for _ = 1, 600 * k do n = n + down(500) end
  return n
end

idioms["log-position"] = function(k)
  local function position()
    local info = debug.getinfo(2, "Sl")
    return info.currentline + #info.what
  end
  local n = 0
  for _ = 1, 300000 * k do n = n + position() end
  return n
end

if not arg[1] then
  local names = {}
  for name in pairs(idioms) do names[#names + 1] = name end
  table.sort(names)
  print(table.concat(names, "\n"))
else
  print(idioms[arg[1]](tonumber(arg[2]) or 1))
end
