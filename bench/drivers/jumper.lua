-- Jumper: find arg[1] paths across a map with A* and with jump point search.
package.path = "?.lua"
local Grid, Pathfinder, map, seed, sum = require("jumper.grid"), require("jumper.pathfinder"), {}, 3, 0
local function rnd(n) seed = seed * 16807 % 2147483647; return seed % n end
for y = 1, 100 do
  map[y] = {}
  for x = 1, 100 do map[y][x] = x > 1 and x < 100 and rnd(100) < 25 and 1 or 0 end
end
for _, name in ipairs { "ASTAR", "JPS" } do
  local finder = Pathfinder(Grid(map), name, 0)
  for _ = 1, tonumber(arg[1]) do
    for _ in finder:getPath(1, rnd(100) + 1, 100, rnd(100) + 1):nodes() do sum = sum + 1 end
  end
end
print(sum)
