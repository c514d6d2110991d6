-- Serpent: write a saved game as sorted Lua source and load it back, arg[1] times.
local serpent, game, sum = dofile("src/serpent.lua"), {}, 0
for i = 1, 300 do
  game["unit" .. i] = { id = i, name = "Unit \"" .. i .. "\"\n", hp = i + 0.25, alive = i % 4 ~= 0,
    path = { i, i + 1, i + 2, i + 3 }, ["last seen"] = { x = i % 17, y = i % 23 }, flags = { [10] = "a", [200] = "b" } }
end
for _ = 1, tonumber(arg[1]) do
  local text = serpent.block(game, { comment = false })
  game = select(2, assert(serpent.load(text)))
  sum = sum + #text + #serpent.dump(game, { sortkeys = true })
end
print(sum)
