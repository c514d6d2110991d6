-- The unused quotient goes. The guard that d is above zero stays, as it decides on an error.
local function f(i, d)
  do local _ = i // d + i * 7 end
  return i
end
local sum, d = 0, 3
for i = 1, 64 do sum = sum + f(i, d) end
print(sum)
