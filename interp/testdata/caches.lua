-- Each inline cache is filled, and then what it assumes is changed.
local function warm(f, ...)
  for _ = 1, 3 do f(...) end
  return f(...)
end
local function named(name) return function() return name end end
local function try(f, ...) return (select(2, pcall(f, ...))) end

local function call(object) return object:name() end
local Base, Other = {name = named("base")}, {first = named("wrong slot"), name = named("other")}
local meta = {__index = Base}
local object = setmetatable({x = 1}, meta)
print(warm(call, object))
Base.name = named("redefined")
print(call(object))
meta.__index = Other
print(call(object), warm(call, object))
meta.__index = function() return named("function") end
print(call(object))
meta.__index = setmetatable({name = named("own class")}, {__index = Base})
print(warm(call, object))
meta.__index.name = nil
print(call(object))
object.name = named("own")
print(call(object), warm(call, object))
object.name = nil
print(call(object))
print(try(call, setmetatable({x = 1}, {__call = Base})), try(call, {x = 1}), try(call, 1))

local function size(s) return s:len() end
local len = string.len
print(warm(size, "abc"))
string.len = named("replaced")
print(size("abc"))
string.len = nil
print(try(size, "abc"))
string.len = len
getmetatable("").__index = {len = named("other library")}
print(size("abc"))
getmetatable("").__index = string
print(size("abc"), size({len = named("table")}), size("ab"))

-- A dictionary's entries move when it is rebuilt.
local function field(t) return t.key end
local big = {}
for i = 1, 200 do big[i + 0.5] = i end
big.key = "entry"
print(warm(field, big), field({key = "slot"}), field(big))
for i = 1, 200 do big[i + 0.5] = nil end
for i = 1, 2000 do big["k" .. i] = i end
print(field(big), field({[0.5] = "small"}))
big.key = nil
print(field(big), field(setmetatable(big, {__index = {key = "inherited"}})))

local function store(t, v) t.key = v end
local log = {}
local watched = {__newindex = function(_, k, v) log[#log + 1] = k .. "=" .. v end}
for i = 1, 3 do store({}, i) end
store(setmetatable({}, watched), "added")
local t = setmetatable({key = 0}, watched)
warm(store, t, 1)
store(t, nil)
store(t, "again")
print(t.key, table.concat(log, " "))

-- One call site, with callees that want other numbers of arguments.
local function invoke(f) return (f(1, 2)) end
for _, f in ipairs({named("none"), function(_, b) return b end, function(_, _, c) return c end,
  function(...) return select("#", ...) end, type, assert, setmetatable({}, {__call = function(_, a) return -a end})}) do
  print(warm(invoke, f))
end
print(try(function() local kind = type() return kind end), try(function() assert() end), try(function() assert(false, "no") end))

-- After many misses, loads search the cache of all shapes, up a chain of classes.
local root = {depth = "root"}
local classes, objects = {root}, {}
for i = 2, 8 do classes[i] = setmetatable({["c" .. i] = i}, {__index = classes[i - 1]}) end
for i = 1, 8 do objects[i] = setmetatable({["o" .. i] = i}, {__index = classes[i]}) end
objects[9], objects[10] = {}, setmetatable({}, {})
local function depths()
  local found = {}
  for i, each in ipairs(objects) do found[i] = tostring(each.depth) end
  return table.concat(found, " ")
end
for _ = 1, 10000 do
  for _, each in ipairs(objects) do local _ = each.depth end
end
print(warm(depths))
classes[3].depth, objects[5].depth = "third", false
print(warm(depths))
classes[3].depth, objects[5].depth = nil, nil
getmetatable(classes[7]).__index = named("function")
getmetatable(objects[10]).__index = root
print(warm(depths))
root.depth = nil
setmetatable(root, {__index = classes[2]})
print(try(depths))
