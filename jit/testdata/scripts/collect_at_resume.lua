-- A side trace can start at the test of a metamethod's result, and collect before
-- its first instruction. The frame that holds that result must survive.
local meta = {}
meta.__eq = function(a) return a.answer end
meta.__lt = meta.__eq
local a, b = setmetatable({}, meta), setmetatable({}, meta)
local answers, kept, yes = { true, 1, "yes", 1.5, meta, false, nil }, {}, 0
for i = 1, 200000 do
  a.answer = answers[i % 7 + 1]
  string.upper("leaves the top of the stack low")
  kept[1] = { i, i, i, i, i, i }
  if a == b then kept[2], yes = { i }, yes + 1 else kept[2] = { -i } end
  if a < b then kept[3], yes = { i }, yes + 1 else kept[3] = { -i } end
end
print(yes, kept[2][1], kept[3][1])
