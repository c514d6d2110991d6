-- Each round has a class of its own, which dies with it. Compiled code must not take a
-- later class at the same address for that one.
local total = 0
for round = 1, 12 do
  local class = {}
  class.__index = class
  function class:value() return self.n * round end
  for i = 1, 200 do total = total + setmetatable({n = i}, class):value() end
  class = nil
  collectgarbage()
end
print(total)
