-- The events of line, call and return hooks, in order.
local events

local function hook(event, line)
  events[#events + 1] = line or event .. ":" .. tostring(debug.getinfo(2, "n").name)
end

local function trace(mask, f, ...)
  events = {}
  debug.sethook(hook, mask)
  pcall(f, ...)
  debug.sethook()
  print(table.concat(events, " "))
end

local function pair(...)
  return ...,
    select("#", ...)
end

local function countdown(n)
  if n == 0 then return type(n) end
  return countdown(n - 1)
end

local cases = {
  function()
    local n = 0
    for i = 1, 2 do n = n + i end
    while n > 1 do
      n = n - 1
    end
    repeat n = n + 1 until n > 2
    ::again::
    n = n - 1
    if n > 1 then goto again end
  end,
  function()
    for _, v in ipairs({1, 2}) do
      assert(v)
    end
    for k in
      pairs({a = 1})
    do
      pair(k)
    end
    for _ in function(_, done) return not done or nil end do end
  end,
  function()
    local a, b = pair(1,
      countdown(2))
    return a and
      b
  end,
  function()
    local t = setmetatable({}, {__index = function()
      return 1
    end, __close = function()
      events[#events + 1] = "closing"
    end})
    local _ <close> = t
    return t.x + t.y
  end,
  function()
    pcall(function()
      local t
      return t.x
    end)
    coroutine.wrap(function()
      coroutine.yield()
    end)()
  end,
}
for _, case in ipairs(cases) do
  trace("l", case)
  trace("cr", case)
  trace("crl", case)
end

-- An error in a hook goes to the code that it interrupted, and the hook stays.
local calls = 0
local function failing()
  calls = calls + 1
  if calls == 2 then error("from the hook", 0) end
end
print(pcall(function()
  debug.sethook(failing, "l")
  local n = 1
  return n
end))
debug.sethook()
print(calls)
