package luagen

var recordRules = []statementRule{
	{10, all, 1, "$var_rec.${i = $keep_int;j = $keep_int;f = $keep_flt;n = $keep_num}"},
	{5, all, 1, "$var_rec'r.${i = $r.i + 1;j = $r.i - $now;f = $r.f * 0.5 + $now;n = $r.n + 1}"},
	{4, all, 1, "$var_rec.${v;w} = $any"},
	{5, all, 0, "$var_rec.${v = nil;w = nil;link = nil;v = $val;n = $flt;n = $int}"},
	{3, all, 1, "$var_rec.link = $rec"},
	{3, all, 1, "$var_rec[INTKEYS[$now % 2 + 1]] = $keep_int"},
	{3, all, 1, `$var_rec[${KEYS[$now % ${3;12;40} + 1];"k" .. $now % ${5;40;300}}] = $any`},
	{2, all, 1, `rawset($rec, ${"i", $keep_int;"v", $any;NUMKEYS[4], $keep_num})`},
	{2, all, 1, "$var_rec'r.i, $r.j = $r.j, $r.i"},
	{3, all, 0, `do
  local r = $rec
  if not getmetatable(r) then
    local old = r.${i;j;f}
    r.i, r.n = nil, nil
    see(r.i)
    r.n, r.i = old, $now
  end
end`},
	{4, all, 0, "setmetatable($rec, $recmeta)"},
	{3, all, 0, "DEFAULTS.${v;w;k1} = $any"},
	{2, all, 0, "INHERITS.${__index = nil;__index = DEFAULTS;__index = COMPUTES.__index;__newindex = LOGS.__newindex;__newindex = nil;__newindex = {}}"},
	// The second store may or may not reach the first one's field.
	{8, all, 1, `do
  local a, b = $var_rec'r, ${$rec;$rare and $r or $fresh_rec;$rare and $fresh_rec or $r}
  ${a.i = $keep_int;see(a.i)}
  ${b.i = $keep_int;b.j = $keep_int;b[INTKEYS[$now % 2 + 1]] = $now;rawset(b, "i", $now)}
  see(a.i)
end`},
	{3, all, 1, "do\n  local r = $rec\n  see(r.${v;n})\n  do$block\n  end\n  seeall(r.v, r.n, r.i)\nend"},
	{2, all, 3, "do\n  local r, k = $rec, 0\n  while r and k < 6 do\n    see(r.i)\n    r, k = r.link, k + 1\n  end\nend"},
	{2, all, 6, "do\n  local sum = 0\n  for k, v in pairs($rec) do sum = sum + tag(k) * tag(v) + 1 end\n  see(sum)\nend"},
}

var objectRules = []statementRule{
	{8, all, 1, "$var_obj.${i = $keep_int;j = $keep_int;f = $keep_flt;n = $keep_num;s = $short}"},
	{4, all, 0, "$var_obj.${i;j;f;n;s} = nil"},
	{6, all, 1, "$set_obj = $obj"},
	{5, all, 1, "see(${@obj.i;@obj.f;@obj.n;@obj.s})"},
	{5, all, 1, "local $let_int = $uses_bump@obj:bump($int)"},
	{4, all, 1, "local $let_any = $uses_step@obj:step($now, $any)"},
	{3, all, 1, "see(${$uses_get@obj:get($now);$uses_size@obj:size();$uses_call@obj($int);$uses_lt($obj < $obj);$uses_eq($obj == $obj)})"},
	{3, all, 1, "$set_obj'o = $uses_add$uses_mul($o + $obj * $num)"},
	{8, all, 0, "$build_override"},
	{4, all, 0, "setmetatable($obj, ${A;B;C})"},
	{4, all, 0, "${Base;A;B;C}.${i = $keep_int;f = $keep_flt;n = $keep_num}"},
	{2, all, 0, "${A;B;C}.${i;f;n} = nil"},
	{3, all, 0, "${A;B;C}.__index = ${Base;A;B;function(_, k) return A[k] end}"},
	{2, all, 0, "${getmetatable(B).__index = ${A;Base};setmetatable(B, {__index = ${A;Base}})}"},
	{1, all, 0, "${A;B}.__newindex = ${nil;LOGS.__newindex}"},
}

var sequenceRules = []statementRule{
	// An array that empties takes elements of another type, in the same place.
	{2, all, 3, `do
  local t, v = ${{};{1};{0.5}}, ${$int;$flt;$short}
  t[1] = nil t[1] = v
  t[1] = nil t[1] = ${$int;$flt;$short}
  t[1] = nil t[1] = v
  ${see(t);see(t[1]);if $rare then see(t) end}
end`},
	{10, all, 1, "$var_seq's[${$now % #$s + 1;$safe % #$s + 1;#$s;1;2;4}] = $keep_elem"},
	{4, all, 1, "if $var_seq's[$index'i] then $s[$i] = $keep_elem end"},
	{4, all, 0, "${$var_nums[$now % 4 + 1] = ${$flt;$int};$var_vals[$now % 4 + 1] = $val}"},
	{6, all, 1, "if #$var_seq's < ${9;40;260} then ${$s[#$s + 1] = $keep_elem;table.insert($s, $keep_elem)} end"},
	{4, all, 1, "if #$var_seq's > 4 then ${$s[#$s] = nil;see(table.remove($s))} end"},
	{2, all, 3, "if #$var_seq's < 70 then table.insert($s, ${1;$now % #$s + 1;#$s + 1}, $keep_elem) end"},
	{2, all, 3, "if #$var_seq's > 4 then see(table.remove($s, ${1;$now % #$s + 1})) end"},
	{3, all, 1, "do\n  local t = $var_seq\n  local i, j = $safe % #t + 1, $now % #t + 1\n  t[i], t[j] = t[j], t[i]\nend"},
	{3, all, 0, "$var_seq[${0;0;-1;1.5}] = ${$keep_elem;$keep_elem;nil}"},
	{2, all, 1, "$var_seq[($now % 4 + 1) ${* 1.0;/ 1}] = $keep_elem"},
	// A hole, or a value of another type, for a moment.
	{4, all, 0, `do
  local t, i = $var_seq, $now % 4 + 1
  local old = t[i]
  t[i] = ${nil;nil;"other";0.5;7;false}
  see(t[${i;2}])
  t[i] = old
end`},
	{1, all, 40, "do\n  local t = $var_seq\n  local a, b, c, d = unpack(t, 1, 4)\n  for k = #t, 1, -1 do t[k] = nil end\n  see(#t)\n  t[1] = d t[2] = c t[3] = b t[4] = a\nend"},
	{7, all, 1, `do
  local a, b, i, j = $var_seq's, ${$seq;$s;$rare and $s or $seq}, $now % 3 + 1, $safe % 4 + 1
  ${a[i] = $keep_elem;see(a[i]);a[2] = $keep_elem}
  b[${j;j;i;i + 1;2;j + 0.0}] = $keep_elem
  seeall(a[i], a[2])
end`},
	{3, all, 1, `do
  local a, b, v = $var_seq's, ${$seq;$s;$rare and $s or $seq}, $keep_elem
  local n = #a
  b[#b + 1] = v
  seeall(#a, a[n + 1])
  ${b[#b] = nil;table.remove(b)}
  see(#a)
end`},
	{3, all, 1, "seeall(unpack($seq, ${1, 3;2, 4;$now % 3, 5;1, $now % 5}))"},
	{3, all, 40, "do\n  local t, sum = ${$ints;$flts;$nums}, 0\n  for k = ${1, #t;#t, 1, -1;2, #t, 2} do sum = sum + t[k] end\n  see(sum)\nend"},
	{2, all, 40, "do\n  local t = $var_seq\n  for k = ${2, #t do t[k - 1] = t[k];2, #t do t[k] = t[k - 1];#t, 2, -1 do t[k], t[k - 1] = t[k - 1], t[k]} end\nend"},
	{2, all, 40, "do\n  local sum = 0\n  for k, v in ${pairs;ipairs}($seq) do sum = sum + tag(k) * tag(v) end\n  see(sum)\nend"},
	{2, all, 5, `do
  local t = {}
  for k = 1, $now % 7 do t[${k;#t + 1}] = ${k;k + 0.5;k > 3 and 0.5 or k;k == 5 and "s" or k} end
  seeall(#t, table.concat(t, " "))
end`},
	{2, all, 8, `do
  local t = {$safe, $safe, $now, 50, $safe}
  table.sort(t${;, function(a, b) return a > b end})
  seeall(unpack(t))
end`},
	{1, all, 120, "table.sort($shorts${;, function(a, b) return a > b end})"},
	{1, modern, 120, "table.sort($ints${;, function(a, b) return a > b end;, math.ult})"},
	{1, modern, 40, `see(table.concat($ints, ","))`},
	{2, modern, 1, "table.move($var_seq, ${1, 3, 2;2, 4, 1;1, 4, 1, $seq;1, 0, 3})"},
	{1, modern, 1, "if #$var_seq's < 60 then table.move($seq, 1, 4, #$s + 1, $s) end"},
	{1, modern, 3, `do
  local t = $seq
  local proxy = setmetatable({}, {__index = t, __newindex = t, __len = function() return 4 end})
  ${table.move(proxy, 1, 2, 3);proxy[2] = proxy[3];for k in ipairs(proxy) do if k > 3 then break end see(k) end}
  seeall(rawlen(proxy), table.unpack(proxy))
end`},
}

var mapRules = []statementRule{
	{10, all, 1, "$var_map[$key] = ${$any;$int;$flt}"},
	{4, all, 1, "$var_map[$key] = nil"},
	{3, all, 0, "$var_map[$key] = ${nil;$val}"},
	{4, all, 1, "do\n  local t, k = $map, $key\n  t[k] = tag(t[k]) + 1\n  see(t[k])\nend"},
	{2, all, 1, "rawset($map, $key, $any)"},
	{5, all, 1, "do\n  local t, k = $var_map, $key\n  t[k] = $any\n  $var_map[$key] = $any\n  see(t[k])\nend"},
	{2, all, 0, "setmetatable($map, $recmeta)"},
	{2, all, 30, "for k = ${1, 20;20, 1, -1;2, 30, 2} do $var_map[${k;k;KEYS[k]}] = ${k;k / 2;nil} end"},
	{3, all, 40, "do\n  local n, sum = 0, 0\n  for k, v in pairs($map) do n, sum = n + 1, sum + tag(k) * tag(v) end\n  seeall(n, sum)\nend"},
	{2, all, 40, `do
  local t = $map
  for k, v in pairs(t) do
    if (tag(k) + tag(v)) % ${1;2;3} == 0 then t[k] = nil else t[k] = tag(k) ${+ 1;/ 2} end
  end
end`},
	{1, all, 40, "do\n  local t, sum = $map, 0\n  local k, v = next(t)\n  while k ~= nil do\n    sum = sum + tag(v)\n    k, v = next(t, k)\n  end\n  see(sum)\nend"},
	{1, modern, 2, "for k, v in pairs(setmetatable({}, {__pairs = function() return after, 2, 0 end})) do seeall(k, v) end"},
}

// sinkRules allocate objects that escape seldom or never.
var sinkRules = []statementRule{
	{6, all, 1, `do
  local $new_rec'r = $fresh_rec
  do$block
  end
  if $rare then ${$set_rec = $r;see($r);$var_rec.link = $r;$var_recs[1] = $r} end
  see($r.${i;f;n})
end`},
	{4, all, 1, "$set_rec'r = {i = $r.j, j = $r.i + 1, f = $r.f * 0.5 + 1, n = $keep_num${;;, link = $r}}"},
	{4, all, 1, `do
  local a, b = $fresh_rec, $fresh_rec
  a.link, b.link = b, ${a;b;nil}
  b.i = a.i + $now
  if $rare then
    ${$set_rec = a;see(a);seeall(a.link == b, b.link == a)}
    a.link.j = $now
  end
  see(b.j - a.link.i)
end`},
	{3, all, 1, `do
  local r = $fresh_rec
  local t = {r, r, {r, $num}}
  r.i = $now
  if $rare then seeall(t[1] == t[3][1], t[3]) end
  t[2].j = t[1].i + 1
  see(t[3][1].j)
end`},
	{3, all, 1, `do
  local t = {}
  t.a = $int
  if $rare then t.b = $flt end
  t.c = t.a
  if $rare then t.a = nil end
  if $rare then see(t) end
  seeall(t.a, t.b, t.c)
end`},
	{3, all, 1, `do
  local t = {$num, $num, $num}
  t[${$now % 3 + 1;2;4}] = ${$int;$flt;$val}
  if $rare then see(t) end
  seeall(#t, t[${1;2;$now % 4 + 1}])
end`},
	{3, all, 1, `do
  local $new_obj'o = $fresh_obj
  do$block
  end
  if $rare then ${$set_obj = $o;setmetatable($o, C);see(getmetatable($o) == A)} end
  see($o.n)
end`},
	{2, all, 1, `do
  local $new_seq's = $fresh_seq
  do$block
  end
  if $rare then ${$set_seq = $s;see($s)} end
  see($s[2])
end`},
	// Two variables hold one new object in some iterations, and two in others.
	{3, all, 4, `do
  local a, b = $fresh_rec, $fresh_rec
  for k = 1, 4 do
    a, b = {i = b.i + k, j = a.j, f = a.f, n = k}, a
    if $rare then b = a end
    b.j = b.j + 1
  end
  seeall(a.i, a.j, b.j, a == b)
end`},
}

var collectorRules = []statementRule{
	{3, all, 60, `collectgarbage(${"collect";"step"})`},
	{1, modern, 60, `collectgarbage("${generational;incremental}")`},
	{2, all, 60, `do
  local keep = {$fresh_rec, $str, $fresh_seq}
  collectgarbage()
  seeall(keep[1], keep[2], keep[3])
end`},
	{2, all, 3, `for k = 1, 3 do id({k, ("pad"):rep(k * 30), function() return k end}) end`},
	// Objects are made in a coroutine, so that no stale register here holds one.
	{3, all, 100, `do
  local count, sum = 0, 0
  coroutine.wrap(function()
    for k = 1, 70 do finalized(function() count, sum = count + 1, sum + k end) end
  end)()
  collectgarbage()
  collectgarbage()
  seeall(count, sum)
end`},
	{3, all, 100, `do
  local weak, strong, count = setmetatable({}, {__mode = "${k;v;kv}"}), {}, 0
  coroutine.wrap(function()
    for k = 1, 80 do
      local key, value = {}, {k}
      weak[key] = value
      if k % ${7;16;75} == 0 then strong[key] = value end
    end
  end)()
  collectgarbage()
  collectgarbage()
  for key, value in pairs(weak) do count = count + value[1] + (strong[key] and 1000 or 0) end
  see(count)
end`},
	{2, all, 1, `do
  local r = $fresh_rec
  local weak = setmetatable({r, $int}, {__mode = "v"})
  id({}, {})
  seeall(weak[1] == r, weak[2], r.i)
end`},
	// An allocation that nothing uses must still bring the collection on.
	{1, all, 150, `do
  local done = false
  collectgarbage()
  coroutine.wrap(function() finalized(function() done = true end) end)()
  ` + waitForCollector + "\nend"},
}

const waitForCollector = "repeat local _ = {} until done"
