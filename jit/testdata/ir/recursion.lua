-- A return into the same function is guarded, and the trace goes on in the caller.
local function depth(n)
  if n == 0 then return 0 end
  return depth(n - 1) + 1
end
local total = 0
for _ = 1, 40 do total = total + depth(6) end
print(total)
