-- Arithmetic on a numeral in a string is compiled, and still fails on any other string.
local items, sum, failures = {"1", " 2 ", "0x10", "2.5", "1e2", "-7"}, 0, 0
local function step(s) sum = (sum + s) * 0.5 + (s - 1) + 3 * s + s / 4 end
for i = 1, 600 do
  if not pcall(step, i % 97 == 0 and "x" or items[i < 300 and 1 or i % #items + 1]) then failures = failures + 1 end
end
print(sum, failures)
