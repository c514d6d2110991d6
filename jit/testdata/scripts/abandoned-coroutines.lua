-- A closure keeps its variable, and the last value assigned, when the coroutine that made it is collected.
local gone = setmetatable({}, {__mode = "k"})
local function run()
  local variable = {0}
  local n = coroutine.yield(function() return variable end, function(v) variable = v end)
  while true do
    variable = {n}
    n = coroutine.yield()
  end
end
for _, mode in ipairs{"incremental", "generational"} do
  collectgarbage(mode)
  local getters, threads = {}, {}
  for i = 1, 3000 do
    local thread = coroutine.create(run)
    local _, get, set = coroutine.resume(thread)
    getters[i], threads[i], gone[thread] = {get, set}, thread, true
    if i > 50 then
      coroutine.resume(threads[i - 50], i - 50)
      threads[i - 50] = false
    end
    if i > 100 and i % 2 == 0 then getters[i - 100][2]({100 - i}) end
    if i % 25 == 0 then collectgarbage("step", 4) end
  end
  threads = nil
  collectgarbage()
  local sum = 0
  for i = 1, 2900 do
    assert(getters[i][1]()[1] == (i % 2 == 0 and -i or i))
    sum = sum + i
  end
  print(sum, next(gone))
end
