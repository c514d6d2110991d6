-- Compiled code reads weak tables in every phase of a cycle. An object is in all of them or in none.
collectgarbage("incremental", 100, 100, 10)
local SIZE = 1500
local array, named = setmetatable({}, {__mode = "v"}), setmetatable({}, {__mode = "v"})
local notes, held, names = setmetatable({}, {__mode = "k"}), {}, {}
for i = 1, SIZE do names[i] = "n" .. i end
local closed, class = 0, {}
function class.__gc() closed = closed + 1 end

local function check(object)
  local id = object.id
  assert(array[id] == object and named[names[id]] == object and notes[object][1] == id)
end

local made = 0
for round = 1, 30000 do
  local id = round * 7 % SIZE + 1
  local object = array[id]
  if object then
    check(object)
  else
    assert(named[names[id]] == nil)
    object, made = {id = id}, made + 1
    array[id], named[names[id]], notes[object] = object, object, {id}
  end
  held[round % 200 + 1] = object
  local n = #array
  assert((n == 0 or array[n] ~= nil) and array[n + 1] == nil)
  if round % 100 == 0 then
    setmetatable({}, class)
    for _, t in ipairs{array, named} do
      for _, value in pairs(t) do check(value) end
    end
    for key in pairs(notes) do check(key) end
    for _, value in ipairs(array) do check(value) end
  end
  if round % 8 == 0 then collectgarbage("step", 2) end
end
print(made > 2 * SIZE, closed > 0)
for i in ipairs(held) do held[i] = nil end
collectgarbage()
print(next(array), next(named), next(notes))
