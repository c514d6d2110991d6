-- Penlight (in the folder arg[1]): lex Lua source, and parse and write XML, arg[2] times.
package.path = arg[1] .. "/?.lua"
package.preload["lxp.lom"] = error -- or it would use a C parser where there is one
local lexer, xml, stringx = require("pl.lexer"), require("pl.xml"), require("pl.stringx")
local source, items, sum = assert(io.open(arg[1] .. "/pl/xml.lua", "rb")):read("*a"), {}, 0
for i = 1, 300 do items[i] = ('<item id="%d"><name>Part %d &amp; more</name><note>  one two three </note></item>'):format(i, i) end
for _ = 1, tonumber(arg[2]) do
  for kind in lexer.lua(source) do sum = sum + #kind end
  local doc = xml.parse("<list>" .. table.concat(items, "\n") .. "</list>", false, true)
  for item in doc:childtags() do sum = sum + #stringx.split(stringx.strip(item:child_with_name("note"):get_text())) end
  sum = sum + #xml.tostring(doc, "", "  ")
end
print(sum)
