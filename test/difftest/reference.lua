-- Runs each program on standard input, where a line with its length precedes it.
-- A line with one NUL ends each one's output.
local load, print, pcall, tostring = loadstring or load, print, pcall, tostring
if jit then jit.off() end
local standard = {}
for name in pairs(_G) do standard[name] = true end
for length in io.lines() do
  local chunk, problem = load(io.read(tonumber(length)), "=program")
  if chunk then problem = select(2, pcall(chunk)) end
  debug.sethook()
  if problem then print("error: " .. tostring(problem)) end
  io.write("\0\n")
  -- A program's globals, finalizers and choice of collector must not outlast it.
  pcall(collectgarbage, "incremental")
  chunk, problem = nil, nil
  for _ = 1, 2 do
    for name in pairs(_G) do
      if not standard[name] then _G[name] = nil end
    end
    collectgarbage()
  end
end
