-- The inner table is stored in the heap, and is made. The outer one is not.
local kept = {false}
for i = 1, 64 do
  local outer = {inner = {i}}
  kept[1] = outer.inner
end
print(kept[1][1])
