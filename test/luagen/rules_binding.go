package luagen

var closureRules = []statementRule{
	{5, all, 1, "do\n  local function inner()$closure\n  end\n  ${inner();if $bool then inner() end}\nend"},
	// An open upvalue is also a register of the running frame.
	{6, all, 1, `do
  local v = $num
  local function add(d) v = v + d return v end
  see(v)
  ${add($num);if $rare then add(0.5) end}
  v = v ${+ 1;* 2}
  see(add(1))
  see(v)
end`},
	{4, all, 1, "do\n  local function set(v) $set_int'a = v end\n  see($a)\n  ${set($keep_int);if $rare then set($keep_int) end}\n  see($a)\nend"},
	{4, all, 2, `do
  local function cell(v) return function() return v end, function(w) v = w end end
  local geta, seta = cell($any)
  local getb, setb = cell($any)
  if $rare then setb = seta end
  see(geta())
  setb($any)
  seeall(geta(), getb())
end`},
	{3, all, 4, `do
  local fs, shared = {}, 0
  for k = 1, 3 do
    local own = k * $now
    fs[k] = function() own, shared = own + 1, shared + k return own + shared end
    if $rare then break end
  end
  for k = #fs, 1, -1 do see(fs[k]()) see(fs[1]()) end
end`},
	// A closure of one iteration is called in a later one.
	{5, all, 1, `do
  local v, previous = $keep_num, STASH[${1;2}]
  ${STASH[1] =;STASH[$now % 2 + 1] =;STASH[$rare and 1 or 3] =} function(d) v = v + d return v end
  v = v + 1
  see(previous($now))
  see(v)
end`},
	{2, modern, 3, `do
  local k, fs = 0, {}
  ::$name'l::
  local v = k + $now
  fs[#fs + 1] = function() v = v + 1 return v end
  k = k + 1
  if k < 3 then goto $l end
  seeall(fs[1](), fs[2](), fs[3](), v)
end`},
	{3, all, 1, "$build_function"},
}

// invalidationRules change what a trace may have folded to a constant.
var invalidationRules = []statementRule{
	{5, all, 0, "$global = $value"},
	{4, all, 0, `${rawset(_G, "$global", $value);_G[id("$global")] = $value;_G[("_$global"):sub(2)] = $value}`},
	{6, all, 0, "debug.setupvalue(function() return $upvalue end, 1, $value)"},
	{4, all, 0, "$build_rebind"},
	{4, all, 0, "math.${max = ${ORIGINAL.min;ORIGINAL.max};min = ${ORIGINAL.max;ORIGINAL.min};abs = ${ORIGINAL.abs;ORIGINAL.id};ceil = ${ORIGINAL.floor;ORIGINAL.ceil}}"},
	{2, all, 0, "string.${upper = ${ORIGINAL.lower;ORIGINAL.upper};reverse = ${ORIGINAL.reverse;ORIGINAL.id}}"},
	{2, all, 0, `${_G["extra" .. $now % 50] = ${$now;nil};M[KEYS[$now % 40 + 1]] = ${$now;nil}}`},
	{3, all, 1, "do\n  if $rare then optional = ${$val;nil} end\n  see(optional)\nend"},
	{1, all, 0, "setmetatable(_G, {__index = {optional = $any}})"},
	{3, modern, 1, "do\n  local _ENV = setmetatable({}, {__index = _ENV${;, __newindex = _ENV}})\n  do$block\n  end\nend"},
	{3, old, 1, `do
  local function inner()$closure
  end
  setfenv(inner, ${$rare and setmetatable({}, {__index = _G}) or _G;setmetatable({}, {__index = _G, __newindex = _G})})()
end`},
	// Each chunk is another closure of an equal prototype, with its own globals.
	{2, modern, 10, `see(load("count = count + 1 return count * step", "=chunk", "t", {count = $now, step = $num})())`},
	{2, old, 10, `see(setfenv(loadstring("count = count + 1 return count * step"), {count = $now, step = $num})())`},
	{2, modern, 1, `do
  local a, b = $any, $any
  local f, g = function() return a end, function() return b end
  if $rare then debug.upvaluejoin(f, 1, g, 1) end
  b = $now
  seeall(f(), g(), a)
end`},
}

var stringRules = []statementRule{
	{8, all, 1, "see($str)"},
	{4, all, 1, "$set_short = $short"},
	{3, all, 1, "seeall(@str:byte($position, $position))"},
	{3, all, 2, "seeall(@str:${find;match}(${$pattern;\"()(%a)()\"}${;, $position}))"},
	{2, all, 6, "for a, b in @short:gmatch($pattern) do seeall(a, b) end"},
	{2, all, 6, `seeall(@short:gsub($pattern, function(s) see(s) return ${#s;s .. s;nil;#s > 1 and "long"} end))`},
	{3, all, 8, `do
  local s, h = $short, 0
  for k = ${1, #s;#s, 1, -1;0, #s + 1} do h = (h * 31 + ${(s:byte(k) or 0);#s:sub(k, k);(s:sub(k, k) == "a" and 1 or 0)}) % 65521 end
  see(h)
end`},
	// A prefix that is still live must not see what is appended to it.
	{3, all, 4, `do
  local s, first = $short, nil
  for k = 1, 4 do
    s = s .. ${k;"0123456789";$short}
    if k == 2 then first = s end
  end
  seeall(s, first, first .. "!")
end`},
	{2, all, 2, `do
  local a, b = $short, $short
  local t = {[a .. b] = 1}
  seeall(t[table.concat({a, b})], t[b .. a], a .. b == b .. a)
end`},
	{1, all, 1, `seeall($short .. "\0" $compare $short .. "\0b", #($short .. "\0"))`},
	{1, modern, 2, "seeall(utf8.codepoint(utf8.char($safe % 5000 + 1, 228), 1, -1))"},
}

// The count of a count hook is the implementation's business, so only the fact
// that it fired is observed. Call and line events are counted for one function.
var debugRules = []statementRule{
	{3, all, 0, `debug.sethook(${function() end, "", 100;function() end, "", 1000;})`},
	{2, all, 2, "debug.sethook(function() end, \"${c;r;l}\")\ndo$block\nend\ndebug.sethook()"},
	{4, all, 1, `if $rare then setlocal("$local", $value) end`},
	{4, all, 1, `if $rare then see(getlocal("$local")) end`},
	{2, all, 1, "see(select(2, debug.getupvalue(function() return $upvalue end, 1)))"},
	{2, all, 2, `do
  local function where(level) return debug.getinfo(level, "l").currentline end
  local function between() local line = where(${1;2;3}) return line end
  if $rare then see(between()) end
end`},
	{2, all, 100, `do
  local fired, sum = false, 0
  for k = 1, 300 do
    if k == ${1;80} then debug.sethook(function() fired = true end, "", 50) end
    sum = sum + k % 7
  end
  debug.sethook()
  seeall(fired, sum)
end`},
	// Only the hook can end this loop.
	{2, all, 100, `do
  local stop, k = false, 0
  debug.sethook(function() stop = k > 200 end, "", 100)
  while not stop do k = k + 1 end
  debug.sethook()
end`},
	{3, all, 100, `do
  local events, sum = 0, 0
  local function watched(k)
    return k * 2
  end
  local function hook()
    if debug.getinfo(2, "f").func == watched then events = events + 1 end
  end
  debug.sethook()
  for k = 1, 100 do
    if k == ${70;90} then debug.sethook(hook, "${c;r;l;crl}") end
    sum = sum + watched(k)
    if k == 95 then debug.sethook() end
  end
  seeall(events, sum)
end`},
}
