-- Compiled code orders short strings by their first word.
local words = {"", "\0", "\0\0", "a", "a\0", "b", "\128", "\255", "ab", "ba", "a\255", "abcdef", "abcdefg", "abcdefg\0", "abcdefgh", "abcdefgi",
  "abcdef\255", "abcdefghij", ("x"):rep(40), ("x"):rep(41), ("x"):rep(39) .. "y"}
local function before(a, b)
  for i = 1, math.min(#a, #b) do
    if a:byte(i) ~= b:byte(i) then return a:byte(i) < b:byte(i) end
  end
  return #a < #b
end
local wrong = 0
-- Each first word gets code of its own, before the general form takes over.
for _, a in ipairs(words) do
  local less, atMost = load("local a, b = ... return a < b"), load(("local b = ... return %q <= b"):format(a))
  for _, b in ipairs(words) do
    for _ = 1, 60 do
      if less(a, b) ~= before(a, b) or atMost(b) == before(b, a) then wrong = wrong + 1 end
    end
  end
end
print(wrong)
