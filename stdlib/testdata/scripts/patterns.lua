try [=[
("a.b"):find(".", 1, true), ("a.b"):find("b"), ("abc"):find("", 4), ("abc"):find("", 5), ("abc"):find("b", -1)
("key = value"):find("(%w+)%s*=%s*()")
("abc"):match(".", -1), ("abc"):match("^b", 2), ("abc"):match("^b"), ("abc"):match("", 9)
("a"):match("(a")
("b"):match("a["), pcall(string.match, "a", "a[")
("a"):match("%1")
("a"):rep(300):match(("a?"):rep(300) .. "b")
("hello world"):gsub("o", "0"), ("hello"):gsub("", "-")
("a b"):gsub("%w*", "<%0>")
("abc"):gsub("(a)(b)", "%2%1%%")
("abc"):gsub("b", "%1"), ("abc"):gsub("()b", "%1"), ("abc"):gsub(".", 1.5, 2)
("aaa"):gsub("^a", "b"), ("aaa"):gsub("a", "b", -1)
("abc"):gsub("b", "%2")
("abc"):gsub("b", "%")
("abc"):gsub("x", "%")
("abc"):gsub(".", {a = 1, b = false, c = "C"})
("abc"):gsub("()", {"x", [4] = "y"})
("abc"):gsub(".", {b = {}})
("abc"):gsub(".", function() end)
("a=1, b=2"):gsub("(%w)=(%w)", function(k, v) return (v .. k):gsub("(.)(.)", "%1:%2") end)
("abc"):gsub("b", true)
#("ab"):rep(5000):gsub("a", function(c) return c:rep(100) end)
]=]

local function all(...)
  local found = {}
  for a, b in string.gmatch(...) do found[#found + 1] = a .. (b and ":" .. b or "") end
  show(table.concat(found, "|"))
end
all("one two", "%a+")
all("a=1, b=2", "(%w)=(%w)")
all("ab", "")
all("a,b,,c", "[^,]*")
all("^a^a", "^a")
all("^^a", "^*a")
all("abc", "()", 3)
all("abc", ".", 9)

-- More patterns than the cache holds, twice over.
local hits = 0
for i = 1, 3000 do
  if ("id" .. i % 1500):find("^id" .. i % 1500 .. "$") then hits = hits + 1 end
end
show(hits)

-- A replacement that uses enough patterns to evict the one in progress.
print((("ab cd ef"):gsub("(%a)(%a)", function(a, b)
  for i = 1, 5000 do assert(not a:find("%d" .. i)) end
  return b .. a
end)))
