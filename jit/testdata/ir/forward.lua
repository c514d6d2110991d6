-- The load of p.x takes the value just stored, across a store to another key. The
-- second load of q.y stays, since p and q may be one table.
local function step(p, q)
  local before = q.y
  p.x = before + 1
  p.y = 2
  return p.x + q.y
end
local p, q, sum = {x = 0, y = 0}, {x = 0, y = 5}, 0
for _ = 1, 64 do sum = sum + step(p, q) end
print(sum)
