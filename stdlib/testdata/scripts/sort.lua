math.randomseed(7)

local function filled(n, element)
  local t = {}
  for i = 1, n do t[i] = element(i) end
  return t
end

local function digest(t, field)
  local sum = 0
  for _, v in ipairs(t) do
    for _, byte in ipairs {tostring(field and v[field] or v):byte(1, -1)} do sum = sum * 31 + byte end
  end
  return sum
end

for _, element in ipairs {
  function() return math.random(-500, 500) end,
  function() return math.random() end,
  function() return "k" .. math.random(500) end,
  function(i) return i % 2 == 0 and math.random(9) or math.random(9) + 0.0 end,
  function() return ({0.0, -0.0, 1.0})[math.random(3)] end,
} do
  local t = filled(300, element)
  table.sort(t)
  show(t[1], t[#t], digest(t))
end

-- Equal elements end up where the reference puts them.
local records, comparisons = filled(300, function(i) return {id = i, rank = math.random(10)} end), 0
table.sort(records, function(a, b) comparisons = comparisons + 1; return a.rank < b.rank end)
show(comparisons, digest(records, "id"))

local ordered = {__lt = function(a, b) return a.id > b.id end}
for _, record in ipairs(records) do setmetatable(record, ordered) end
table.sort(records)
show(records[1].id, records[300].id)

-- An order function may empty the table and collect what it held.
local shrinking = filled(50, function(i) return {i} end)
show(pcall(table.sort, shrinking, function(a, b)
  for i = 1, 50 do shrinking[i] = {0} end
  collectgarbage()
  return a[1] < b[1]
end))

try [[
table.sort({1, 2, 3, 4, 5}, function() return true end)
table.sort({1, "a"})
table.sort({2, 1}, 1)
table.sort(setmetatable({}, {__len = function() return math.maxinteger end}))
]]

-- Order functions that sort need not call, and their near misses, give what a call gives.
local rank = {}
local function item(i)
  local record = i % 5 == 0 and {0, pad = 0} or {0}
  record[1], record[2], record.x, record.y = math.random(20), math.random(20), math.random(20) / 2, "k" .. math.random(20)
  rank[record] = math.random(20)
  return record
end
local items = filled(200, item)
for _, order in ipairs {
  function(a, b) return a.x < b.x end, function(a, b) return a.x > b.x end, function(a, b) return b.y < a.y end,
  function(b, a) return a[2] > b[2] end, function(a, b) return rank[a] < rank[b] end, function(a, b) return rank[b] < rank[a] end,
  function(a, b) return a[1] < b[2] end, function(a) return a.x < a.x end, function(a, b) return a.x <= b.x end,
  function(a, b) return b.x < b.x end, function(a, b) return a.x < b.y end, function(a, b) return a.z < b.z end,
  function(a, b) return not (a.x < b.x) end, function(a, b) return a > b end,
} do
  local direct, called = table.move(items, 1, #items, 1, {}), table.move(items, 1, #items, 1, {})
  local ok, message = pcall(table.sort, direct, order)
  local same = ok == pcall(table.sort, called, function(a, b) return (order(a, b)) end)
  for i = 1, #items do same = same and direct[i] == called[i] end
  show(same, message)
end

-- Inherited keys and hooks need the call.
local heirs, calls = filled(20, function(i) return i == 9 and setmetatable({}, {__index = {x = 0}}) or {x = i} end), 0
table.sort(heirs, function(a, b) return a.x < b.x end)
show(rawget(heirs[1], "x"), heirs[2].x)
debug.sethook(function() calls = calls + 1 end, "c")
table.sort(heirs, function(a, b) return a.x > b.x end)
debug.sethook()
show(calls)
