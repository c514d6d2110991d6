-- The checks of t[i] and t[i + 1] move before the loop, and t[i] is the previous
-- t[i + 1]. That of t[j] stays.
local t, sum = {string.byte(("abcd"):rep(20), 1, -1)}, 0
for i = 1, 64 do
  local j = i * i & 63 | 1
  sum = sum + t[i] * t[i + 1] + t[j]
end
print(sum)
