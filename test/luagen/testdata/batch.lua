-- Runs DIR/1.lua to DIR/COUNT.lua under the given chunk name, each after a line "=== N".
-- With a fourth argument, it also prints each program's time in milliseconds.
local dir, count, name, timed = arg[1], tonumber(arg[2]), arg[3], arg[4]
for n = 1, count do
  local file = assert(io.open(dir .. "/" .. n .. ".lua", "rb"))
  local chunk, problem = (loadstring or load)(file:read("*a"), name)
  file:close()
  print("=== " .. n)
  local start = os.clock()
  if chunk then problem = select(2, pcall(chunk)) end
  debug.sethook()
  if problem then print("UNCAUGHT", problem) end
  if timed then print("TIME", (os.clock() - start) * 1000) end
end
