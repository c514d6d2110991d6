-- Library calls that compiled code makes by a shortcut, with the cases that it must decline.
local load, unpack = loadstring or load, unpack or table.unpack
local subjects = { "", "a", "key = value", "  12.5e3 (x(y))", "aaa,b,,c", "a\0b", "MiXed [é]", ("ab "):rep(100) }
local patterns = { "a", "", "^a*", "%s", "(%w+) = (%w+)", "()a()", "[^,]*", "%b()", "^(%s*)(.-)$", "(a", "a%", ")", "^ke.", "%d+%.?",
  "(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)", ("."):rep(140) }

local function digest(sum, ...)
  local text = tostring(select("#", ...))
  for i = 1, select("#", ...) do text = text .. "|" .. tostring((select(i, ...))) end
  for i = 1, #text do sum = (sum * 31 + text:byte(i)) % 1000000007 end
  return sum
end

-- Each body runs on every subject and position. Messages differ between dialects.
local function try(sum, body, pattern)
  local f = assert(load("local s, i, p = ... " .. body))
  for round = 1, 3 do
    for _, s in ipairs(subjects) do
      for _, i in ipairs { 1, round + 1, -2, 0, #s + 1, #s + 2 } do
        local results = { pcall(f, s, i, pattern) }
        sum = results[1] and digest(sum, unpack(results, 1, 20)) or sum + 1
      end
    end
  end
  return sum
end

for _, body in ipairs {
  "return s:find(P)", "local a, b, c = s:find(P, i) return a, b, c", "local a = s:find(P, i, true) return a", "return s:find(P, nil, true)",
  "return s:match(P, i)", "local a, b = s:match(P) return b, a", "s:match(P) return s", "return s:gsub(P, '<%0>')",
  "local r, n = s:gsub(P, {a = 1}) return r, n",
  "local r = '' for a, b in s:gmatch(P) do r = r .. a .. ',' .. tostring(b) end return r",
  "local step = s:gmatch(P) local a = step() return a, step(), (step())",
} do
  local constant, varying = 0, 0
  for _, pattern in ipairs(patterns) do
    constant = try(constant, (body:gsub("P", function() return ("%q"):format(pattern) end)))
    varying = try(varying, (body:gsub("P", "p")), pattern)
  end
  print(constant, constant == varying)
end

for _, body in ipairs {
  "return s:upper(), s:lower()", "return s:rep(i), ('-'):rep(i * 70)", "return ('%s|%5d|%-4x|%%|%.2f %g'):format(s:match'%Z*', i, #s, i / 3, i)",
  "return ('%s %s'):format(i, i + 0.5), ('none'):format(s), ('%%'):format()", "return ('%d %d'):format(i)", "return ('%y'):format(i)",
  "return ('%5.2s|%-12s|'):format(s:sub(3), s:sub(3)), ('%5s'):format(i)",
} do
  print(try(0, body))
end
if not utf8 then return end
print(try(0, "return ('%5s'):format(s)"))
print(try(0, "local n = 0 for at, code in utf8.codes(s .. (i < 0 and '\\xc3' or '✓')) do n = n + at * code end return n"))

-- %s heeds a __tostring that strings get while the loop runs.
local last
for i = 1, 300 do
  if i == 250 then getmetatable("").__tostring = function() return "custom" end end
  last = ("<%s>"):format("plain")
end
getmetatable("").__tostring = nil
print(last)
