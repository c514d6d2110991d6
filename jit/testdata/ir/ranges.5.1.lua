-- One guard on a covers the sums after it, and bit's results need none. The product
-- could leave the integers, and keeps its guard.
local band = require("bit").band
local a, b = 3000000000, 0
for i = 1, 64 do
  b = band(a + i + band(b, 255) + a + 7, 0xffff) + a
  b = b * 1000003 % 256
end
print(b)
