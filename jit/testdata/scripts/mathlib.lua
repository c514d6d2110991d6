-- Inlined mathematics gives the interpreter's bits. Each function first gets hot
-- on each value, and then meets all the others.
local huge = math.huge
local values = { 0, 0.0, -0.0, 1, -1, 2, 3, 7, 0.5, -0.5, 2.75, -2.75, 1023, 1024, -1022, -1023, -1074, 5e-324,
  2 ^ 52, 2 ^ 52 - 0.5, 2 ^ 53 + 2, 2 ^ 70 + 2 ^ 20, 1e308, -1e308, huge, -huge, 0 / 0, "0.25" }
local expressions = { "math.tan(x)", "math.asin(x)", "math.acos(x)", "math.atan(x)", "math.atan(x, -2)",
  "math.atan2(1.5, x)", "math.atan2(x)", "math.deg(x)", "math.rad(x)", "math.log10(x)", "math.modf(x)",
  "math.pow(2, x)", "math.pow(x, 0.5)", "2 ^ x", "x ^ 0.5", "x ^ 3", "x % 2 ^ 32", "math.fmod(x, 4.0)" }

local function show(ok, a, b)
  if not ok then return "error" end
  return string.format("%.17g %s %.17g", a, tostring(a), b or 0):gsub("%-nan", "nan")
end

local checked = 0
for _, expression in ipairs(expressions) do
  local source = "local x = ... return " .. expression
  local want = {}
  for i, x in ipairs(values) do want[i] = show(pcall(load(source), x)) end
  for first = 1, #values, 5 do
    local f = load(source)
    for round = 0, 130 + 2 * #values do
      local i = round < 130 and first or round % #values + 1
      assert(show(pcall(f, values[i])) == want[i], expression .. " of " .. tostring(values[i]))
      checked = checked + 1
    end
  end
end
print(checked)

math.randomseed(7)
local floats, integers = 0, 0
for i = 1, 1000 do
  floats = floats + math.random() * math.random()
  if i % 3 == 0 then integers = integers + math.random(10) end
end
print(string.format("%.17g", floats), integers)
