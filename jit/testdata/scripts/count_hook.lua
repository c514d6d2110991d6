-- A count hook comes at the same instruction in every mode, and at its rate.
local function fib(n)
  if n < 2 then return n end
  return fib(n - 1) + fib(n - 2)
end

local progress = 0
local function work(n)
  local t = {}
  for i = 1, n do
    progress = i
    t[i % 8 + 1] = i % 3 == 0 and tostring(i) or i
    for _, v in pairs(t) do
      if v == i then pcall(fib, i % 5) end
    end
  end
end

-- The figures are those of the interpreter: the reference counts the hook's own
-- instructions too, and so is within a few percent only for long periods.
for _, period in ipairs({7, 48, 100, 1000, 10007}) do
  local calls, digest = 0, 0
  debug.sethook(function()
    calls = calls + 1
    digest = (digest * 31 + progress + debug.getinfo(2, "l").currentline) % 1000003
  end, "", period)
  work(1500)
  fib(15)
  debug.sethook()
  print(period, calls, digest)
end

-- An empty loop has one instruction.
local calls = 0
debug.sethook(function() calls = calls + 1 end, "", 1000)
for _ = 1, 500000 do end
debug.sethook()
print(calls)

-- A watchdog stops a compiled loop, each time that it is set.
for _ = 1, 3 do
  local n = 0
  debug.sethook(function() error("too long", 0) end, "", 30000)
  local ok, message = pcall(function() while true do n = n + 1 end end)
  debug.sethook()
  print(ok, message, n)
end

-- Each coroutine has a count of its own.
local counts, threads = {0, 0, 0}, {}
for i = 1, 3 do
  threads[i] = coroutine.create(function()
    while true do coroutine.yield(fib(i + 1)) end
  end)
  if i > 1 then debug.sethook(threads[i], function() counts[i] = counts[i] + 1 end, "", 100 * i) end
end
for i = 1, 6000 do coroutine.resume(threads[i % 3 + 1]) end
print(table.unpack(counts))
