-- bump.lua: 400 boxes slide along the walls of a level for arg[1] frames.
local world, movers, seed, hits = dofile("bump.lua").newWorld(64), {}, 5, 0
local function rnd(n) seed = seed * 16807 % 2147483647; return seed % n end
for i = 0, 599 do world:add({ wall = true }, i % 25 * 96, math.floor(i / 25) * 96, 20 + rnd(30), 20 + rnd(30)) end
for i = 1, 400 do
  local mover = { dx = rnd(9000) / 997 - 4.5, dy = rnd(9000) / 991 - 4.5 }
  movers[i] = world:add(mover, i % 20 * 96 + 60.5, math.floor(i / 20) * 96 + 60.5, 12, 12)
end
-- Movers pass through each other, so the order of a cell's items does not show.
local function filter(_, other) return other.wall and "slide" or "cross" end
for _ = 1, tonumber(arg[1]) do
  for _, mover in ipairs(movers) do
    local x, y = world:getRect(mover)
    local _, _, collisions, count = world:move(mover, x + mover.dx, y + mover.dy, filter)
    for c = 1, count do
      local hit = collisions[c]
      if hit.other.wall then
        hits = hits + 1
        if hit.normal.x ~= 0 then mover.dx = -mover.dx else mover.dy = -mover.dy end
      end
    end
    hits = hits + select(2, world:queryRect(x - 20, y - 20, 52, 52))
  end
end
print(hits)
