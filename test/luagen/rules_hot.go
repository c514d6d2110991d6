package luagen

// hotRules are kernels in the shapes that the JIT has special ways with.
var hotRules = []statementRule{
	// Branches that become selections.
	{5, all, 1, `do
  local a, b, c = $safe, ${$safe;$now;$num}, $now % 7
  if ${a < b;a <= c;c == 3;b > 2.5;a ~= b;$bool} then ${a = b;a, b = b, a;c = c + a;c = -a;a = a * 3 - c;c = 0.5}${;; else b = b - 1; else a, c = c, 7} end
  seeall(a, b, c, ${a < c and a or c;b >= 0 and b or -b;c > 3 and 1 or 0})
end`},
	{2, all, 1, "do\n  local x, y = $flt, $flt\n  if ${x < y;x > y;x <= y;not (x < y)} then ${x = y;x, y = y, x} end\n  seeall(x, y)\nend"},
	{1, all, 30, `do
  local n, left = $now % 50 + 1, 30
  while n > 1 and left > 0 do
    left = left - 1
    if n % 2 == 0 then n = n - 3 else n = n + 1 end
  end
  seeall(n, left)
end`},
	{2, all, 400, `do
  local sum, x = 0.5, $now
  for _ = 1, 400 do
    x = (x * 75 + 74) % 65537
    local v = x / 65536 - 0.5
    ${if v < 0 then v = -v * 0.5 end;if v > 0.1 then v = v / 3 - sum / 64 else v = v + 1 end;v = math.max(0, math.min(1, v * 4))}
    sum = sum + v
  end
  see(sum)
end`},
	{2, all, 1, "see(math.floor(${$safe;$safe - 500;-$now} / ${2;10;256;7;0.5;2.5}) ${+ 0.5;* 1})"},
	{1, modern, 1, "see(math.floor($int / ${2;10;1024}))"},
	{2, all, 1, "see((select($now % 4 + ${1;1;2}, $any, $int, ${$int, $int;$flt, $any})))"},
	{2, all, 1, `see(("abcdefghij"):sub(1, $now % 11) .. $short ${<;<=} ("abcdefghij"):sub(1, $safe % 11) .. ${$short;""})`},
	// Loops that run in vectors, or must not, and that use what the previous iteration had.
	{3, all, 90, `do
  local a, b, x = {}, {}, $now / 8 + 0.5
  for k = 1, 30 do a[k], b[k] = k * 0.25 - x, 3.5 - k end
  ${;;b = a;if $rare then b = a end;if $rare then a[9] = 1 end}
  for k = ${2;2;4 / 2;$now % 5 + 2}, 29 - $now % 4 do
    ${a[k];a[k];a[k + 1];a[k - 1]} = ${a[k] - x * b[k];b[k - 1] + b[k + 1];-b[k] / 3;math.abs(a[k]) * 0.5;x;(a[k - 1] + a[k + 1]) * 0.5}
  end
  seeall(a[2], a[7], a[16], a[25], a[28], a[29], a[30])
end`},
	// A loop whose usual path changes, and one within another.
	{2, all, 150, `do
  local sum, turn = ${0;0.5}, $now % 9
  for k = 1, 150 do
    if k < turn ${or k % 31 == 0;} then sum = math.abs(sum - k) else sum = math.max(sum, k) + ${1;0.25} end
  end
  see(sum)
end`},
	{2, all, 40, `do
  local total = 0
  for p = 1, 7 do
    local sum = 0
    for q = ${1;p}, ${5;$now % 6;p} do sum = sum + q * ${0.5;p} end
    total = total + sum
  end
  see(total)
end`},
	// Recursion returns to a few places.
	{2, all, 60, `do
  local function down(n, v)
    if n < 2 then return v${;, n} end
    local first = down(n - 1, ${v;v + 1;n})
    ${return first + down(n - 2, v);return down(n - 2, first);for k = 1, 2 do first = first + down(n - 3, k) end return first}
  end
  seeall(down($now % 4 + 3, ${$now;$now / 2}))
end`},
	// Libraries may differ in a last bit, which the floor drops.
	{2, all, 2, `do
  local x = ${$now / 7;$safe % 50 + 0.5;$now % 5}
  see(math.floor(4096 * ${math.sin(x);math.cos(x * 9);math.exp(-x);math.log(x + 0.25);(x % 3) ^ ${1.5;5;($now % 7 / 2)};0.75 ^ x} + 0.37) % 65536)
end`},
	{1, all, 1, "see(math.random(${6;1, 1000;-$now, $now}) <= 1000 + $now)"},
	// Sums of 32-bit values, and chains that leave the integers.
	{3, old, 2, `do
  local a, b = bit.tobit($safe % 4294967296 * 40503), bit.rol($now, ${27;$now})
  a = bit.rol(bit.bxor(a, b) + a + ${0xd76aa478;b;$safe}, 7) ${+;-} b
  seeall(a + a ${+;-} b, a * ${256;4097;1048576} + b - 1, ${4503599627370490;-4503599627370490} + $now % 13 - 6)
end`},
}
