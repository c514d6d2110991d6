-- The source of the stored chunk of the same name. The test does not run it.
local int, float, text, no, yes, none = 7, 2.5, "text", false, true, nil
local long = "a constant that is too long to be a short string"
local t = {1, 2, n = 3, [float] = 4, ...}
local function bump(by) int = int + by end
function t:sum(...)
  local total = 0
  for _, n in ipairs {...} do total = total + n end
  return total + self.n
end
local function forward(...) return t:sum(...) end
local function pair() return text, long end
local function one() return long end
bump(1)
t[1], t[int], t.name, counter = 1e100, 123456789012, text, 1
print(t[1], t[int], t.name, t[float], counter, forward(1, 2), #one(), pair())
print(int + 1, int + 0.5, int - 0.5, int * 3, int % 3, int ^ 2, int / 4, -int, not none, text .. int)
print(int + float, int - float, int * float, int % float, int ^ int, int / float)
print(int == float, int < float, int <= float, text == "text", int == 8, int < 8, int <= 8, int > 8, int >= 8)
print(no or yes, none and text)
for i = 1, 200 do
  local captured = i
  t.last = function() return captured end
  if captured then int = int + captured end
end
print(int, t.last())
print(pcall(function() return none.field end))
print(pcall(function() local named = {} return named + 1 end))
local a, b, whole = 29, 3, 4.0
print(a // 2, a // b, a & 6, a | 6, a ~ 6, a >> 1, 1 << a, a & b, a | b, a ~ b, a << b, a >> b, ~a, whole)
do local _ <close> = setmetatable({}, {__close = function() print "closed" end}) end
global print
global declared = 1
print(declared, (function(...rest) return rest[2], rest.n end)(1, 2))
print((function(...rest) rest[1] = 3 return ... end)(1, 2))
