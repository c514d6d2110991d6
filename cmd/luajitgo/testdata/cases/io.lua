-- Files: results and messages, in the working directory.
local function try(f, ...) print(pcall(f, ...)) end
local function put(name, text) assert(assert(io.open(name, "w")):write(text)):close() end

print(io.open("missing"))
print(io.open("."):read(1))
try(io.lines, "missing")
try(io.open, "x", "rw")
try(io.read, "x")
try(io.write, {})
io.write(1, " ", 1.0, " ", -0.0, " ", 1e100, " ", 2^53, " ", math.mininteger, "\n")
print(io.stdout:close())

-- Lines and counts on both sides of every buffer size.
for _, size in ipairs { 0, 1, 4095, 4096, 4097, 65535, 65536, 65537, 131072, 300000 } do
  local line = ("0123456789"):rep(size // 10 + 1):sub(1, size)
  put("f", line .. "\n" .. line .. "\r\n" .. line)
  local f <close> = assert(io.open("f"))
  local a, b, c, d = f:read("l", "L", size, 0)
  print(size, a == line, b == line .. "\r\n", c == line, d, f:seek(), f:seek("set", 1), #f:read("a"))
end

put("f", "abcdef")
local f = assert(io.open("f", "r+"))
print(f:read(2), f:seek("cur"), io.type(f:write("XY")), f:seek("set"), f:read("a"))
print(f:seek("set", -1))
print(f:close(), io.type(f), tostring(f))
try(f.read, f)
f = assert(io.open("f", "a+"))
print(f:read(3), io.type(f:write("!")), f:seek("set"), f:read("a"), f:close())
print(assert(io.open("f")):write("x"))
print(assert(io.open("f", "a")):read(1))

put("f", " 12 0x1p4 -.5e1 1e 7")
print(io.open("f"):read("n", "n", "n", "n", "n"))
for a, b in io.lines("f", 3, 8) do print(a, b) end

local t = io.tmpfile()
print(t:write("temp"):seek("set"), t:read("a"), t:close())
print(os.rename("f", "g"), os.remove("g"))
print(os.remove("g"))

-- Compiled code reads and writes too.
f = assert(io.open("f", "w"))
for i = 1, 20000 do f:write(i, " ", i / 4, "\n") end
f:close()
local sum = 0
for line in io.lines("f") do sum = sum + line:match(" (.*)") end
print(sum)

-- A large file is read in one piece, from wherever the buffer has got to.
do
  local f, text = io.tmpfile(), ("0123456789"):rep(30000) .. "end"
  f:write(text)
  for _, skip in ipairs {0, 1, 4096, 5000, 299999, #text} do
    f:seek("set")
    print(#f:read(skip), f:read("a") == text:sub(skip + 1), f:read("a"), f:seek())
  end
  f:close()
end

-- Seeks within the buffer, between reads and writes.
do
  local f, seed, sum = io.tmpfile(), 1, 0
  local function random(n) seed = seed * 16807 % 2147483647; return seed % n end
  for i = 1, 3000 do f:write(i, ",") end
  for _ = 1, 5000 do
    local action = random(10)
    local at = action < 5 and f:seek("cur", random(200) - 100) or f:seek("set", random(action < 9 and 3000 or 14000))
    if random(8) == 0 then
      f:write(random(1000))
    else
      sum = (sum * 31 + at + ((f:read(random(40) + 1) or "-"):byte(-1))) % 1000003
    end
  end
  print(sum, f:seek("end"))
  f:close()
end
