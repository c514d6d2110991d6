package luagen

var variableRules = []statementRule{
	{10, all, 1, "$build_local"},
	{10, all, 1, "$set = $value"},
	{4, all, 0, "$set = $value"},
	{10, modern, 1, "$set_int'a = ${$a + $int;$a - $int;$a ~ $int;$a * 31 + $int}"},
	{8, old, 1, "$set_int'a = ${($a + $safe) % 1000003;($a * 31 + $safe) % 2147483647;$a + $safe;$a - $safe}"},
	{8, newSyntax, 1, "$set_int ${+=;-=} ${1;$safe}"},
	{4, newSyntax, 1, "$set_int %= $divisor"},
	{2, newSyntax, 1, "do\n  const $fixed_int = $keep_int\n  do$block\n  end\nend"},
	{4, all, 1, "$set_int'a = $a ${+;-} ${1;$kint;33554432}"},
	{7, all, 1, "$set_flt'a = ${$a + $keep_flt;$a * 0.5 + $keep_num;$keep_flt - $a}"},
	{4, all, 1, "$set_num'a = $a ${+;-} ${1;$int;($rare and 0.5 or 1)}"},
	{3, all, 0, "$set_num = ${$int;$flt}"},
	{2, all, 1, "$set_bool'a = not $a"},
	{2, all, 1, "$set_short'a = ($a .. ${$short;$finite}):sub(-${5;39;50})"},
	{5, all, 1, "$build_rotate"},
	{2, all, 2, "$build_churn"},
	{2, all, 1, "local $let_int, $let_flt, $let_any = $keep_int, $keep_flt"},
}

var observeRules = []statementRule{
	{3, luajit, 1, "see(math.random(${;6;$now, 100;$now / 2;-3, $now + 0.5;$now, 1}))"},
	{1, luajit, 1, "see(math.${min;max}($flt, $flt))"},
	{2, luajit, 20, "see(buffer.decode(buffer.encode(${$num;$str;$bool})))"},
	{2, luajit, 20, "see(BUFFER:put($short, $int):get(${;3;$now % 40}))"},
	{3, newSyntax, 3, "do\n  local t = {$safe}\n  t[1] ${&=;|=;~=;<<=;>>=;~>>=} $safe\n  see(t[1])\nend"},
	{10, all, 1, "see(${$int;$int;$flt;$flt;$num;$bool;$str;$any})"},
	{2, all, 1, "seeall($int, $flt, $any)"},
	{3, all, 0, "see(${$int;$flt;$any;$rec})"},
	{1, all, 60, `show("at", ${$num;$any;$rec;$seq})`},
}

var branchRules = []statementRule{
	{10, all, 1, "if $rare then$seldom\nend"},
	{5, all, 1, "if $bool then$block\nend"},
	{5, all, 1, "if ${$bool;$bool;$rare;$any} then$block\nelse$block\nend"},
	{2, all, 1, "if $now % 4 == 0 then$block\nelseif $bool then$block\nelseif $rare then$block\nend"},
	{2, modern | luajit, 1, "do\n  do -- may jump to $newlabel'l$block\n    if $jumps then goto $l end\n    do$block\n    end\n  end\n  ::$l::\nend"},
}

var exitRules = []statementRule{
	{4, all, 1, "if $breaks then break end"},
	{1, all, 1, "if $breaks and $bool then break end"},
	{6, modern | luajit, 1, "if $jumps then goto $label end"},
	{6, all, 1, "if $returns then return $results end"},
}

// Each loop has a clock that counts its iterations from 1. Expressions that lie
// outside the loop come before its body, where its variables are not in scope.
var loopRules = []statementRule{
	{24, all, 1, "for $counter = 1, $trips do$body\nend"},
	{2, all, 1, "for $counter = 1, ${$trips + 0.5;id($trips);$trips - $now % 3} do$body\nend"},
	{6, newSyntax, 1, "for $counter = 1, $trips do\n  if $rare then continue end\n  do$body\n  end\nend"},
	{2, only54, 1, "for $counter'c = 1, $trips do$body\n  $c = $c + 1000\n  id($c)\nend"},
	{4, all, 1, "for $fixed_clock'd = $trips'n, 1, -1 do\n  local $counter = $n + 1 - $d\n  do$body\n  end\nend"},
	{3, all, 1, `do
  local $counter'c, step = 0, ${2;3;-1;-7;$now % 2 * 4 - 2}
  for $fixed_clock = -20 * step, ($trips - 21) * step, step do
    $c = $c + 1
    do$body
    end
  end
end`},
	{3, all, 1, `do
  local $counter'c = 0
  for $fixed_flt = ${0.25, $trips / 4, 0.25;$trips * 0.5, 0.5, -0.5;1.0, $trips;-3, $trips * 1.5 - 4, 1.5} do
    $c = $c + 1
    do$body
    end
  end
end`},
	// The variable runs up to the edge of the integers, or across that of 32 bits.
	{2, modern, 1, `do
  local $counter'c = 0
  for $fixed_int = ${math.maxinteger - $trips, math.maxinteger;math.mininteger + $trips, math.mininteger, -1;math.maxinteger - 3 * $trips, math.huge, 3} do
    $c = $c + 1
    do$body
    end
  end
end`},
	{2, all, 1, `for $fixed_int'v = 2147483580, 2147483579 + $trips do
  local $counter = $v - 2147483579
  do$body
  end
end`},
	{6, all, 1, "do\n  local $counter'c = 0\n  while $c < $trips do\n    $c = $c + 1\n    do$body\n    end\n  end\nend"},
	{2, all, 1, "do\n  local $counter'c = 0\n  while true do\n    $c = $c + 1\n    do$body\n    end\n    if $c >= $trips then break end\n  end\nend"},
	{4, all, 1, "do\n  local $counter'c = 0\n  repeat\n    $c = $c + 1\n    local done = $c >= $trips\n    do$body\n    end\n  until done\nend"},
	{3, modern | luajit, 1, "do\n  local $counter'c = 0\n  ::$name'l::\n  $c = $c + 1\n  do$cycle\n  end\n  if $c < $trips then goto $l end\nend"},
	{4, all, 1, "for $counter'c, $fixed_elem in ipairs($seq) do\n  if $c > $trips then break end$body\nend"},
	{4, all, 1, "for $counter, $fixed_elem in ipairs(cycle($trips, $keep_elem, $keep_elem, $keep_elem)) do$body\nend"},
	// The body sees neither key nor value, so the order cannot show.
	{3, all, 1, `do
  local $counter'c, t = 0, ${cycle($trips, 1, 2, 3);keyed($trips)}
  for _ in ${pairs(t);pairs(t);next, t} do
    $c = $c + 1
    do$body
    end
  end
end`},
	{3, all, 1, "for $counter, $fixed_num in ${upto;counting}($trips) do$body\nend"},
	{2, all, 1, `for $counter in coroutine.wrap(function() for k = 1, $trips do coroutine.yield(k) end end) do$body
end`},
	{1, all, 1, `do
  local $counter'c = 0
  for $fixed_short in ("ab c "):rep($trips):gmatch("${a%a;%a%a;c}") do
    $c = $c + 1
    do$body
    end
  end
end`},
	// A function that gets hot with no loop of its own.
	{4, all, 1, `do
  local n = $trips
  local function visit($counter)$recursive
  end
  for k = 1, n do visit(k) end
end`},
	{3, all, 1, `do
  local n, start = $trips, $int
  local function again($counter'c, $new_int'a)
    if $c > n then return $a end$recursive
    return again($c + 1, $keep_int)
  end
  $report(again(1, start))
end`},
	{3, all, 1, `do
  local n = $trips
  local function down($counter'c, ...)
    if $c > n then return select("#", ...) end$recursive
    local here = $safe % 1000
    return here + down($c + 1${;;, here;, nil, here})
  end
  $report(down(1))
end`},
	{2, all, 1, `do
  local n, $counter'c = $trips, 0
  local function split(k)
    $c = $c + 1
    do$recursive
    end
    if 2 * k > n then return 1 end
    local left = split(2 * k)
    return left + split(2 * k + 1) + k
  end
  $report(split(1))
end`},
	{1, all, 1, `do
  local n, ping, pong = $trips, nil, nil
  function pong(k) if k >= n then return k end return ping(k + 1) end
  function ping($counter'c)$recursive
    return pong($c)
  end
  ping(1)
end`},
}

var callRules = []statementRule{
	{12, all, 1, "$build_call"},
	{2, all, 1, "$build_function"},
	{3, all, 0, "$build_rebind"},
}

var varargRules = []statementRule{
	{4, all, 1, "local $let_any, $let_any = $dots"},
	{3, all, 1, `local $let_int = select("#", $dots)`},
	{3, all, 1, "local $let_any = (select(${1;2;$now % 4 + 1}, nil, $dots))"},
	{2, all, 1, "local $let_any = (select(-1, false, $dots))"},
	{2, all, 1, "local $let_any = ({$dots})[$now % 3 + 1]"},
	{2, modern, 1, "local $let_int = table.pack($dots).n"},
	{2, all, 1, `local $let_int'a = 0
for k = 1, select("#", $dots) do $a = $a * 3 + tag((select(k, $dots))) end`},
	{1, all, 1, `local $let_any, $let_any = unpack({$any, $dots}, 2, 3)`},
}

var protectRules = []statementRule{
	{8, all, 2, "caught(pcall(function()$guarded_raising\n  return $any\nend))"},
	{2, all, 2, "caught(pcall(pcall, function($new_int)$guarded_raising\nend, $now))"},
	{4, all, 2, `caught(xpcall(function()$guarded_raising
end, function(e)$handler
  return ${e;e;{e};"handled"}
end))`},
	{2, all, 1, "caught(pcall(${error, $short, 0;error;error, $rec;assert, $bool, $short;id, $any, nil}))"},
	{5, modern, 1, `do
  local _ <close> = ${closer($now);closer($now);$rare and closer(0);nil}
  local _ <close> = closer($int)
  do$block
  end
end`},
	{3, modern, 1, `do
  local function close(_, e)
    see(reason(e))
    do$handler
    end
  end
  local _ <close> = setmetatable({}, {__close = close})
end`},
	{3, modern, 2, `caught(pcall(function()
  local _ <close> = closer($now)
  local _ <close> = setmetatable({}, {__close = function() if $rare then error("in close") end end})
  do$guarded_raising
  end
  return ${$any;id($any, $any)}
end))`},
	// Lua 5.4.4 forgets to close the loop's value if a break leaves a block that has
	// one to close, hence the outer block.
	{2, modern, 3, "do local _ <close> = nil\nfor $counter in after, $trips, 0, closer($now) do$body\nend end"},
}

// These fail when $raises holds. An operation that must fail at run time keeps
// to one line, as implementations differ on which line of several to blame.
var raiseRules = []statementRule{
	{6, all, 1, `if $raises then error(${"failed";"at " .. $now;$short, 0;$rec;$bool;nil;{i = $int}}) end`},
	{2, all, 1, `assert(not $raises, ${"assertion";$short})`},
	{1, all, 1, "do\n  local function check(bad) if bad then error(\"caller\", 2) end end\n  check($raises)\nend"},
	{6, all, 1, `do
  local v = $int
  if $raises then v = ${nil;true;{};"z"} end
  see(${v + 1;2 * v;-v;v % 3;v < 1;1.5 <= v;math.floor(v);math.abs(v);math.max(v, 1)})
end`},
	{3, all, 1, `do
  local v = $rec
  if $raises then v = ${nil;5;true} end
  ${see(v.i);v.j = 1;see(v.link and v.link.i);see((function() return v.f end)())}
end`},
	{2, all, 1, `do
  local t = {part = {run = id, text = $short}}
  if $raises then ${t.part = nil;t.part.run, t.part.text = nil, nil;t.part.run, t.part.text = 1, {}} end
  see(${t.part.run(1);t.part:run() == t;t.part.text .. "!";t.part.text:len();string.upper(t.part.text)})
end`},
	// Lua 5.4.4 blames a division by zero on the line of the last call, hence id.
	{3, modern, 1, "see($int ${//;%} id($raises and 0 or $divisor))"},
	{2, modern, 1, "see($int ${|;&;<<} ($raises and ${0.5;1e100;(0/0)} or 2.0))"},
	{2, all, 1, "do\n  local t, k = {}, $now\n  if $raises then k = ${nil;0/0} end\n  t[k] = 1\n  see(t[k])\nend"},
	{1, all, 1, "see(string.char($raises and ${256;-1} or 65))"},
	{1, all, 1, "see((select($raises and -3 or -1, 1, 2)))"},
	{1, modern, 1, "for k = 1, 2, $raises and 0 or 1 do see(k) end"},
	{1, modern, 1, `see(("%d"):format($raises and 1.5 or 3.0))`},
	{1, modern, 1, "table.insert({1, 2}, $raises and 5 or 2, 0)"},
	{1, all, 1, `setmetatable(setmetatable({}, {__metatable = $raises and "locked" or nil}), nil)`},
}

var coroutineRules = []statementRule{
	{8, all, 3, "drive(${2;30;30}, function($new_int)$thread_yielding\n  return $any\nend, $now)"},
	{3, all, 3, `do
  local co = coroutine.wrap(function(a, ...)
    local b, c = coroutine.yield(a + 1, ...)
    return b, c, select("#", coroutine.yield())
  end)
  seeall(co($int, $any))
  seeall(co($any, $flt))
  ${seeall(co());seeall(co(nil, nil));id(co)}
end`},
	{2, all, 3, `do
  local co
  co = coroutine.create(function(a)
    seeall(coroutine.status(co), coroutine.wrap(function() return coroutine.status(co) end)())
    if $rare then coroutine.yield(a) end
  end)
  seeall(coroutine.resume(co, $any))
  see(coroutine.status(co))
  seeall(coroutine.resume(co))
end`},
	// The coroutine writes to a local of the suspended frame that resumes it.
	{3, all, 4, `do
  local total = $safe % 100
  local add = coroutine.wrap(function(n) while true do total = total + n n = coroutine.yield(total) end end)
  for k = 1, 3 do
    see(add(k))
    total = total + 1
  end
end`},
	// A closure outlives the suspended coroutine whose local it shares.
	{3, all, 4, `do
  local co = coroutine.wrap(function(v)
    coroutine.yield(function(d) v = v + d return v end)
    while true do v = v * 2 coroutine.yield(v) end
  end)
  local add = co($num)
  see(add(1)) see(co()) see(add($num)) see(co())
end`},
}

var yieldRules = []statementRule{
	{5, all, 1, "$yield($any)"},
	{4, all, 1, "local $let_int = $yield($any${;, $any})"},
	{4, all, 0, "see($yield($any))"},
	{1, modern, 1, "caught(pcall($yield, $any))"},
	{1, modern, 1, "see(coroutine.isyieldable())\n$yield(nil)"},
}

// detours wrap the step function $a in one that reaches it by another road.
// Errors pass through all of them, and from 5.4 on so do yields.
var detours = []rule{
	{8, all, `(function(f)
  local function apply(t) return f(t.n) end
  local mt = {__add = apply, __mod = apply, __concat = apply, __unm = apply, __index = apply, __call = apply}
  local p = setmetatable({n = 0}, mt)
  return function(n) p.n = n return ${p + 1;p % p;p .. "s" .. n;-p;p[n];p.absent;(p())} end
end)($a)`},
	{2, all, `(function(f)
  local v
  local p = setmetatable({}, {__newindex = function(_, n) v = f(n) end})
  return function(n) p[n] = 1 return v end
end)($a)`},
	{3, all, `(function(f)
  local function compare(a) return f(a.n) end
  local mt = {__lt = compare, __le = compare, __eq = compare}
  return function(n) return setmetatable({n = n}, mt) ${<;<=;==;~=} setmetatable({}, mt) end
end)($a)`},
	{2, modern, `(function(f)
  local function apply(t) return f(t.n) end
  local mt = {__len = apply, __bnot = apply, __shl = apply, __idiv = apply}
  return function(n) local p = setmetatable({n = n}, mt) return ${#p;~p;p << 1;p // 2} end
end)($a)`},
	{3, all, `(function(f)
  local function iterate(n) return true, f(n) end
  return function(n) for _, v in iterate, n do return v end end
end)($a)`},
	{3, all, `(function(f)
  return function(n)
    local ok, v = pcall(f, n)
    if not ok then error(v, 0) end
    return v
  end
end)($a)`},
	{2, modern, `(function(f)
  return function(n)
    local v
    do local _ <close> = setmetatable({}, {__close = function() v = f(n) end}) end
    return v
  end
end)($a)`},
}

// unyieldingDetours go through a library function or another coroutine.
var unyieldingDetours = []rule{
	{1, all, `(function(f)
  return function(n)
    local v
    ${string.gsub("a", ".", function() v = f(n) end);tostring(setmetatable({}, {__tostring = function() v = f(n) return "" end}))}
    return v
  end
end)($a)`},
	{1, all, `(function(f)
  return function(n)
    local ok, v = coroutine.resume(coroutine.create(f), n)
    if not ok then error(v, 0) end
    return v
  end
end)($a)`},
}
