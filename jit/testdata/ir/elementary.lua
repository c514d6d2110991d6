-- exp is computed inline, behind one guard on its argument. tan calls a helper.
local sum = 0.0
for i = 1, 64 do sum = math.tan(sum) * 0 + math.exp(i * 0.125) end
print(math.floor(sum))
