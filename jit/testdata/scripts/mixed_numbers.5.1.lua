-- Products of integers of either sign keep -0, and infinities compare with integers.
local zeros, sum = 0, 0
for i = -40, 40 do
  for j = -40, 40 do
    local p = i * j
    if 1 / p == -math.huge then zeros = zeros + 1 end
    sum = sum + p % 7 + (i * 1700000) * (j * 1700000) % 11
  end
end
print(zeros, sum)

local n, d = 30, {}
for i = 1, n do
  d[i] = {}
  for j = 1, n do d[i][j] = (i * 7 + j * 3) % 11 == 0 and i + j or math.huge end
end
for k = 1, n do
  for i = 1, n do
    for j = 1, n do
      if d[i][k] + d[k][j] < d[i][j] then d[i][j] = d[i][k] + d[k][j] end
    end
  end
end
print(d[1][5], d[2][3], d[29][30])
