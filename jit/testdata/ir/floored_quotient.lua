-- A quotient by a whole constant is floored in integers. One by 2.5 is not.
local sum = 0
for i = 1, 64 do sum = sum + math.floor(i / 8) + math.floor(i / 2.5) end
print(sum)
