-- More idioms, each of which spends its time in a library or in the compiler. It runs as idioms.lua does.
local load, unpack = loadstring or load, unpack or table.unpack
local idioms = {}

local function prose(words)
  local list, seed = {}, 7
  for i = 1, words do
    seed = seed * 16807 % 2147483647
    list[i] = ("Lorem ipsum dolor sit amet a consectetur 42 elit"):match("%w+", seed % 45 + 1) .. (seed % 11 == 0 and ".\n" or "")
  end
  return table.concat(list, " ")
end

idioms["trim"] = function(k)
  local n, texts = 0, { "  some padded text  ", "bare", "\tkey = a longer value, with commas\n" }
  for i = 1, 500000 * k do n = n + #texts[i % 3 + 1]:match("^%s*(.-)%s*$") end
  return n
end

idioms["split"] = function(k)
  local n, line = 0, "1042,Ada,Lovelace,,1815-12-10,London,3.75"
  for _ = 1, 150000 * k do
    local fields = {}
    for field in line:gmatch("([^,]*),?") do fields[#fields + 1] = field end
    n = n + #fields[3]
  end
  return n
end

idioms["word-count"] = function(k)
  local text, counts = prose(20000), {}
  for _ = 1, 40 * k do
    for word in text:lower():gmatch("%a+") do counts[word] = (counts[word] or 0) + 1 end
  end
  return counts.amet
end

idioms["escape"] = function(k)
  local n, entities = 0, { ["<"] = "&lt;", [">"] = "&gt;", ["&"] = "&amp;" }
  for _ = 1, 150000 * k do
    n = n + #("if a < b && c > d then plain text follows"):gsub("[<>&]", entities) + #("nothing to do in this one"):gsub("[<>&]", entities)
  end
  return n
end

idioms["gsub-function"] = function(k)
  local text, n = prose(2000), 0
  for _ = 1, 200 * k do
    n = n + #text:gsub("(%a)(%w*)", function(first, rest) return first:upper() .. rest end)
  end
  return n
end

idioms["gsub-literal"] = function(k)
  local text, n = prose(2000), 0
  for _ = 1, 300 * k do n = n + #text:gsub("\n", "\r\n"):gsub("%s+", " "):gsub("amet", "[%0]") end
  return n
end

idioms["tokenise"] = function(k)
  local source, n = ("local total = price[12] * (1 + rate) -- sum\n"):rep(100), 0
  local rules = { "^%s+", "^[%a_][%w_]*", "^%d+", "^%-%-[^\n]*", "^." }
  for _ = 1, 150 * k do
    local at = 1
    while at <= #source do
      for i = 1, #rules do
        local _, last = source:find(rules[i], at)
        if last then
          at, n = last + 1, n + i
          break
        end
      end
    end
  end
  return n
end

idioms["character-tests"] = function(k)
  local text, n = prose(2000), 0
  for _ = 1, 100 * k do
    for i = 1, #text do
      if text:sub(i, i):match("%s") then n = n + 1 end
    end
  end
  return n
end

idioms["each-character"] = function(k)
  local text, n = prose(2000), 0
  for _ = 1, 200 * k do
    for c in text:gmatch(".") do n = n + #c end
  end
  return n
end

idioms["find-text"] = function(k)
  local text, n = prose(20000) .. " amet est", 0
  for _ = 1, 2000 * k do n = n + text:find("amet est", 1, true) end
  return n
end

idioms["fresh-sets"] = function(k)
  local n = 0
  for i = 1, 300000 * k do n = n + #(("key17 = value"):match("^([%w_]+)%s*[=" .. i .. "]") or "") end
  return n
end

idioms["many-patterns"] = function(k)
  local routes, n = {}, 0
  for i = 1, 5000 do routes[i] = "^/shop/" .. i .. "/(%d+)/?$" end
  for i = 1, 250 * k do
    local path = "/shop/" .. i .. "/77"
    for r = 1, #routes do
      if path:match(routes[r]) then n = n + r end
    end
  end
  return n
end

idioms["join-numbers"] = function(k)
  local row, n = {}, 0
  for i = 1, 100 do row[i] = i % 2 == 0 and i * 1237 or i + 0.37 end
  for _ = 1, 8000 * k do n = n + #table.concat(row, ",") end
  return n
end

idioms["buffer"] = function(k)
  local n = 0
  for _ = 1, 3000 * k do
    local out = {}
    for i = 1, 300 do
      table.insert(out, "<td>")
      table.insert(out, i)
    end
    n = n + #table.concat(out)
  end
  return n
end

idioms["float-text"] = function(k)
  local n = 0
  for i = 1, 120000 * k do
    local x = i / 7.3
    n = n + #("%.17g %g %.3e"):format(x, x, x) + math.floor(tonumber(tostring(x)))
  end
  return n
end

idioms["hex-dump"] = function(k)
  local text, n = prose(200), 0
  for _ = 1, 500 * k do n = n + #text:gsub(".", function(c) return ("%02X"):format(c:byte()) end) end
  return n
end

idioms["bytes"] = function(k)
  local text, n = prose(20), 0
  for _ = 1, 100000 * k do n = n + #string.char(unpack { text:byte(1, -1) }):reverse() end
  return n
end

idioms["padding"] = function(k)
  local n = 0
  for i = 1, 1000000 * k do n = n + #((" "):rep(i % 24) .. ("ab"):upper()) end
  return n
end

idioms["sort-records"] = function(k)
  local n = 0
  for round = 1, 6 * k do
    local t = {}
    for i = 1, 20000 do t[i] = { score = (i * 7919 + round) % 20011 } end
    table.sort(t, function(a, b) return a.score < b.score end)
    n = n + t[100].score
  end
  return n
end

idioms["sort-keys"] = function(k)
  local set, n = {}, 0
  for i = 1, 200 do set["field_" .. i * 7919 % 1009] = i end
  for _ = 1, 2000 * k do
    local keys = {}
    for key in pairs(set) do keys[#keys + 1] = key end
    table.sort(keys)
    n = n + set[keys[7]]
  end
  return n
end

idioms["shift"] = function(k)
  local t, n = {}, 0
  for i = 1, 10 do t[i] = { i } end
  for _ = 1, 700000 * k do
    table.insert(t, 3, table.remove(t, 1))
    n = n + t[1][1]
  end
  return n
end

idioms["load-program"] = function(k)
  local parts, n = {}, 0
  for i = 1, 150 do
    parts[i] = ([[
      function M.step%d(self, items, limit) -- Adds up the items that pass.
        local total, seen = 0, {}
        for index, item in ipairs(items) do
          if item.weight > limit and not seen[item.name] then total = total + item.weight * %d
          elseif index %% 2 == 0 then self:log("skipped " .. item.name) end
        end
        return function() return total end
      end]]):format(i, i)
  end
  local source = "local M = {}\n" .. table.concat(parts, "\n") .. " return M"
  for _ = 1, 150 * k do n = n + load(source)():step9({ { weight = 2, name = "x" } }, 1)() end
  return n
end

idioms["run-data-file"] = function(k)
  local name = os.tmpname()
  local f = assert(io.open(name, "w"))
  f:write("return {")
  for i = 1, 50000 * k do f:write("{id=", i, ",name='n", i, "',pos={", i % 97, ",", i % 89, ".5},on=true},\n") end
  f:write("}")
  f:close()
  local n = #dofile(name)
  os.remove(name)
  return n
end

idioms["load-dumped"] = function(k)
  local chunk, n = string.dump(load("local t = {} for i = 1, 3 do t[i] = 'v' .. i end return #t")), 0
  for _ = 1, 100000 * k do n = n + load(chunk)() end
  return n
end

idioms["syntax-errors"] = function(k)
  local n = 0
  for i = 1, 100000 * k do
    if not load("return x = " .. i) then n = n + 1 end
  end
  return n
end

idioms["file-lines"] = function(k)
  local f, n = io.tmpfile(), 0
  for i = 1, 200000 do f:write("line ", i, " of the file\n") end
  for _ = 1, 4 * k do
    f:seek("set")
    for line in f:lines() do n = n + #line end
  end
  return n
end

idioms["file-numbers"] = function(k)
  local f, n = io.tmpfile(), 0
  for i = 1, 100000 do f:write(i, " ", i + 0.5, "\n") end
  for _ = 1, 4 * k do
    f:seek("set")
    for _ = 1, 200000 do n = n + f:read("*n") end
  end
  return ("%.0f"):format(n)
end

idioms["file-records"] = function(k)
  local f, n = io.tmpfile(), 0
  f:write(prose(20000))
  for i = 1, 200000 * k do
    f:seek("set", i * 13 % 50000)
    n = n + f:read(8):byte()
  end
  return n
end

idioms["whole-files"] = function(k)
  local f, n = io.tmpfile(), 0
  f:write(prose(1000):rep(400))
  for _ = 1, 60 * k do
    f:seek("set")
    n = n + #f:read("*a")
  end
  return n
end

idioms["open-files"] = function(k)
  local name, n = os.tmpname(), 0
  local out = assert(io.open(name, "w"))
  out:write("setting = 1\n")
  out:close()
  for _ = 1, 20000 * k do
    local f = assert(io.open(name))
    n = n + #f:read("*a")
    f:close()
  end
  os.remove(name)
  return n
end

idioms["times"] = function(k)
  local n = 0
  for i = 1, 100000 * k do
    n = n + os.time { year = 2020, month = 1, day = i % 300, hour = 12 } % 7 + (os.clock() >= 0 and os.time() > 0 and 1 or 0)
  end
  return n
end

if not arg[1] then
  local names = {}
  for name in pairs(idioms) do names[#names + 1] = name end
  table.sort(names)
  print(table.concat(names, "\n"))
else
  print(idioms[arg[1]](tonumber(arg[2]) or 1))
end
