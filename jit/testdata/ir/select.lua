-- The first two tests become a selection and a maximum. The third leads to a store, and stays a guard.
local count, most, t = 0, 0.5, {0}
for i = 1, 64 do
  local x = i * 0.75
  if i & 5 == 1 then count = count + i else count = count - 1 end
  if x > most then most = x end
  if i > 1000 then t[1] = i end
end
print(count, most)
