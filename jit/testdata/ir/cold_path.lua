-- The loop is recorded while it takes the first branch, and again once it has long taken the other.
local sum = 0
for i = 1, 20000 do
  if i < 100 then sum = math.abs(sum - i) else sum = math.max(sum, i) end
end
print(sum)
