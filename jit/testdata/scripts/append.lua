-- Strings built by repeated .. share a buffer, and no script can tell.
local function checksum(s)
  local sum = 0
  for i = 1, #s do sum = (sum * 31 + s:byte(i)) % 1000003 end
  return sum
end

local s, pieces, kept = "", {}, {}
for i = 1, 600 do
  s = s .. i .. ","
  pieces[i] = i .. ","
  if i % 50 == 0 then kept[i] = s end
  if i % 170 == 0 then collectgarbage() end
end
for i = 50, 600, 50 do
  local plain = table.concat(pieces, "", 1, i)
  assert(kept[i] == plain and ({ [plain] = true })[kept[i]])
  assert(checksum(kept[i]) == checksum(plain) and kept[i]:sub(-1) == "," and not (kept[i] < plain))
end
print(#s, checksum(s))

-- Two strings that grow from one do not overwrite each other.
local forks = 0
for i = 1, 200 do
  for _ = 1, 5 do s = s .. "." end
  local left, right = s .. "L" .. i, s .. "R" .. i
  assert(left:byte(#s + 1) == 76 and right:byte(#s + 1) == 82 and s:byte(#s + 1) == nil)
  assert(s:sub(#s, #s) == "." and (left .. "x"):sub(#s + 1) == "L" .. i .. "x")
  s, forks = i % 2 == 0 and left or right, forks + 1
end
print(forks, #s, checksum(s))

for _ = 1, 5 do s = s .. 1.5 end
s = s .. "" .. s
print(#s, checksum(s), s:find("R199", 1, true), tonumber((" "):rep(300) .. 1 .. 2))
