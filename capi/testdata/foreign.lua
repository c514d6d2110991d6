-- Calls foreign.c through the FFI.
local ffi = require "ffi"
ffi.cdef [[
  typedef struct { float x, y, z; } floats;
  typedef struct { double a, b, c, d; } doubles;
  typedef struct { double real; int8_t small; } mixed;
  typedef struct { int64_t a, b; } words;
  typedef struct { int32_t all[9]; } large;
  typedef float crowded(int8_t, int, int, int, int, int, int, int, int16_t, double, double, double, double, double, double, double, double, float);
  int counter;
  floats scale(floats, float); doubles reverse(doubles); mixed swap(mixed); complex twice(complex float);
  int8_t narrow(int); int fail(int); large bump(int, large); double sum(int, ...); float call_crowded(crowded *);
  words late(int, int, int, int, int, words, int, words, int);
  int snprintf(char *, size_t, const char *, ...); int fputs(const char *, void *);
  void qsort(void *, size_t, size_t, int (*)(const int *, const int *));
  size_t length(const char *) asm("strlen"); double hypot(double, double); int absent_everywhere(void);
]]
local C, lib = ffi.C, ffi.load((package.cpath:gsub("?", "foreign")))
local text, big = ffi.new "char[32]", ffi.new("large", { { 1, 2, 3, 4, 5, 6, 7, 8, 9 } })
local crowded = ffi.cast("crowded *", function(...)
  assert(table.concat({ ... }, " ") == "-1 2 3 4 5 6 7 8 -9 1 2 3 4 5 6 7 8 0.5")
  collectgarbage "step"
  return lib.scale({ 1.5 }, 3).x
end)

for i = 1, 200 do
  assert(lib.scale({ 1, 2, i }, 0.5).z == i / 2)
  local d, m = lib.reverse { 1, 2, 3, i }, lib.swap { 7, -3 }
  assert(d.a == i and d.d == 1 and m.real == -3 and m.small == 7)
  assert(tostring(lib.twice(ffi.new("complex", 1, 2))) == "2+4i")
  assert(lib.narrow(256 * i + 255) == -1)
  assert(lib.bump(i, big).all[8] == 9 + i and big.all[8] == 9)
  local w = lib.late(1, 1, 1, 1, 1, { 1, 2 }, 6, { 3, 4 }, 7)
  assert(w.a == 765 and w.b == 4321)
  assert(lib.sum(10, 1, 1LL, 2, 1LL, 3, 1LL, 4, 1LL, 5, 1LL, 6, 1LL, 7, 1LL, 8, 1LL, 9, 2LL, i, -1LL) == 54 - i)
  assert(lib.fail(i) == -1 and ffi.errno() == i)
  lib.counter = lib.counter + 1
  C.snprintf(text, 32, "%s %d %.1f", "n", ffi.new("short", -i), ffi.new("float", 0.5))
  assert(ffi.string(text) == "n -" .. i .. " 0.5" and C.length(text) == #ffi.string(text))
  assert(lib.call_crowded(crowded) == 9)
end
assert(lib.counter >= 205 and C.hypot(3, 4) == 5)

local file = io.tmpfile()
file:write "Lua, "
C.fputs("then C", file)
file:seek "set"
assert(file:read "*a" == "Lua, then C")
file:close()

local numbers = ffi.new("int[3]", 2, 3, 1)
local order = ffi.cast("int (*)(const int *, const int *)", function(a, b) return a[0] - b[0] end)
coroutine.wrap(function() C.qsort(numbers, 3, 4, order) end)()
assert(numbers[0] == 1 and numbers[2] == 3)

local function fails(pattern, f)
  local ok, message = pcall(f)
  assert(not ok and message:find(pattern), message)
end
order:set(function() error "from the callback" end)
fails("from the callback", function() C.qsort(numbers, 3, 4, order) end)
order:set(coroutine.yield)
fails("yield", coroutine.wrap(function() C.qsort(numbers, 3, 4, order) end))
order:free()
fails("bad callback", function() order:free() end)
fails("wrong number of arguments", function() lib.narrow() end)
fails("bad argument #1 to 'narrow'", function() lib.narrow "1" end)
fails("absent_everywhere", function() return C.absent_everywhere end)
fails("libabsent_everywhere.so", function() ffi.load "absent_everywhere" end)
print "done"
