-- Each way of storing gives an old object the only reference to a young one, which
-- must then outlive a minor collection.
collectgarbage("generational")
local alive = setmetatable({}, {__mode = "v"})

local function check(name, holder, store)
  for _ = 1, 3 do
    collectgarbage()
    collectgarbage()
    local function give()
      local young = {}
      alive[1] = young
      store(holder(), young)
    end
    give()
    collectgarbage("step")
    if not alive[1] then return print(name, "was collected") end
  end
  print(name, "survives")
end

local function just(t) return function() return t end end

check("field", just({x = {}}), function(t, v) t.x = v end)
check("element", just({{}, {}}), function(t, v) t[2] = v end)
check("mixed element", just({1, {}}), function(t, v) t[2] = v end)
check("mixed, with a metatable", just(setmetatable({1, {}}, {})), function(t, v) t[2] = v end)
check("key", just({}), function(t, v) t[0.5] = v end)
check("field of a dictionary", just({[0.5] = 1, x = {}}), function(t, v) t.x = v end)
check("cleared field", just(setmetatable({x = {}}, {})), function(t, v)
  t.x = nil
  t.x = v
end)
check("append", just({{}, {}, {}, {}}), function(t, v)
  t[#t] = nil
  t[#t + 1] = v
end)
check("global", just(), function(_, v) Global = v end)
check("upvalue", just(), (function()
  local kept
  return function(_, v) kept = v return kept end
end)())
