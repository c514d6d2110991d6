-- Loops over arrays of floats may do several iterations at once. Every length,
-- start and overlap must give what one iteration after another does.
local function floats(n, seed)
  local t = {}
  for i = 1, n do t[i] = (i * 37 + seed) % 101 / 7 - 5.5 end
  return t
end

local function digest(t)
  local h = 0
  for i = 1, #t do h = h * 1000003 ~ (t[i] ~= t[i] and 1 or string.unpack("i8", string.pack("d", t[i]))) end
  return h
end

for _, body in ipairs{
  "a[i] = a[i] - x * b[i]",
  "a[i] = b[i]",
  "a[i] = x",
  "a[i] = 0.0",
  "a[i] = 2.5",
  "a[i] = 1 / math.sqrt(math.abs(-b[i] * 0.1 + 3))",
  "a[i] = b[i - 1] + b[i + 1]",
  "a[i + 1] = b[i] * x",
  "a[i - 1] = b[i] * x",
  "a[i] = a[i - 1] * x",
  "a[i], b[i] = b[i] + x, a[i] - x",
  "a[i] = b[i + 40] / x; b[i] = a[i] * a[i]",
  "x = x + b[i]; a[i] = x",
} do
  local run = load("local a, b, x, from, to = ... for i = from, to do " .. body .. " end")
  local h = 0
  for n = 70, 0, -1 do
    local a = floats(120, n)
    local b = n % 3 == 0 and a or floats(120, 2 * n + 1)
    run(a, b, n / 16 + 0.3, 2 + n % 5, 1 + n % 5 + n)
    h = h * 31 + digest(a) + digest(b)
  end
  print(body, h)
end
