-- A range of string.byte is empty, also where its length wraps around.
local function bytes(s, i, j)
  for n = 1, 300 do
    local a, b = s:byte(i, j)
    if n == 300 then return a, b end
  end
end
print(bytes("abc", math.maxinteger, math.mininteger))
print(bytes("abc", 2, 3))
