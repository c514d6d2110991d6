-- string.buffer, and the bytes of its serialisation.
local buffer = require "string.buffer"
local function reason(...) return (select(2, pcall(...))) end
local function hex(s) return (s:gsub(".", function(c) return ("%02x"):format(c:byte()) end)) end

local b = buffer.new()
b:put("ab", 1.5, setmetatable({}, {__tostring = function() return "!" end}), buffer.new():put"cd"):putf("%03d", 7)
print(#b, tostring(b), b .. 1, "<" .. b, b:skip(1):get(2, 0, nil))
print(b:set"shared":get(2), b:put"+":tostring(), #b:reset(), #b:put"x":free(), getmetatable(b))
io.write(b:put"return 1", " ", load(b)(), "\n")
print(reason(b.put, b, b), reason(b.put, b, {}), reason(b.get, b, -1), reason(b.put, {}))

-- A queue that is written faster than it is read.
local queue, digest = buffer.new(8), 0
for i = 1, 3000 do
  queue:put(i, ("."):rep(i % 50))
  for _, byte in ipairs{queue:get(i % 47):byte(1, -1)} do digest = (digest * 31 + byte) % 1000003 end
  if i % 500 == 0 then collectgarbage() end
end
print(digest, #queue)

print(hex(buffer.encode(nil)))
for _, v in ipairs{false, true, 1, -0.5, "", "abc", {}, {true, {}}, {x = 1}, {1, x = false}, {[0] = true, true}, {true, nil, true}} do
  local bytes = buffer.encode(v)
  print(hex(bytes), buffer.encode(buffer.decode(bytes)) == bytes)
end
for _, length in ipairs{191, 192, 8127, 8128} do
  local bytes = buffer.encode(("a"):rep(length))
  print(hex(bytes:sub(1, -length - 1)), #buffer.decode(bytes))
end
print(buffer.decode"\6\254\255\255\255", hex(buffer.encode(buffer.decode"\4\1\0\0\0")), hex(buffer.encode(buffer.decode"\3")))

local class = {}
local coder = buffer.new{dict = {"a", false, "key"}, metatable = {{}, class}}
print(hex(coder:encode(setmetatable({key = "key"}, class)):encode(7):tostring()))
local object = coder:decode()
print(object.key, getmetatable(object) == class, coder:decode(), #coder)

local cycle = {}
cycle[1] = cycle
print(reason(buffer.encode, cycle), reason(buffer.encode, {print}), reason(buffer.new, {dict = {1}}))
for _, bad in ipairs{"", "\7\0", "\35a", "\1\1", "\19", "\15\0", "\9\2\1\1\1\1", "\9\1\0\1", "\12\9\1", ("\12\2"):rep(200)} do
  print(reason(buffer.decode, bad))
end
