-- versions: 5.1
local probe = require "probe"

local own = {}
local env, userdata, fn, globals = probe.environment(own)
print(env == own, debug.getfenv(userdata) == own, debug.getfenv(fn) == own, globals == _G, debug.getfenv(probe.environment) == own)
debug.setfenv(probe.environment, _G)
print(probe.environment() == _G)
print(coroutine.wrap(function()
  setfenv(0, own)
  return select(4, probe.environment()) == own
end)())
print(probe.cpcall())
print(probe.register("outer.inner") == outer.inner, package.loaded["outer.inner"].add(1, 2))
taken = 1
print(pcall(probe.register, "taken.inner"))
