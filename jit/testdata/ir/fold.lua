-- Constants fold and operations simplify. Division by 3 is inexact and x + 0.0 turns
-- -0 into 0, so those two stay.
local function f(i, x) return (i + 3 - 1) * 8 - (i - i), x / 4, x / 3 + 0.0 end
local a, b, c
for i = 1, 64 do a, b, c = f(i, i + 0.5) end
print(a, b, c)
