-- djot.lua: parse the text of its own tests and render that as HTML, arg[1] times.
package.path = "?.lua"
local djot, texts, sum = require("djot"), {}, 0
for name in ("attributes blockquote code_blocks emphasis escapes headings links_and_images lists smart tables"):gmatch("%S+") do
  -- Without the fences, the examples are parsed as markup.
  texts[#texts + 1] = assert(io.open("test/" .. name .. ".test", "rb")):read("*a"):gsub("```+", ""):gsub("[{}]", "")
end
for _ = 1, tonumber(arg[1]) do
  for _, text in ipairs(texts) do sum = sum + #djot.render_html(djot.parse(text)) end
end
print(sum)
