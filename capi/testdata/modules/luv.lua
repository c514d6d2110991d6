local uv = require "luv"

local timer, ticks = uv.new_timer(), 0
timer:start(0, 1, function()
  ticks = ticks + 1
  if ticks == 3 then timer:close() end
end)
-- Callbacks run on the main thread, while the loop runs in a coroutine.
coroutine.wrap(function() uv.run() end)()
print(ticks)

local pipe, output, process = uv.new_pipe(), "", nil
process = uv.spawn("sh", {args = {"-c", "echo child; exit 3"}, stdio = {nil, pipe}}, function(status)
  print("exited", status)
  process:close()
end)
pipe:read_start(function(_, data) if data then output = output .. data else pipe:close() end end)
uv.run()
print(output)

-- These run in states of their own, on other threads.
local work = uv.new_work(function(n) local sum = 0 for i = 1, n do sum = sum + i end return sum end, print)
work:queue(10000)
uv.run()
local async
async = uv.new_async(function(...) print(...) async:close() end)
local thread = uv.new_thread(function(to, text) to:send(text:upper(), _VERSION) end, async, "from a thread")
uv.run()
thread:join()
