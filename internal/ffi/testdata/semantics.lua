-- Each case is a function and what it returns, or after "!" the end of its error.
-- It passes on LuaJIT's interpreter too. Each runs often enough to be compiled.
local ffi, bit = require "ffi", require "bit"
local new, cast = ffi.new, ffi.cast
ffi.cdef [[
  typedef struct { int a, b; } pair;
  typedef struct { int x; pair y; const int fixed; static const int K = 7; } nested;
  typedef union { int i; float f; uint8_t bytes[4]; } both;
  typedef struct { int n; short rest[?]; } open;
  typedef struct { unsigned low : 3; int high : 5; bool set : 1; } bits;
  typedef enum { NO, YES = 4 } answer;
  typedef struct { double v; } meters;
]]
local meters
meters = ffi.metatype("meters", {
  __new = function(type, v) return new(type, v or -1) end,
  __add = function(a, b) return meters(a.v + b) end,
  __eq = function(a, b) return b ~= nil and a.v == b.v end,
  __call = function(a, k) return a.v * k end,
  __tostring = function(a) return a.v .. " m" end,
  __index = { double = function(a) return 2 * a.v end },
})
local function list(array) return array[0], array[1], array[2] end
local ints, null = new("int[4]", 1, 2, 3, 4), cast("void *", 0)

local cases = {
  function() return type(1LL), type(io.stdout), getmetatable(ints) end, "cdata userdata ffi",
  function() return list(new("int[3]", 7)) end, "7 7 7",
  function() return list(new("int[3]", { [0] = 1, 2 })) end, "1 2 0",
  function() return list(new("int[?]", 3, 5)) end, "5 5 5",
  function() return list(new("char[3]", "abcd")) end, "97 98 99",
  function() return new("int[2]", 1, 2, 3) end, "!too many initializers for 'int [2]'",
  function() local n = new("nested", { y = { b = 3 } }) return n.x, n.y.b, n.K end, "0 3 7",
  function() new("nested").fixed = 1 end, "!attempt to write to constant location",
  function() return new("pair").c end, "!has no member named 'c'",
  function() new("pair").a = "1" end, "!cannot convert 'string' to 'int'",
  function() return new("both", { f = 1 }).i, new("both", 258).bytes[1] end, "1065353216 1",
  function() local o = new("open", 3, 1, { 8, 9 }) return ffi.sizeof(o), o.rest[1], o.rest[2] end, "10 9 0",
  function() local b = new "bits" b.low, b.high, b.set = 13, 17, 2 return b.low, b.high, b.set end, "5 -15 true",
  function() return ffi.offsetof("bits", "high") end, "0 3 5",
  function() local a = new("answer", "YES") return a == "YES", a == "NO", a + 1, ffi.C.YES end, "true false 5LL 4",
  function() return tonumber(cast("uint8_t", -1.5)), tonumber(new("int", 0xffffffff)), new("uint64_t", 2 ^ 63) end, "255 -1 9223372036854775808ULL",
  function() return -7LL / 2, -7LL % 2, 1LL / 0, -1 + 0ULL, 3LL ^ 2 end, "-3LL -1LL -9223372036854775808LL 18446744073709551615ULL 9LL",
  function() return 1LL == 1, -1LL < 0ULL, 1LL == "1", 0LL == nil end, "true false false false",
  function() return bit.lshift(1LL, 40), bit.band(-1ULL, 255), bit.lshift(1, 33LL), bit.tohex(-2LL) end, "1099511627776LL 255ULL 2 fffffffffffffffe",
  function() return ("%d %x"):format(2LL ^ 62 + 1, -1ULL) end, "4611686018427387905 ffffffffffffffff",
  function() return (ints + 3)[-1], ints + 3 - ints, ints < ints + 1, null == nil, ints ~= nil end, "3 3 true true true",
  function() return new("char *", ints) end, "!cannot convert 'int [4]' to 'char *'",
  function() return null + 1 end, "!attempt to perform arithmetic on 'void *' and 'number'",
  function() return 2.5i, new("complex", 1, -2), new("complex float", 3).re end, "0+2.5i 1-2i 3",
  function() return new("complex", { 1, 2 }), new("int __attribute__((vector_size(8)))", { 3, 4 })[1] end, "1+2i 4",
  function() local s = new("struct { char text[?]; }", 9) s.text = "open" return ffi.string(s.text) end, "open",
  function() return cast("int *", new("double", 1)) end, "!cannot convert 'double' to 'int *'",
  function() return meters(), meters(2) + 1, meters(2)(4), meters(3):double(), meters(1) == meters(1), meters(1) == nil end, "-1 m 3 m 8 6 true false",
  function() local b = new "char[8]" ffi.fill(b, 7, 46) ffi.copy(b + 1, "abc", 2) return ffi.string(b), ffi.string(b, 2) end, ".ab.... .a",
  function() return ffi.typeof("$[$]", ffi.typeof "int *", 2), ffi.istype("pair", cast("pair *", 0)) end, "ctype<int *[2]> true",
  function() return tonumber(cast("uintptr_t", cast("void *", new("char[3] __attribute__((aligned(256)))"))) % 256) end, "0",
  function() ffi.cdef "struct a {\n  int b;\n  oops c;\n};" end, "!declaration specifier expected near 'oops' at line 3",
  function()
    local buffer = require "string.buffer"
    local b = buffer.new():putcdata(ints, 1)
    b:reserve(1)[0] = 65
    return b:commit(1):ref()[1], #b, unpack(buffer.decode(buffer.encode { -1LL, 2ULL, 3i }))
  end, "65 2 -1LL 2ULL 0+3i",
}

local function describe(ok, ...)
  local words = {}
  for i = 1, select("#", ...) do words[i] = tostring((select(i, ...))) end
  return (ok and "" or "!") .. table.concat(words, " ")
end
for i = 1, #cases, 2 do
  local want = cases[i + 1]
  for _ = 1, 150 do
    local got = describe(pcall(cases[i]))
    if got ~= want and not (want:find "^!" and got:find "^!" and got:sub(1 - #want) == want:sub(2)) then
      error(("line %d gives %s"):format(debug.getinfo(cases[i]).linedefined, got))
    end
  end
end

-- A metatype reaches objects that are older than it, and code that is compiled.
ffi.cdef "typedef struct { int a; } late;"
local one, other, equal = new "late", new "late", 0
for i = 1, 400 do
  if i == 301 then ffi.metatype("late", { __eq = function() return true end }) end
  if one == other then equal = equal + 1 end
end
assert(equal == 100)

local finalized = 0
local function count() finalized = finalized + 1 end
local counted = ffi.metatype("struct { int a; }", { __gc = count })
;(function()
  for _ = 1, 200 do
    counted()
    ffi.gc(new "int[1000]", count)
    ffi.gc(counted(), nil)
  end
end)()
local survivor = new("int[?]", 100000, 9)
collectgarbage()
collectgarbage()
assert(finalized == 400, finalized)
for _ = 1, 20 do new("int[?]", 100000, 1) end
assert(survivor[0] == 9 and survivor[99999] == 9)
