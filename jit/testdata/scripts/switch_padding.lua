-- A switch that was compiled for a thread that wants many results stays within
-- the small stack of one that wants none.
local names = {}
for i = 1, 180 do names[i] = "a" .. i end
names = table.concat(names, ",")

local function drive(list)
  for i = 1, #list do list[i]() end
end
local function intact(strings)
  local n = 0
  for _, s in ipairs(strings) do n = n + select(2, s:gsub("x", "x")) end
  return n
end

local wide, list = coroutine.wrap(load("while true do local " .. names .. " = coroutine.yield() end")), {}
for i = 1, 400 do list[i] = wide end
drive(list)
local narrow, neighbours = {}, {}
for i = 1, 50 do
  narrow[i] = coroutine.wrap(function() while true do coroutine.yield() end end)
  narrow[i]()
  neighbours[i] = ("x"):rep(200)
end
drive(narrow)
print(intact(neighbours))

-- The same for a yield to a resumer.
local count = 0
local source = coroutine.wrap(function() while true do count = count + 1 coroutine.yield() end end)
load("local source = ... for _ = 1, 400 do local " .. names .. " = source() end")(source)
for i = 1, 50 do
  narrow[i] = coroutine.wrap(function() source() end)
  neighbours[i] = ("x"):rep(200)
end
drive(narrow)
print(intact(neighbours), count)
