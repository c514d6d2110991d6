-- heavy
-- A loop that makes only young garbage ends when it waits for an old object.
local done = false
local old = setmetatable({}, { __gc = function() done = true end })
collectgarbage()
old = nil
repeat old = { {} } and nil until done
print(done)
