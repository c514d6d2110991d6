local cjson = require "cjson"

local rows = {}
for i = 1, 300 do rows[i] = {id = i, name = "n" .. i, pos = {i + 0.5, -i}, on = i % 2 == 0, none = cjson.null} end
local sum = 0
for _ = 1, 20 do
  for _, row in ipairs(cjson.decode(cjson.encode(rows))) do
    sum = sum + row.id + #row.name + row.pos[1] + (row.on and 1 or 0) + (row.none == cjson.null and 1 or 0)
  end
end
print(sum, cjson.encode{1, "two\n", {three = 3}}, cjson.decode [["\u20ac"]])
print(cjson.null, pcall(cjson.decode, "[1,"))
print(pcall(cjson.encode, {print}))
print(require("cjson.safe").decode("{"))
