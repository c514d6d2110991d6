-- lustache: parse and render a Mustache page of 200 rows, arg[1] times.
package.path = "src/?.lua"
local lustache, rows, sum = require("lustache"), {}, 0
local function checksum(s, h)
  for i = 1, #s, 7 do h = (h * 31 + s:byte(i)) % 1000000007 end
  return h
end
for i = 1, 200 do
  rows[i] = { id = i, name = "Item <" .. i .. "> & co", price = { whole = i * 7 % 100 }, sale = i % 3 == 0,
    tags = { "new", "a/b", 'size "' .. i % 9 .. '"' } }
end
local partials = { row = [[<tr id="r{{id}}"><td>{{name}}</td><td>{{price.whole}}{{#sale}} (sale){{/sale}}{{^sale}}.{{/sale}}</td>
  <td>{{#tags}}<a href="/tag/{{.}}">{{{.}}}</a> {{/tags}}</td></tr>
]] }
for round = 1, tonumber(arg[1]) do
  local page = "<h1>{{title}} " .. round .. "</h1>\n{{! a comment }}\n<table>\n{{#rows}}\n{{> row}}\n{{/rows}}\n</table>\n"
  sum = checksum(lustache:render(page, { title = "Stock", rows = rows }, partials), sum)
end
print(sum)
