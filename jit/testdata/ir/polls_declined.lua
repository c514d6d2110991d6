-- The first loop's variable moves by two and could miss every multiple of the period.
-- The second allocates. Both poll in every iteration.
local n = 0
while n < 128 do n = n + 2 end
local last = {false}
for i = 1, 64 do last[1] = {} end
print(n, #last)
