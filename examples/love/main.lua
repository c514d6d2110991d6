-- Rain: catch the balls with the paddle, which follows the mouse.
--
--   love examples/love                      play
--   love examples/love --frames N FILE.png  let it play itself, save the last frame and report
--
-- It uses what a game asks of LuaJIT: callbacks from physics, the FFI behind
-- ImageData:mapPixel, a thread, and a seeded math.random.
local width, height = 480, 320
local world, paddle, sky, waves
local balls, caught, frame = {}, 0, 0
local lastFrame, screenshot, started

local function onContact(a, b)
  if a == paddle or b == paddle then caught = caught + 1 end
end

-- A thread computes the line of the hills while the sky is painted.
local function startHills()
  local thread = love.thread.newThread [[
    local width, heights = ..., {}
    for x = 0, width, 8 do heights[#heights + 1] = math.floor(30 + 12 * math.sin(x / 37) + 6 * math.sin(x / 11)) end
    love.thread.getChannel("hills"):push(heights)
  ]]
  thread:start(width)
  return thread
end

function love.load(args)
  if args[1] == "--frames" then lastFrame, screenshot = tonumber(args[2]), args[3] end
  math.randomseed(2026)
  local thread = startHills()
  local pixels = love.image.newImageData(width, height)
  pixels:mapPixel(function(x, y)
    local star = math.random(900) == 1 and 0.7 or 0
    return 0.05 + star, 0.1 + y / height / 4 + star, 0.3 + x / width / 4 + star, 1
  end)
  sky = love.graphics.newImage(pixels)
  thread:wait()
  waves = assert(love.thread.getChannel("hills"):pop(), thread:getError())

  world = love.physics.newWorld(0, 400)
  world:setCallbacks(onContact)
  local body = love.physics.newBody(world, width / 2, 250, "kinematic")
  paddle = love.physics.newFixture(body, love.physics.newRectangleShape(110, 10))
  started = love.timer.getTime()
end

function love.update()
  frame = frame + 1
  if frame % 4 == 0 then
    local body = love.physics.newBody(world, math.random(20, width - 20), -10, "dynamic")
    love.physics.newFixture(body, love.physics.newCircleShape(6)):setRestitution(0.7)
    balls[#balls + 1] = body
  end
  local target = lastFrame and width / 2 + 150 * math.sin(frame / 40) or love.mouse.getX()
  paddle:getBody():setLinearVelocity((target - paddle:getBody():getX()) * 10, 0)
  world:update(1 / 60)
  for i = #balls, 1, -1 do
    if balls[i]:getY() > height + 10 then table.remove(balls, i):destroy() end
  end
  if not lastFrame then love.timer.sleep(1 / 60) end
end

local function finish(image)
  local elapsed = love.timer.getTime() - started
  local file = assert(io.open(screenshot, "wb"))
  assert(file:write(image:encode("png"):getString()))
  assert(file:close())
  print(("caught %d, %d in the air"):format(caught, #balls))
  io.stderr:write(("%.3f ms a frame\n"):format(1000 * elapsed / frame))
  love.event.quit()
end

function love.draw()
  local g = love.graphics
  g.setColor(1, 1, 1)
  g.draw(sky)
  g.print("Caught: " .. caught, 10, 10)
  g.polygon("fill", paddle:getBody():getWorldPoints(paddle:getShape():getPoints()))
  g.setColor(0.1, 0.4, 0.2)
  for i, h in ipairs(waves) do g.rectangle("fill", 8 * (i - 1), height - h, 8, h) end
  g.setColor(1, 0.7, 0.2)
  for _, ball in ipairs(balls) do g.circle("fill", ball:getX(), ball:getY(), 6) end
  if frame == lastFrame then g.captureScreenshot(finish) end
end
