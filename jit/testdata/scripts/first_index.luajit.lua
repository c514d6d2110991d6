-- A loop over floats starts exactly at its first value, unlike in Lua 5.1.
local exact = 0
for n = 1, 300 do
  local start = n / 1000
  for x = start, 1 do
    if x == start then exact = exact + 1 end
  end
end
print(exact)
