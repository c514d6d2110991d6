-- A loop that makes only young garbage ends when it waits for an old object.
local done = false
local old = setmetatable({}, { __gc = function() done = true end })
collectgarbage()
old = nil
local rounds = 0
repeat old, rounds = { {} } and nil, rounds + 1 until done and rounds > 1000
print(done)
