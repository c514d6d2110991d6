-- A constructor that sets __index again leaves it, and the methods behind it, constants.
local Account = {}
function Account:new(balance)
  self.__index = self
  return setmetatable({balance = balance}, self)
end
function Account:doubled() return 2 * self.balance end
local sum = 0
for i = 1, 200 do sum = sum + Account:new(i):doubled() end
print(sum)
