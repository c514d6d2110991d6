-- One entity. The host runs this chunk once for each, in an environment of its
-- own, so these globals are private while the compiled code is shared. self is
-- the Go struct itself.
-- luacheck: read globals world wait
-- luacheck: globals self update behave

local steering = require "steering"

self.Pos.X, self.Pos.Y = math.random() * world.size, math.random() * world.size

-- The host calls update in every frame.
function update(dt)
  local e = self
  local ax, ay = steering.force(e.Goal.X - e.Pos.X, e.Goal.Y - e.Pos.Y, e.Vel.X, e.Vel.Y)
  local drag = 1 - world.drag(e.Pos.X, e.Pos.Y) * dt
  e.Vel.X, e.Vel.Y = (e.Vel.X + ax * dt) * drag, (e.Vel.Y + ay * dt) * drag
  e.Pos.X, e.Pos.Y = e.Pos.X + e.Vel.X * dt, e.Pos.Y + e.Vel.Y * dt
end

local function aim_near(x, y, spread)
  self.Goal.X, self.Goal.Y = x + (math.random() - 0.5) * spread, y + (math.random() - 0.5) * spread
end

-- The host runs behave as a coroutine, and resumes it when its wait is over.
function behave()
  local home = self.ID % world.beacons
  while true do
    for _ = 1, 3 do
      local x, y = world.beacon(home)
      aim_near(x, y, 40)
      wait(0.2 + math.random() * 0.6)
    end
    aim_near(self.Pos.X, self.Pos.Y, 120)
    wait(math.random())
    home = (home + 1) % world.beacons
  end
end
