-- The first loop runs in vectors. The second is a sum, whose order must stay, and the
-- third reads an element that an earlier iteration wrote.
local function floats(byte) return {table.unpack({string.unpack(("d"):rep(200), byte:rep(1600))}, 1, 200)} end
local a, b, sum = floats("?"), floats("@"), 0.0
for i = 1, 190 do a[i] = a[i] - 0.25 * b[i] end
for i = 1, 190 do sum = sum + a[i] end
for i = 3, 190 do a[i] = a[i - 2] * 0.5 end
print(sum, a[66])
