-- Scenes in which a frame can stall. `pauses.lua` lists the names; `pauses.lua NAME` prints the median,
-- 99.9th-percentile and worst frame in milliseconds of processor time. It also runs on LuaJIT.
-- luacheck: ignore 241
local scenes = {}

-- Each scene builds its world and returns the work of one frame.
scenes["weak-keys"] = function()
  local live, notes = {}, setmetatable({}, {__mode = "k"})
  for i = 1, 300000 do
    live[i] = {}
    notes[live[i]] = {i}
  end
  return function(frame)
    for i = 1, 500 do
      local j, object = (frame * 500 + i * 487) % #live + 1, {}
      live[j], notes[object] = object, {frame}
    end
  end
end

scenes["growing-map"] = function()
  local seen = {}
  return function(frame)
    for i = 1, 500 do seen["cell " .. frame .. ":" .. i] = i end
  end
end

scenes["finalized-handles"] = function()
  local live, closed = {}, 0
  local class = {__gc = function() closed = closed + 1 end}
  local proxy = newproxy and newproxy(true)
  if proxy then getmetatable(proxy).__gc = class.__gc end
  local function open() return proxy and newproxy(proxy) or setmetatable({}, class) end
  for i = 1, 300000 do live[i] = open() end
  return function(frame)
    for i = 1, 500 do live[(frame * 500 + i * 487) % #live + 1] = open() end
  end
end

scenes["growing-world"] = function()
  local world = {}
  return function(frame)
    for i = 1, 1000 do world[#world + 1] = {x = i + 0.5, born = frame} end
  end
end

scenes["replaced-strings"] = function()
  local names = {}
  for i = 1, 500000 do names[i] = "name " .. i end
  return function(frame)
    for i = 1, 500 do names[(frame * 500 + i * 487) % #names + 1] = "name " .. frame .. ":" .. i end
  end
end

-- The cache is an array, or has the keys that key returns.
local function weak_values(key)
  local live, cache = {}, setmetatable({}, {__mode = "v"})
  local function open(id, slot)
    live[slot] = {id}
    cache[key and key(id) or slot] = live[slot]
  end
  for i = 1, 300000 do open(i, i) end
  return function(frame)
    for i = 1, 500 do
      local slot = (frame * 500 + i * 487) % #live + 1
      if i % 2 == 0 then
        open(300000 + frame * 500 + i, slot)
      else
        live[slot] = {cache[key and key(slot) or slot] ~= nil}
      end
    end
  end
end
scenes["weak-values"] = weak_values
scenes["weak-values-by-name"] = function() return weak_values(function(id) return "asset " .. id end) end

scenes["sleeping-coroutines"] = function()
  local sleepers = {}
  local function sleep()
    local state = {}
    local function wake(now) state = {now} end
    while state do wake(coroutine.yield()) end
  end
  local function spawn(slot)
    sleepers[slot] = coroutine.wrap(sleep)
    sleepers[slot]()
  end
  for i = 1, 100000 do spawn(i) end
  return function(frame)
    for i = 1, 500 do
      local slot = (frame * 500 + i * 487) % #sleepers + 1
      if i % 10 == 0 then spawn(slot) else sleepers[slot](frame) end
    end
  end
end

scenes["set-of-objects"] = function()
  local live, members = {}, {}
  for i = 1, 500000 do
    live[i] = {}
    members[live[i]] = true
  end
  return function(frame)
    for i = 1, 500 do
      local j, object = (frame * 500 + i * 487) % #live + 1, {}
      members[live[j]], live[j], members[object] = nil, object, true
    end
  end
end

scenes["rising-ids"] = function()
  local entities, last = {}, 300000
  for id = 1, last do entities[id] = {id} end
  return function()
    for _ = 1, 500 do
      last = last + 1
      entities[last], entities[last - 300000] = {last}, nil
    end
  end
end

scenes["ephemeron-chains"] = function()
  local heads, after = {}, setmetatable({}, {__mode = "k"})
  local function chain(slot)
    local link = {}
    heads[slot] = link
    for _ = 1, 100 do
      after[link] = {}
      link = after[link]
    end
  end
  for i = 1, 2000 do chain(i) end
  return function(frame)
    for i = 1, 3 do chain((frame * 3 + i * 487) % #heads + 1) end
  end
end

scenes["weak-references"] = function()
  local live, refs, weak = {}, {}, {__mode = "v"}
  for i = 1, 200000 do
    live[i] = {}
    refs[i] = setmetatable({live[i]}, weak)
  end
  return function(frame)
    for i = 1, 500 do
      local j = (frame * 500 + i * 487) % #live + 1
      live[j] = {}
      if i % 2 == 0 then refs[j] = setmetatable({live[j]}, weak) end
    end
  end
end

scenes["dropped-levels"] = function()
  local level, row = {}, ("#"):rep(20000)
  return function(frame)
    if frame % 1000 == 0 then level = {} end
    for _ = 1, 1000 do level[#level + 1] = {x = frame} end
    level[#level + 1] = row .. frame
  end
end

scenes["relinked-objects"] = function()
  local nodes = {}
  for i = 1, 1000000 do nodes[i] = {target = false} end
  return function(frame)
    for i = 1, 2000 do nodes[(frame * 2000 + i * 487) % #nodes + 1].target = i % 10 == 0 and {} or nodes[i] end
  end
end

local FRAMES = 4000
if not arg[1] then
  local names = {}
  for name in pairs(scenes) do names[#names + 1] = name end
  table.sort(names)
  print(table.concat(names, "\n"))
  return
end
local step, times = scenes[arg[1]](), {}
for frame = 1, FRAMES do
  local start = os.clock()
  step(frame)
  times[frame] = (os.clock() - start) * 1000
end
table.sort(times)
print(("%.2f\t%.2f\t%.2f"):format(times[FRAMES / 2], times[FRAMES - FRAMES / 1000], times[FRAMES]))
