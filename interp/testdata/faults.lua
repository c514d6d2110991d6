-- An instruction's error names its operand, runs the handler where it happened,
-- and closes variables on its way.
local upvalue = nil
local t = {a = {}}
local faults = {
  function() return t.b.c end,
  function() return upvalue.x end,
  function() t.a.b.c = 1 end,
  function() t[nil] = 1 end,
  function() t[0 / 0] = 1 end,
  function() local s = {} return 1 + s end,
  function() return -t.b end,
  function() local f = 1.5 return f | 1 end,
  function() return 1 % #t end,
  function() return #missing end,
  function() return "a" .. 1 .. t .. "b" .. "c" end,
  function() return t < 1 end,
  function() return t <= t.a end,
  function() t:absent() end,
  function() return t.absent() end,
  function() for _ = 1, t do end end,
  function() for _ = 1, 2, 0 do end end,
  function() for _ = t, 2.0 do end end,
  function() for _ in t.b do end end,
  function() return setmetatable({}, {__index = 1}).x end,
  function() return ("x"):rep(t) end,
}
for _, fault in ipairs(faults) do
  local closed
  local _, message = xpcall(function()
    local _ <close> = setmetatable({}, {__close = function(_, cause) closed = cause end})
    fault()
  end, function(message) return message .. " @" .. debug.getinfo(2, "l").currentline end)
  local _, again = coroutine.resume(coroutine.create(fault))
  local _, sorted = pcall(table.sort, {1, 2}, fault)
  print(message:match("^[^:]*:(.*)"), closed == message, message:sub(1, #again) == again, sorted == again)
end
