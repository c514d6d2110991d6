-- A chunk gets the globals that its reader leaves, and the old ones may be collected.
local G, sum = _G, 0
for round = 1, 100 do
  setfenv(0, {marker = -1})
  local pieces = 0
  local chunk = load(function()
    pieces = pieces + 1
    if pieces > 1 then return nil end
    setfenv(0, {marker = round})
    if round % 25 == 0 then collectgarbage() end
    return "return marker"
  end)
  setfenv(0, G)
  sum = sum + chunk()
end
print(sum)
