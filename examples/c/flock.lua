-- A flock for game.c: each bird steers by those in its cell of a grid.
-- luacheck: read globals plot
local width, height = ...
local birdCount, cellSize, topSpeed = 2000, 16, 40

local birds = {}
for i = 1, birdCount do
  birds[i] = {x = i * 37 % width + 0.5, y = i * 91 % height + 0.5, dx = i % 17 - 8.0, dy = i % 13 - 6.0}
end

local function steer(bird, neighbours, dt)
  local ax, ay = 0.0, 0.0
  for _, other in ipairs(neighbours) do
    local x, y = other.x - bird.x, other.y - bird.y
    local pull = x * x + y * y < 16 and -4 or 0.1
    ax, ay = ax + x * pull + (other.dx - bird.dx) * 0.2, ay + y * pull + (other.dy - bird.dy) * 0.2
  end
  local dx, dy = bird.dx + ax * dt, bird.dy + ay * dt
  local scale = topSpeed / math.max(math.sqrt(dx * dx + dy * dy), topSpeed)
  bird.dx, bird.dy = dx * scale, dy * scale
end

local game = {}

function game.update(dt)
  local cells = {}
  for _, bird in ipairs(birds) do
    local key = math.floor(bird.y / cellSize) * (width // cellSize) + math.floor(bird.x / cellSize) + 1
    local cell = cells[key] or {}
    cells[key], cell[#cell + 1], bird.cell = cell, bird, cell
  end
  for _, bird in ipairs(birds) do
    steer(bird, bird.cell, dt)
    bird.x, bird.y = (bird.x + bird.dx * dt) % width, (bird.y + bird.dy * dt) % height
  end
end

function game.draw()
  for i, bird in ipairs(birds) do plot(bird.x, bird.y, i % 255) end
end

return game
