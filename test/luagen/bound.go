package luagen

// GenerateBound returns a program for any dialect that works on a host's Go values, which the
// root package's bind_generated_test.go binds. No reference interpreter has those,
// so it only promises to print the same with the JIT on and off. It also goes out
// of range, follows nil and stores what does not fit, and prints the errors.
func GenerateBound(seed uint64) string {
	return newGenerator(seed, Lua51).loopsOf(boundPrologue, boundLoop, boundRules)
}

const boundPrologue = `local all, world, seen, kept, ids = world.All, world, {}, {}, 0
local function see(v)
  if type(v) == "userdata" then
    if not seen[v] then ids = ids + 1 seen[v] = ids end
    v = "#" .. seen[v]
  end
  print(type(v) == "table" and "table" or v ~= v and "nan" or v)
end
`

// boundLoop starts again after the iteration that failed. The variables e, p and
// v carry views from one iteration to the next.
const boundLoop = `do
  local done, last = 0, %d
  local function run()
    local e, p, v, sum = world.Chief, world.Chief.Pos, val(1, 2), 0
    for i = done + 1, last do
    done = i
%s    end
    see(sum) see(e) see(p.X) see(v.Y)
  end
  while done < last do see(select(2, pcall(run))) end
end
`

var boundRules = grammar{
	"rare":  {"i % 17 == 0", "i % 5 == 0", "i % 61 == 60", "i == 100"},
	"index": {"i % #all + 1", "i % #all + 1", "1", "#all", "i % 3 + 1.0", "i % 29 == 0 and ${0;#all + 1;-1;1.5;2^53} or 2"},
	"entity": {"e", "all[<index>]", "all[<index>]", "world.Chief", "(<entity>.Next or e)", "world.Crowd[i % #world.Crowd + 1]",
		"(kept[i % 4] or e)", "spawn(<int>)", "<entity>:Self()", "(world.ByName[<string>] or e)", "(world.Any or e)"},
	"viewed": {"<entity>", "<entity>", "<entity>", "frozen.All[<index>]", "(frozen.Chief.Next or e)"},
	"place":  {"p", "<entity>.Pos", "<entity>.Vel", "<entity>.Box.Max", "<entity>.Path[i % 2 + 1]", "<entity>.Corners[i % 2 + 1]"},
	"value":  {"v", "val(<number>, <number>)", "<value>:Plus(<value>)", "(<value> + <value>)", "<entity>.Dir", "segment(<value>, <value>).To"},
	"table":  {"vec(i, 1)", "vec(<number>, <number>)", "({X = <number>})", "scale(${<place>;<table>}, <number>)"},
	"int": {"i", "1", "i % 100", "i * 7 - 300", "<viewed>.${I8;I16;I32;I64;U8;U16;U32;U64;Health;Level;Age}", "#<viewed>.Path", "#world.Floats",
		"(world.Shorts[i % 9] or 0)", "<entity>:Hurt(<int>, <string>) and 1 or 0", "mix(i % 100, <number>, <bool>, <string>)", "#<string>", "<entity>.Double"},
	"number": {"i", "0.5", "<int>", "i / 3", "${<place>;<value>;<table>}.${X;Y}", "<viewed>.${F32;Pos.X}", "(world.Floats[i % 11] or 0.25)",
		"(world.Singles[i % 5 + 1])", "<number> ${+;-} <number>", "<number> * 0.5", "length(${<place>;<table>})",
		"(function(x) return length(x) end)(<place>)", "select(2, pcall(length, <table>))", "<value>:Dot(<value>)"},
	"odd":    {"<number>", "<rare> and ${1e300;-1;0.5;70000;'7';true;2^63;-2^63;0/0;{}} or <int>", "<rare> and <entity> or <int>"},
	"bool":   {"i % 2 == 0", "<viewed>.Alive", "<viewed> == <viewed>", "<place> == <place>", "<value> == <value>", "<table> == <table>", "<number> < <number>", "rawequal(<entity>, e)"},
	"string": {"('fire')", "('n' .. i % 7)", "<viewed>.Name", "label(<entity>, ${<string>;<int>})", "('long'):rep(12 + i % 2)"},
	"statement": {
		"sum = sum + <number>", "sum = sum + <number>", "see(${<number>;<int>;<bool>;<string>;<viewed>;<place>})",
		"if <bool> then <statement> end", "if <rare> then <statement> <statement> end",
		"e = <entity>", "p = <place>", "v = <value>", "kept[i % 4] = <entity>", "kept[<entity>] = i see(kept[<entity>])",
		"do local x = <entity> x.${I8;I16;I32;I64;U8;U16;U32;U64;Health;Level;Age;F32} = ${i % 100;<int>;<odd>} end",
		"do local x = ${<place>;<value>} x.${X;Y} = ${<number>;<number>;<odd>} sum = sum + <place>.X end",
		"world.${Floats;Singles;Shorts}[${i % 5 + 1;i % 7}] = ${i % 50;<odd>}",
		"do local x = <viewed> x.${Alive = <bool>;Name = <string>;Next = <viewed>;Next = nil;Pos = ${<place>;<table>};Dir = <value>;Double = <int>} end",
		"all[<index>] = <entity>", "if #all < 12 then all[#all + 1] = spawn(i) end", "if #all > 4 then all[#all] = nil end",
		"for k, x in ipairs2(${all;world.Crowd;frozen.All}) do sum = sum + x.Health + k if <rare> then <change> end sum = sum + x.Pos.Y end",
		"for k, x in pairs2(${world.Floats;world.Shorts;<entity>.Pos}) do sum = sum + x if <rare> then <change> end end",
		"do local x = <entity> local box = {${x.Pos;x.Path[1]}, x} <change> sum = sum + box[1].X + box[2].I32 if <rare> then see(box[1]) end end",
		"do local x = <entity>.Vel <change> x.X = x.X + 1 sum = sum + x.X end",
		"do local x = <value> x:Negate() sum = sum + x.X end",
		"do <change> end",
		// A value that fits its field until the loop is hot.
		"do local x = <entity> x.${I8 = i + 30;I8 = -30 - i;U8 = 2 * i;U16 = 90 - i;I16 = i * 350;U32 = i * 2^25;I32 = i * -2^24;U64 = 80 - i} end",
		// What comes between two reads may or may not change what they read.
		"do local x = <entity> local before = x.Health x:Hurt(1, 'a') sum = sum + before * 3 + x.Health end",
		"do local before = ${#all;all[1].I32;world.Chief.Health} <change> sum = sum + before * 3 + #all + all[1].I32 + world.Chief.Health end",
		"do local a, b = <place>, <place> local before = a.X b.X = i sum = sum + before * 3 + a.X end",
	},
	// These let Go drop, move or change what the script is in the middle of.
	"change": {"churn(i)", "churn(i)", "world:Regrow(i)", "world:Shrink()", "refuse(<rare>)", "explode(<rare>)", "peek(<rare>)",
		"callback(function() churn(i) sum = sum + all[1].Health end)", "collectgarbage('step')"},
}
