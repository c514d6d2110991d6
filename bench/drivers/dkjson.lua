-- dkjson (the first argument): encode with indents and decode a document, arg[2] times.
local json, doc, sum = dofile(arg[1]), {}, 0
for i = 1, 500 do
  doc[i] = { id = i, title = "caf\195\169 \"" .. i .. "\"\n", ratio = i + 0.125, ok = i % 2 == 0, list = { i, 2 * i, "x" } }
end
for _ = 1, tonumber(arg[2]) do
  local text = json.encode(doc, { indent = true })
  doc = json.decode(text)
  sum = sum + #text + #doc
end
print(sum)
