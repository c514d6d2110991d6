-- lua-resty-template: compile a page now and then, and render it arg[1] times.
package.path = "lib/?.lua"
local template, rows, sum = require("resty.template"), {}, 0
local function checksum(s, h)
  for i = 1, #s, 7 do h = (h * 31 + s:byte(i)) % 1000000007 end
  return h
end
for i = 1, 100 do rows[i] = { id = i, title = "Post <" .. i .. "> & more", body = ("Some 'text' here. "):rep(i % 5 + 1) } end
local page = [[
<h1>{{ site }}</h1>{# a comment #}
{% for i, row in ipairs(rows) do %}
  <article id="p{* row.id *}" class="{{ i % 2 == 0 and "even" or "odd" }}"><h2>{{ row.title:upper() }}</h2><p>{{ row.body }}</p></article>
{% end %}
]]
for round = 1, tonumber(arg[1]) do
  sum = checksum(template.compile(page .. round % 50, "no-cache", true)({ site = "Blog", rows = rows }), sum)
end
print(sum)
