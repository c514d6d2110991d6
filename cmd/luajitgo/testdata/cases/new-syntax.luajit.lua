-- LuaJIT's syntax of 2026, in loops so that it is also compiled.
local function try(source, ...)
  local f, problem = loadstring(source, "=s")
  if not f then return print("refused", problem) end
  local dumped = assert(loadstring(string.dump(f)))
  for _ = 1, 70 do pcall(dumped, ...) end
  print(pcall(dumped, ...))
end

try("local a, b = ... return a & b, a | b, a ~ b, ~a, a << b, a >> b, a ~>> b", -77, 35)
try("local a, b = ... return a & b, a | 0, 1 << b, ~~a", 2^32 + 2.5, 3.5)
try("return 0xffffffff & -1, 1 << 31, -1 >> 28, -16 ~>> 2, ~0, 1 | 2 ~ 3 & 4 << 1 + 1")
try("local s = ... return s & 1", "3")
try("local t = setmetatable({}, {__band = print}) return 1 & t")
try("return !nil, !0, 1 != 2, nil || 2 && 3")
try("local a, b = ... return a ? 1 : b ? 2 : 3, b ? false : 4, (a ? a : b) + 1", false, 5)
try("local s = ... return s ? (s:upper()) : s:lower()", "a")
try("local s = ... return s ? s:upper() : 1", "a")
try("return 1 ? ) : 2")
try("return ('a'):rep(2)") -- the failure before it is forgotten
try("local a, b = ... return a ?? 1, b ?? 1, b ?? a ?? 2, b ?? a or 3", false)
try("local t, n = {x = {1}} return t?.x?.[1], n?.x?.[1], t.y?.z, n?.(), n?.:m(), t:m?.(), n?.x.y()")
try("local n return n?.x.y")
try("local f = || -> unpack{1, 2, 3} local a, b, c = f?.() return a, b, c, f?.()")
try("local n local a, b, c = 1, 2, 3 a, b, c = n?.() return a, b, c")
try("local n, k = nil, 0 n?.x = error() n?.x += error() n?.f(error()) return k")
try("local n n?.x, n = 1, 2")
try([[local calls, t = 0, {5}
  local function key() calls += 1 return 1 end
  t[key()] *= 3; t[key()] -= 1; t[key()] /= 2; t[key()] %= 4; t[key()] <<= 4; t[key()] |= 7
  t[key()] ~= 1; t[key()] &= 0xfe; t[key()] >>= 1; t[key()] ~>>= 1; t[key()] ..= "a" .. "b"
  return t[1], calls]])
try("local a = 1 a ^= 2")
try("local a = 1 a + = 2")
try([[local fs = {}
  for i = 1, 3 do local v = i fs[#fs + 1] = || -> v if i == 2 then continue end v *= 10 end
  for _, v in ipairs{4, 5} do if v == 4 then continue end fs[#fs + 1] = || -> v end
  local i = 5
  while i < 7 do i += 1 local v = i fs[#fs + 1] = || -> v continue end
  repeat i += 1 local v = i fs[#fs + 1] = || -> v if v == 8 then continue end until v > 8
  for k, f in ipairs(fs) do fs[k] = f() end
  return unpack(fs)]])
try("repeat if x then continue end\nlocal y until y")
try("do\ncontinue end\n")
try("do\nbreak end\n")
try("local continue, const = 1, 2 const = continue continue = const return const")
try("const a, b = 1, 2 const function f() return a + b end return f(), (debug.getlocal(1, 1))")
try("const a = 1 return || -> do a += 1 end")
try("const a = 1 for a = 1, 2 do end")
try("const a, a = 1")
try("local add = a -> b -> a + b return add(1)(2), (|a, ...| -> ...)(1, 2, 3)")
try("return (|| -> do return 1, 2 end)()")
try("return 1_000, 0x_ff, 0b1_01, 1e1_0, 0x1.8p1")
try("return 0x7fffffffffffffffLL, -1ULL, -5ll, 0b11llu, -2.5i, 1LL == 1, rawequal(1LL, 1LL)")
try("return 0b12")
try("return 1.5LL")
try("return 7 // 2")
try([[return "\x41\u{20ac}\z
   b"]])
try([[return "a\q"]])
try([[return "\u{d800}"]])
try("return [[a [[ b]]")
try("\239\187\191#!x\nlocal größe = 2 return größe")
try("arg = 7 return (function(...) return arg end)(1)")
