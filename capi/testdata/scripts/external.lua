-- versions: 5.5
local probe = require "probe"

local long = ("external "):rep(20)
local a, b = probe.external(long), probe.external("short, and in no script" .. 1)
local t = {[a] = 1, [b] = 2}
collectgarbage()
local sum = 0
for i = 1, #a do sum = sum + a:byte(i) end
print(a == long, t[long], t["short, and in no script" .. 1], #(a .. b), sum, probe.external())
a, b, t = nil
collectgarbage()
collectgarbage()
print(probe.external())
print(probe.numeral(2^53), probe.numeral(-12))
print(probe.numeral("1"))
