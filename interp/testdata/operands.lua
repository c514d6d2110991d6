-- Applies each operator to every pair of some awkward values, in registers and as
-- constants. It runs in all dialects, and prints a line for each left operand.
local load, old = loadstring or load, _VERSION == "Lua 5.1"

local constants = {"0", "1", "-1", "3", "63", "64", "-64", "127", "1000", "0.5", "2.0", "-2.5", "4503599627370496",
  "9007199254740992.0", "1e308", "nil", "false", "true", "'a'", "'10'", "'" .. ("long"):rep(12) .. "'"}
local computed = {"0/0", "1/0", "-1/(1/0)", "-4503599627370496", "94906267", "('long'):rep(12)", "{}", "{}", "print"}
local binary = {"+", "-", "*", "/", "%", "==", "~=", "<", "<=", ">", ">=", "and", "or", ".."}
local unary = {"-", "not ", "#"}
if not old then
  for _, source in ipairs({"math.maxinteger", "math.mininteger", "9007199254740993", "2^63"}) do
    computed[#computed + 1] = source
  end
  for _, operator in ipairs({"//", "&", "|", "~", "<<", ">>"}) do binary[#binary + 1] = operator end
  unary[#unary + 1] = "~"
end

local values, count = {}, 0
for _, list in ipairs({constants, computed}) do
  for _, source in ipairs(list) do
    count = count + 1
    values[count] = load("return " .. source)()
  end
end

-- Floats are shown in full, since LuaJIT and C round a tie differently.
local function show(ok, v)
  if not ok then return "error" end
  if v ~= v then return "nan" end
  if type(v) == "number" then return (old or math.type(v) == "float") and ("%.99gf"):format(v) or tostring(v) end
  if type(v) == "string" then
    v = v:gsub("%-nan", "nan") -- the sign depends on the processor
    return #v > 40 and #v .. " bytes" or v
  end
  return (type(v) == "table" or type(v) == "function") and type(v) or tostring(v)
end

local function row(label, f, ...)
  local results = {}
  for i = 1, count do results[i] = show(pcall(f, values[i], ...)) end
  print(label .. ": " .. table.concat(results, " "))
end

local function compile(body) return assert(load("return function(x, y) " .. body .. " end"))() end

local function withEach(body)
  local f = compile(body)
  for i = 1, count do row(body .. " #" .. i, f, values[i]) end
end

for _, operator in ipairs(binary) do
  withEach("return x " .. operator .. " y")
  for _, k in ipairs(constants) do
    for _, body in ipairs({"return x " .. operator .. " (" .. k .. ")", "return (" .. k .. ") " .. operator .. " x"}) do
      row(body, compile(body))
    end
  end
end
row("square", compile("return x ^ 2"))
for _, operator in ipairs(unary) do row(operator, compile("return " .. operator .. "x")) end

-- Arrays of one kind, mixed ones, and ones with holes or a metatable.
local fallback = "{__index = function() return 'index' end, __newindex = function(t, k) rawset(t, k, 'new') end}"
for _, array in ipairs({"{}", "{1, 2, 3}", "{0.5, 1.5}", "{true, 'a', 3}", "{1, nil, 3}",
  "{[0] = 1, [63] = 2, [0.5] = 3, a = 4, field = 5, [true] = 6, [print] = 7, [('long'):rep(12)] = 8}", "setmetatable({1, nil, 3}, " .. fallback .. ")"}) do
  local prefix = "local t = " .. array .. " "
  row(prefix .. "load", compile(prefix .. "return t[x]"))
  withEach(prefix .. "t[y] = x return t[y]")
  for _, key in ipairs({"1", "2", "4", "'field'"}) do
    row(prefix .. key, compile(prefix .. "t[" .. key .. "] = x return t[" .. key .. "]"))
  end
  for _, k in ipairs({"7", "false", "nil"}) do row(prefix .. k, compile(prefix .. "t[x] = " .. k .. " return t[x]")) end
  row(prefix .. "ipairs", compile(prefix .. "t[2] = x local n = 0 for i in ipairs(t) do n = i if n > 5 then break end end return n"))
end

for _, step in ipairs({"1", "-1", "2"}) do
  withEach("if type(x) == 'string' or type(y) == 'string' or x ~= x or y ~= y then return end local last, n = nil, 0 " ..
    "for i = x, y, " .. step .. " do last, n = i, n + 1 if n == 3 then break end end return last")
end
