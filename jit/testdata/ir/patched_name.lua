-- Overwriting step in one table discards the first trace. The second still takes
-- step for a constant, in another table.
a, b = {step = math.abs}, {step = math.abs}
local sum = 0
for i = 1, 64 do sum = sum + a.step(i) end
a.step = math.floor
for i = 1, 128 do sum = sum + b.step(i) end
print(sum)
