-- The source of the chunks beside it, which commit 24897d4 dumped. It suits every dialect.
local out, unpack = {}, table.unpack or unpack
local function put(...)
  for i = 1, select("#", ...) do out[#out + 1] = tostring((select(i, ...))) end
end

put(nil, true, false, 7, -70000, 4503599627370496, 0.5, 1e100, "short", ("a string too long to be interned, by some way"):upper())
local a, b = 17, 5
put(a + b, a - 1, 2 * b, a / 2, a % b, b ^ 2, -a, not a, #"abc", a .. b .. "x")
put(a < b, a <= 17, a > 0.5, a >= b, a == b, a ~= "17", a and b, nil or b)

local sum = 0
for i = 1, 300 do sum = sum + i end
for i = 10, 1, -3 do sum = sum + i end
for x = 0.5, 2 do sum = sum + 2 * x end
for i, v in ipairs { 10, 20, 30 } do sum = sum + i * v end
while true do
  sum = sum + 1
  if sum % 7 == 0 then break end
end
repeat local last = sum % 2 == 0 sum = sum + 1 until last
put(sum)

local counters = {}
for i = 1, 3 do
  local n = i
  counters[i] = function(...) n = n + select("#", ...) return n, ... end
end
put(counters[2]("x", "y"))
put(counters[2](unpack({ 1, 2, 3 })))

local Class = setmetatable({ name = "class", [2.5] = "key" }, { __call = function(self, v) return setmetatable({ v = v }, self) end })
Class.__index, Class.__add = Class, function(x, y) return Class(x.v + y.v) end
function Class:get() return self.v, self.name, self[2.5] end
GLOBAL = Class(1) + Class(2)
put(GLOBAL:get())

local function countdown(n) if n == 0 then return "done" end return countdown(n - 1) end
put(countdown(1000), coroutine.wrap(function(x) return coroutine.yield(x + 1) end)(1))
put((select(2, pcall(function() local missing = GLOBAL.missing return missing.field end))))
return table.concat(out, " ")
