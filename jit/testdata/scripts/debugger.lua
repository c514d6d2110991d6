-- A debugger breaks, steps and sets a local in a loop that was hot.
local function scaled(x, by)
  local product = x * by
  return product
end

local function simulate(n, attach)
  local sum, factor = 0, 2
  for i = 1, n do
    sum = sum + scaled(i, factor) -- the breakpoint
    if i == attach.at then attach.now() end
  end
  return sum, factor
end

local breakpoint = debug.getinfo(simulate, "S").linedefined + 3

local function locals(level)
  local found = {}
  for n = 1, math.huge do
    local name, value = debug.getlocal(level + 1, n)
    if not name then return found end
    found[name] = {index = n, value = value}
  end
end

local steps
local function debugger(event, line)
  local info = debug.getinfo(2, "nl")
  if steps then
    print("step", event, info.name, info.currentline)
    steps = steps - 1
    if steps == 0 then debug.sethook() end
  elseif line == breakpoint then
    local visible = locals(2)
    print("break", visible.i.value, visible.sum.value, visible.factor.value)
    print(debug.setlocal(2, visible.factor.index, 10))
    steps = 7
  end
end

print(simulate(3000, {}))
print(simulate(3000, {at = 2000, now = function() debug.sethook(debugger, "crl") end}))

-- A count hook is how a debugger breaks into a loop that calls nothing.
local function spin()
  local running, turns = true, 0
  while running do turns = turns + 1 end
  return turns > 1000
end
debug.sethook(function()
  debug.setlocal(2, locals(2).running.index, false)
  debug.sethook()
end, "", 100000)
print(spin())
