package luagen

import (
	"slices"
	"strings"
)

// A helper is Lua code that a program gets if it mentions one of the names. It
// may mention the helpers before it.
type helper struct {
	names    string
	in       dialects
	source   string
	epilogue string // runs after the program
}

// helpersFor returns the code that must come before and after body.
func helpersFor(body string, d Dialect) (before, after string) {
	mentioned := map[string]bool{}
	mention := func(word string) { mentioned[word] = true }
	eachWord(body, mention)
	for _, h := range slices.Backward(helpers) {
		if h.in.has(d) && slices.ContainsFunc(strings.Fields(h.names), func(name string) bool { return mentioned[name] }) {
			eachWord(h.source, mention)
			before, after = h.source+"\n"+before, after+h.epilogue
		}
	}
	return before, after
}

var helpers = []helper{
	{names: "id", in: all, source: `local function id(...) return ... end`},
	{names: "unpack", in: modern, source: `local unpack = table.unpack`},
	{names: "NEGZERO", in: old, source: `local NEGZERO = -1 / math.huge`},
	{names: "random", in: luajit, source: `math.randomseed(7)`},
	{names: "buffer", in: luajit, source: `local buffer = require "string.buffer"`},
	{names: "BUFFER", in: luajit, source: `local BUFFER = buffer.new()`},
	{names: "M", in: all, source: `local M = {}`},
	{names: "STASH", in: all, source: `local STASH = {id, id}`},
	{names: "INTKEYS NUMKEYS", in: all, source: `local INTKEYS, NUMKEYS = {"i", "j"}, {"i", "j", "f", "n"}`},
	{names: "KEYS", in: all, source: `local KEYS = {"v", "w"}
for k = 1, 38 do KEYS[k + 2] = "k" .. k end`},
	// Programs that change what all code shares put it back, so that several can run in one state.
	{names: "ORIGINAL optional", in: all, source: `local ORIGINAL = {
  min = math.min, max = math.max, abs = math.abs, floor = math.floor, ceil = math.ceil,
  upper = string.upper, lower = string.lower, reverse = string.reverse,
  id = function(...) return ... end,
}`, epilogue: `math.min, math.max, math.abs, math.ceil = ORIGINAL.min, ORIGINAL.max, ORIGINAL.abs, ORIGINAL.ceil
string.upper, string.reverse = ORIGINAL.upper, ORIGINAL.reverse
setmetatable(_G, nil).optional = nil
`},

	{names: "tame", in: all, source: `local function tame(x, instead) return x > -1e12 and x < 1e12 and x or instead end`},
	{names: "finite", in: all, source: `local function finite(x) return x - x == 0 and x or 0.125 end`},
	{names: "toint", in: all, source: `local function toint(x) return x > -1e12 and x < 1e12 and math.floor(x) or 1 end`},
	{names: "tag", in: all, source: `local function tag(v)
  if type(v) == "number" then return toint(v) % 1021 end
  return type(v) == "string" and #v + (v:byte(-1) or 0) or v and 2 or 3
end`},
	{names: "cycle", in: all, source: `local function cycle(n, a, b, c)
  local t = {}
  for k = 1, n do t[k], a, b, c = a, b, c, a end
  return t
end`},
	{names: "keyed", in: all, source: `local function keyed(n)
  local t = {}
  for k = 1, n do t[k % 3 == 0 and k or "k" .. k] = k end
  return t
end`},
	{names: "after", in: all, source: `local function after(n, k) if k < n then return k + 1, k > 70 and k / 2 or k end end`},
	{names: "upto", in: all, source: `local function upto(n) return after, n, 0 end`},
	{names: "counting", in: all, source: `local function counting(n)
  local k = 0
  return function() k = k + 1 if k <= n then return k, k * 0.5 end end
end`},
	{names: "finalized", in: modern, source: `local function finalized(f) return setmetatable({}, {__gc = f}) end`},
	{names: "finalized", in: old, source: `local function finalized(f) getmetatable(newproxy(true)).__gc = f end`},

	// The reference 5.1 has no bit library, so arithmetic supplies the right answers there.
	{names: "bit", in: old, source: `local bit = bit or (function()
  local function tobit(x) return (x + 2^31) % 2^32 - 2^31 end
  local function band(a, b)
    local r, p = 0, 1
    a, b = a % 2^32, b % 2^32
    while a > 0 and b > 0 do
      local x, y = a % 2, b % 2
      r, p, a, b = r + x * y * p, p * 2, (a - x) / 2, (b - y) / 2
    end
    return tobit(r)
  end
  local function lshift(a, n) return tobit(a % 2^(32 - n % 32) * 2^(n % 32)) end
  local function rshift(a, n) return tobit(math.floor(a % 2^32 / 2^(n % 32))) end
  return {
    tobit = tobit, band = band, lshift = lshift, rshift = rshift,
    bnot = function(a) return tobit(-1 - a) end,
    bor = function(a, b) return tobit(a + b - band(a, b)) end,
    bxor = function(a, b) return tobit(a + b - 2 * band(a, b)) end,
    arshift = function(a, n) return tobit(math.floor(tobit(a) / 2^(n % 32))) end,
    rol = function(a, n) return n % 32 == 0 and tobit(a) or tobit(lshift(a, n) + rshift(a, -n)) end,
  }
end)()`},

	// see only logs a value, which adds no branch to a trace. checkpoint digests the log.
	{names: "see seen LOG", in: all, source: `local LOG, seen = {}, 0
local function see(v) seen = seen + 1 LOG[seen] = v end`},
	{names: "seeall", in: all, source: `local function seeall(...)
  local n, a, b, c = select("#", ...), ...
  see(n) see(a) see(b) see(c)
  if n > 3 then seeall(select(4, ...)) end
end`},
	{names: "hashnumber", in: modern, source: `local function hashnumber(v)
  if math.type(v) == "float" then v = string.unpack("<i8", string.pack("<d", v)) ~ 0x5bd1e995 end
  return v % 2147483647
end`},
	{names: "hashnumber", in: old, source: `local function hashnumber(v)
  if v == 0 or v - v ~= 0 then return (v + 1 / v > 0 and 11 or 13) + (v == 0 and 0 or 4) end
  local m, e = math.frexp(v)
  return (math.fmod(m * 2^53, 2147483647) + e * 8191) % 2147483647
end`},
	// A table's hash is a sum, so the order of traversal cannot show.
	{names: "hash", in: all, source: `local function hash(v, depth)
  local kind, h = type(v), 5
  if kind == "number" then return v ~= v and 7 or hashnumber(v) end
  if kind == "string" then
    for k = 1, #v do h = (h * 257 + v:byte(k)) % 2147483647 end
  elseif kind == "table" and depth > 0 then
    for k, e in next, v do h = (h + (hash(k, 0) % 65521 + 1) * hash(e, depth - 1)) % 2147483647 end
  else
    h = v == true and 1 or #kind + 2
  end
  return h
end`},
	{names: "checkpoint", in: all, source: `local function checkpoint()
  local h, known = 0, {}
  for k = 1, seen do
    local v = LOG[k]
    local x = known[v] or hash(v, 1)
    if v and type(v) ~= "number" then known[v] = x end
    h = (h * 8191 + x) % 2147483647
  end
  print("seen", seen, h)
  LOG, seen = {}, 0
end`},
	{names: "show", in: all, source: `local function show(name, v)
  if type(v) == "table" then print(name, "table", hash(v, 2))
  elseif type(v) == "string" then print(name, "string", (v:gsub("[^ -~]", string.byte)))
  elseif v ~= v then print(name, "nan")
  else print(name, v, hash(v, 0)) end
end`},

	// Messages keep their line numbers and lose the name of the chunk.
	{names: "reason", in: all, source: `local CHUNK = debug.getinfo(1, "S").short_src:gsub("%p", "%%%0") .. ":"
local function reason(e)
  if type(e) == "table" and type(e[1]) == "string" then e = e[1] end
  return type(e) == "string" and e:gsub(CHUNK, "") or e
end`},
	{names: "caught", in: all, source: `local function caught(ok, v, ...)
  see(ok)
  if ok and v ~= false then seeall(v, ...) else seeall(reason(v), reason((...))) end
end`},
	{names: "closer", in: modern, source: `local CLOSER = {__close = function(t, e) see(t[1]) see(reason(e)) end}
local function closer(v) return setmetatable({v}, CLOSER) end`},
	{names: "drive", in: modern, source: `local function drive(limit, f, ...)
  local co = coroutine.create(f)
  caught(coroutine.resume(co, ...))
  for k = 1, limit do
    if coroutine.status(co) == "dead" then break end
    caught(coroutine.resume(co, k))
  end
  caught(coroutine.close(co))
end`},
	{names: "drive", in: old, source: `local function drive(limit, f, ...)
  local co = coroutine.create(f)
  caught(coroutine.resume(co, ...))
  for k = 1, limit do
    if coroutine.status(co) == "dead" then break end
    caught(coroutine.resume(co, k))
  end
end`},
	{names: "getlocal setlocal", in: all, source: `local function slot(name)
  for k = 1, 255 do
    if debug.getlocal(3, k) == name then return k end
  end
end
local function getlocal(name) local k = slot(name) return k and (select(2, debug.getlocal(2, k))) end
local function setlocal(name, v) local k = slot(name) if k then debug.setlocal(2, k, v) end end`},

	{names: "DEFAULTS INHERITS", in: all, source: `local DEFAULTS = {v = 1, k2 = 2.5, [3] = "three"}
local INHERITS = {__index = DEFAULTS}`},
	{names: "COMPUTES", in: all, source: `local COMPUTES = {__index = function(_, k) if k ~= "link" then return type(k) end end}`},
	{names: "LOGS", in: all, source: `local LOGS = {__newindex = function(t, k, v) see(k) rawset(t, k, v) end}`},
	{names: "Base A B C CLASSES", in: all, source: `local Base = {i = 1, j = 2, f = 0.5, n = 3, s = "base"}
local A = setmetatable({j = 20}, {__index = Base})
local B = setmetatable({n = 2.5}, {__index = A})
local C = setmetatable({}, {__index = Base})
local CLASSES = {A, B, C}
A.__index, B.__index, C.__index = A, B, function(_, k) return C[k] end`},
	{names: "meta", in: all, source: `local function meta(name, f) A[name], B[name], C[name] = f, f, f end`},
}
