-- The trace that leaves the inner loop goes through the outer one's header, and does
-- the first inner iteration, in which sum is still an integer.
local total = 0.0
for i = 1, 18 do
  local sum = 0
  for j = 1, 10 do sum = sum + j * 0.5 end
  total = total + sum
end
print(total)
