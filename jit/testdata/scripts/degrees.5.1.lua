-- Lua 5.1's math.deg divides where later versions multiply, and the last bit shows it.
local differ = 0
for i = 1, 1000 do
  assert(math.deg(i) == i / (math.pi / 180))
  if math.deg(i) ~= i * (180 / math.pi) then differ = differ + 1 end
end
print(differ)
