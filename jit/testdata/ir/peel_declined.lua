-- x changes its type in every iteration, so no second one can follow the first. After two
-- more tries the trace jumps to its own start.
local x, y = 1, 0.5
for _ = 1, 64 do x, y = y, x end
print(x, y)
