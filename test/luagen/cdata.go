package luagen

// GenerateCData returns a program for the LuaJIT dialect that works on C data. It
// stays within its objects, and converts no float that is out of range, so it
// prints the same on LuaJIT's interpreter. It does read memory as other types than
// it wrote, which LuaJIT's compiler does not allow for.
func GenerateCData(seed uint64) string {
	return newGenerator(seed, Lua51).loopsOf(cdataPrologue, cdataLoop, cdataRules)
}

const cdataPrologue = `local ffi, bit = require "ffi", require "bit"
ffi.cdef [[
  typedef enum { RED, GREEN = 5, BLUE } colour;
  typedef struct { float x; int16_t n; double y; } vec;
  typedef union { uint8_t bytes[8]; int16_t shorts[4]; uint32_t words[2]; int64_t whole; } pun;
  typedef struct __attribute__((packed)) { uint8_t tag; int32_t value; uint16_t rest[2]; } wire;
  typedef struct item {
    int8_t i8; uint8_t u8; int16_t i16; uint16_t u16; int32_t i32; uint32_t u32; int64_t i64; uint64_t u64;
    float f32; double f64; bool flag; colour hue; int a : 3; unsigned b : 12; int c : 17; bool d : 1;
    vec at, path[2]; pun mixed; wire packet; complex z; struct item *next;
    static const int LIMIT = 9;
  } item;
]]
local vec
vec = ffi.metatype("vec", {
  __add = function(a, b) return vec(a.x + b.x, a.n + b.n, a.y + b.y) end,
  __unm = function(a) return vec{ x = -a.x, y = -a.y } end,
  __len = function(a) return a.n end,
  __lt = function(a, b) return a.y < b.y end,
  __index = { scaled = function(a, k) return vec(a.x * k, a.n, a.y) end },
})
local items, ints, kept = ffi.new("item[?]", 6), ffi.new("int32_t[16]"), {}
local pun, i64, u64, bytes = ffi.typeof "pun", ffi.typeof "int64_t", ffi.typeof "uint64_t", ffi.typeof "uint8_t *"
local function see(v) print(v ~= v and "nan" or tostring(v)) end
local function tame(x) return x > -2^40 and x < 2^40 and x or 1 end
local function dump()
  for i = 0, 5 do
    local e = items[i]
    print(ffi.string(e, 32):byte(1, -1))
    print(e.flag, tonumber(e.hue), e.a, e.b, e.c, e.d, e.mixed.whole, e.packet.value, e.next ~= nil and e.next - items)
    see(e.f32) see(e.f64) see(e.at.x) see(e.path[1].y) see(e.z.im)
  end
  print(ffi.string(ints, 64):byte(1, -1))
end
`

// The variables of cdataLoop carry C data from one iteration to the next.
const cdataLoop = `do
  local done, last = 0, %d
  local function run()
    local e, p, v, u, h, sum = items[0], ints + 4, vec(1, 2, 3), pun(), 1LL, 0
    for i = done + 1, last do
    done = i
%s    end
    see(sum) see(e.i32) see(p - ints) see(v.x) see(v.n) see(u.whole) see(h)
  end
  while done < last do see((pcall(run))) end
  dump()
end
`

var cdataRules = grammar{
	"rare":    {"i % 17 == 0", "i % 5 == 0", "i % 61 == 60", "i == 100"},
	"item":    {"e", "items[i % 6]", "items[${0;1;i % 3 + 0.5;i % 2 + 1LL}]", "(items + i % 6)", "(e.next ~= nil and e.next or e)", "(items + 5 - i % 4)[-1]"},
	"pointer": {"p", "(ints + 4 + i % 8)", "(i % 3 + ints + 5)", "ffi.cast('int32_t *', ffi.cast(bytes, ints) + 16 + i % 9)"},
	"vec": {"v", "vec(<number>, <int>, <number>)", "vec(<number>)", "vec()", "(<vec> + <vec>)", "(-<vec>)", "<vec>:scaled(<number>)", "vec(<vec>)",
		"<item>.${at;path[0];path[i % 2]}", "ffi.new('vec', {${<number>, <int>;y = <number>;[0] = 1}})", "(kept[i % 4] or v)"},
	"pun": {"u", "<item>.mixed", "pun()", "pun({{<int>, <int>}})", "pun(<pun>)"},
	"int": {"i", "i * 7 - 300", "i * 40000001", "<item>.${i8;u8;i16;u16;i32;u32;a;b;c;LIMIT}", "<pointer>[${0;-4;3;i % 3}]", "#<vec>",
		"<pun>.${bytes[i % 8];bytes[1];shorts[i % 4];words[1]}", "<item>.packet.${tag;value;rest[i % 2]}", "<pointer> - ints", "bit.tobit(<long>)",
		"tonumber(ffi.${new;cast}('${int8_t;uint8_t;short;uint32_t;bool}', ${<int>;<long>;tame(<number>)}))", "ffi.sizeof(<vec>)",
		"ffi.cast('const int8_t *', '${abc;\\200yz}')[i % 4]", "bit.lshift(i, <long>)", "ffi.new('int16_t[3]', ${<int>;1, <int>})[${2;i % 3}]",
		"ffi.string(<pointer>, ${3;i % 9 + 1}):byte(-1)", "tonumber(<item>.hue)"},
	"long": {"h", "${3LL;-7LL;0ULL;0x9E3779B97F4A7C15ULL;-1ULL;0x8000000000000000LL}", "${i64;u64}(${<int>;<long>;tame(<number>)})", "<item>.${i64;u64}", "<pun>.whole",
		"(<long> ${+;-;*;/;%} ${<long>;<int>;8;10;tame(<number>)})", "(<int> ${-;/;%} <long>)", "(-<long>)", "(<long> ^ ${2;i % 5 - 2})", "u64(2^63 + i * 2^50)",
		"bit.${band;bor;bxor}(${<long>;<int>}, <long>)", "bit.${lshift;rshift;arshift;rol;ror}(<long>, ${<int>;7;<long>})", "bit.${bnot;bswap}(<long>)",
		"(<long> ${&;|;~;<<;>>;~>>} ${<long>;<int>})", "(~<long>)", "(<item>.hue + 1)"},
	"number": {"i / 3", "0.1", "<int>", "<vec>.${x;y}", "<item>.${f32;f64;z.re;z[i]}", "tonumber(<long>)", "<number> ${+;-} <number>", "<number> * 0.7",
		"tonumber(ffi.new('${float;double}', ${<number>;<long>}))", "ffi.new('complex', <number>, i).im"},
	"bool": {"i % 2 == 0", "<item>.${flag;d}", "<long> ${==;~=;<;<=;>} ${<long>;<int>;0;tame(<number>)}", "<pointer> ${==;<;>=} <pointer>", "<item>.next == nil",
		"<item>.hue ${==;<} ${'GREEN';5}", "<vec> < <vec>", "<item> == <item>", "ffi.istype(${vec;i64;'item'}, ${<vec>;<long>;<item>;i})",
		"type(${<long>;<rare> and io.stdout or h}) == 'cdata'", "(<rare> and ${0LL;ffi.cast('void *', 0);io.stdout} or i) == ${nil;0;false}"},
	"statement": {
		"sum = sum + <number>", "sum = sum + <int>", "see(${<number>;<int>;<long>;<bool>})", "if <bool> then <statement> end", "if <rare> then <statement> <statement> end",
		"e = <item>", "p = <pointer>", "v = vec(<vec>)", "v = <vec> + v", "u = pun(<pun>)", "h = <long>", "h = h * 31 + ${<int>;<long>}", "kept[i % 4] = vec(<vec>)",
		"do local x = <item> x.${i8;u8;i16;u16;i32;u32;i64;u64;a;b;c;packet.value} = ${<int>;<long>;tame(<number>);<bool>} end",
		"do local x = <item> x.${f32;f64;flag;d;z} = ${<number>;<long>} end",
		"do local x = <item> x.${at = <vec>;path[i % 2] = {y = <number>};hue = ${'BLUE';i % 7};next = <item>;next = nil;mixed = <pun>;z = <item>.z} end",
		"do local x = <vec> x.${x;y} = <number> x.n = <int> sum = sum + x.x + x.n if <rare> then see(x.x) see(x.n) v = vec(x) end end",
		"do local x = <pun> x.${bytes[i % 8];bytes[5];shorts[2];words[1];whole} = <int> sum = sum + x.words[1] if <rare> then see(x.whole) end end",
		"do local x = <pointer> local before = <pointer>[0] x[${0;1;i % 3}] = <int> sum = sum + before * 3 + <pointer>[0] end",
		// A store through a pointer into an object that is otherwise a temporary.
		"do local x = vec(1, i, 3) local q = ffi.cast('int16_t *', x) + ${2;i % 2 + 2} q[0] = <int> sum = sum + x.n end",
		"do local x = ffi.new('int[4]', i) local q = <rare> and x + 1 or p q[i % 2] = 7 sum = sum + x[1] + x[2] end",
		"ffi.copy(ints + ${0;i % 3}, ${items + i % 6;'some bytes of text'}, ${4;11;i % 16})", "ffi.fill(<pointer>, ${3;8;i % 12}${;, i})",
		"if <rare> then ${e.LIMIT = 1;e.nothing = 1;e.i8 = 'text';sum = v.nothing;p = p * 2;e.next = p;h = vec(1, 2, 3, 4)} end",
	},
}
