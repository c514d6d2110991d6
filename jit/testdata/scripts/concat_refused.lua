-- memory: 2048 KiB
-- A concatenation that is refused memory after a metamethod goes on where it was.
local big = ("x"):rep(300000)
local calls, junk = 0, nil
local object = setmetatable({}, {__concat = function(left)
  calls, junk = calls + 1, nil
  return "<" .. left .. ">"
end})
for round = 1, 120 do
  local left = round % 40 == 0 and big or "x"
  if left == big then
    collectgarbage()
    junk = ("y"):rep(1300000)
    collectgarbage()
  end
  calls = 0
  local s = left .. left .. "a" .. object
  if left == big then print(calls, #s, s:sub(-8)) end
  s = nil
end
