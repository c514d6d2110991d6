local lpeg, re = require "lpeg", require "re"

local number = lpeg.R "09" ^ 1 / tonumber
local function fold(a, operator, b) return operator == "+" and a + b or a * b end
local grammar = lpeg.P {
  "sum",
  sum = lpeg.Cf(lpeg.V "product" * lpeg.Cg(lpeg.C "+" * lpeg.V "product") ^ 0, fold),
  product = lpeg.Cf(lpeg.V "factor" * lpeg.Cg(lpeg.C "*" * lpeg.V "factor") ^ 0, fold),
  factor = number + "(" * lpeg.V "sum" * ")",
}
local total = 0
for i = 1, 500 do total = total + grammar:match("2*(3+" .. i .. ")+1") end
print(total, #lpeg.Ct(lpeg.C(1) ^ 0):match(("x"):rep(20000)))
print(#lpeg.Cs((lpeg.P "a" / "bb" + 1) ^ 0):match(("abc"):rep(9000)))
print(re.gsub("hello world", "[aeiou]", "."), re.find("say 42", "[0-9]+"))
print(pcall(lpeg.match, lpeg.Cmt(1, function() error("in a capture", 0) end), "x"))
print(pcall(lpeg.P, {lpeg.V(1)}))
