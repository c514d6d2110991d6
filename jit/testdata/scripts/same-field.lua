-- A store that has always repeated a watched field's value must still take effect when it differs.
local Base, Other = {}, {}
function Base.value() return 1 end
function Other.value() return 1000 end
local Class = {__index = Base}
local object = setmetatable({}, Class)
local function adopt(class, parent) class.__index = parent end
local sum = 0
for i = 1, 600 do
  adopt(Class, (i <= 400 or i > 450) and Base or Other)
  sum = sum + object.value()
  if i == 200 then adopt({}, Base) end
end
print(sum)
