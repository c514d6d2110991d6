-- Short strings are ordered, and select picks its value, without a helper.
local words, n = {"pear", "fig"}, 0
for i = 1, 64 do
  if words[i % 2 + 1] < "m" then n = n + (select(i % 3 + 1, 10, 20, 30)) else n = n + (select(i % 3 + 1, 1, 2, 3)) end
end
print(n)
