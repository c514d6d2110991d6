-- The source of a stored chunk: it has each opcode that only the LuaJIT dialect has.
local function mix(a, b, ...)
  return a & b, a | b, a ~ b, ~a, a << b, a >> b, a ~>> b, a & 0xff, select("#", ...)
end
local sum = 0
for i = -200, 200 do
  for _, n in ipairs{mix(i * 1234567, i % 40, 1, 2)} do sum = (sum * 3 + n) & 0xffffff end
end
print(sum, mix(-5, 2))
