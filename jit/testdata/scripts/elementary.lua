-- Compiled code computes these functions itself, and must get the interpreter's bits.
-- The output has no digest, since very large angles differ between processors.
local edges = {0.0, -0.0, 1, 2, -2, 0.5, 3, 8, 9, -1, 5e-324, 2^-1022, 2^-100, 2^100, 2^30, 2^30 - 1, 699.9, 700, 709.8, 711,
  -700, -745, -747, 1e308, math.pi, math.pi / 64, 1 / 0, -1 / 0}
local seed = 1
local function any()
  seed = seed * 6364136223846793005 + 1442695040888963407
  local kind, fraction = seed >> 61, (seed << 3 >> 11) / 2^53
  if kind == 0 then return edges[(seed >> 20) % #edges + 1] end
  if kind == 1 then return fraction * 2^((seed >> 8) % 80 - 40) end
  if kind == 2 then return math.floor(fraction * 24) - 12 end
  return kind == 3 and (fraction - 0.5) * 1600 or fraction * 9
end

local function bits(f) return f ~= f and "nan" or string.pack("d", f) end

for _, source in ipairs{"math.sin(x)", "math.cos(x)", "math.exp(x)", "math.log(x)", "x ^ y", "x ^ 3", "x ^ 8", "x ^ 1.5", "x ^ -1", "0.75 ^ y"} do
  local hot, wrong = load("local x, y = ... return " .. source), 0
  local xs, ys, results = {}, {}, {}
  for i = 1, 1500 do xs[i], ys[i] = any() + 0.0, any() + 0.0 end
  for i = 1, #xs do results[i] = hot(xs[i], ys[i]) end
  -- A line hook keeps code in the interpreter.
  debug.sethook(function() end, "l")
  for i = 1, #xs do
    if bits(results[i]) ~= bits(hot(xs[i], ys[i])) then wrong = wrong + 1 end
  end
  debug.sethook()
  print(source, wrong)
end

math.randomseed(7)
local total = 0
for i = 1, 3000 do total = total * 31 + math.random(6) + math.random(-i, i) + math.random(0, 255) + math.random(i, i) end
print(total, math.random(1000))
