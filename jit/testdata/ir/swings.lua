-- A branch that computes floats starts as a guard. This one goes either way, so the
-- loop is recorded again with a selection.
local sum = 0.5
for i = 1, 90000 do
  if i * i % 1009 & 4 == 0 then sum = sum + 0.25 else sum = sum * 0.5 end
end
print(sum)
