local probe = require "probe"

print("a file of Lua's")
local file = assert(io.tmpfile())
file:write("one ")
probe.put(file, "two\n")
file:write("12 three\nfour\n", ("long "):rep(300), "\nrest")
print(file:seek("set"), file:read(2), probe.get(file, 3))
print(file:read("*l"), file:read("*n"), probe.get(file, 3), file:seek())
print(file:read("*l", "*l"))
print(#file:read("*l"), probe.get(file, 1), file:read("*a"), file:read(0))
print(file:close(), io.type(file))

local pipe = assert(io.popen("echo first; echo second"))
print(pipe:read("*l"), probe.get(pipe, 3), pipe:read("*a"))
print(pipe:close())

print("a file of C's")
file = probe.tmpfile()
file:write("a ", 1, "\n")
probe.put(file, "b\nc\n")
file:seek("set")
for line in file:lines() do print(line) end
print(io.type(file), file:setvbuf("no"), not not file:flush())
print(file:close())
print(io.type(file), tostring(file), pcall(file.read, file))
closed = nil
probe.tmpfile()
collectgarbage()
collectgarbage()
print(closed)

print("the environment")
probe.setenv("LUAJITGO_PROBE", "set by C")
pipe = assert(io.popen("echo $LUAJITGO_PROBE"))
print(os.getenv("LUAJITGO_PROBE"), pipe:read("*l"))
pipe:close()
